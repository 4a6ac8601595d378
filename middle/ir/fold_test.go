package ir_test

import (
	"math"
	"math/bits"
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

// The tests of the passes take Evaluate for granted, so it is compared with Go's own bytes.
func TestEvaluateAgreesWithEveryByte(t *testing.T) {
	for op, native := range map[ir.Op]func(x, y int8) int8{
		ir.Add:    func(x, y int8) int8 { return x + y },
		ir.Sub:    func(x, y int8) int8 { return x - y },
		ir.Mul:    func(x, y int8) int8 { return x * y },
		ir.SDiv:   func(x, y int8) int8 { return x / y },
		ir.SRem:   func(x, y int8) int8 { return x % y },
		ir.UDiv:   func(x, y int8) int8 { return int8(uint8(x) / uint8(y)) },
		ir.URem:   func(x, y int8) int8 { return int8(uint8(x) % uint8(y)) },
		ir.And:    func(x, y int8) int8 { return x & y },
		ir.Or:     func(x, y int8) int8 { return x | y },
		ir.Xor:    func(x, y int8) int8 { return x ^ y },
		ir.Shl:    func(x, y int8) int8 { return x << y },
		ir.LShr:   func(x, y int8) int8 { return int8(uint8(x) >> y) },
		ir.AShr:   func(x, y int8) int8 { return x >> y },
		ir.RotR:   func(x, y int8) int8 { return int8(bits.RotateLeft8(uint8(x), -int(y))) },
		ir.SMulHi: func(x, y int8) int8 { return int8(int(x) * int(y) >> 8) },
		ir.UMulHi: func(x, y int8) int8 { return int8(int(uint8(x)) * int(uint8(y)) >> 8) },
	} {
		for both := range 1 << 16 {
			x, y := int8(both>>8), int8(both)
			undefined := op.IsDivision() && y == 0 || (op == ir.SDiv || op == ir.SRem) && x == math.MinInt8 && y == -1 ||
				op.IsShift() && op != ir.RotR && uint8(y) >= 8
			if n, ok := ir.Evaluate(op, 8, int64(x), int64(y)); ok == undefined || ok && n != int64(native(x, y)) {
				t.Fatalf("%d %v %d gives %d, %v", x, op, y, n, ok)
			}
		}
	}
}
