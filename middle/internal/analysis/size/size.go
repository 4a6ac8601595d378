// Package size estimates how many machine instructions code becomes, for the
// growth budgets of passes that copy it.
package size

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// BeyondBudgets is the size of what must not be copied.
const BeyondBudgets = 10000

// Of estimates the instructions of v.
func Of(m *cost.Model, v *ir.Value) int {
	const helperCall, longestMove = 3, 8
	switch v.Op {
	case ir.Phi, ir.Extract, ir.PtrToInt, ir.IntToPtr, ir.Trunc, ir.Bitcast, ir.Jump, ir.Unreachable:
		return 0
	case ir.PtrAdd:
		if v.Args[1].Op == ir.Const && v.Args[0].Op != ir.Phi {
			return 0 // it becomes an access's offset
		}
	case ir.Asm:
		if v.Asm.DefinesName() {
			return BeyondBudgets
		}
		return v.Asm.Statements()
	case ir.Call:
		return len(v.Args) + len(v.Sig.Results)
	case ir.Copy, ir.Fill:
		return int(min(v.Int/2+1, longestMove))
	case ir.Switch, ir.JumpTable:
		return 2 + 3*len(v.Table.Cases)/2
	case ir.Store:
		return m.Words(v.Args[1].Type)
	case ir.Cmp:
		return m.Words(v.Args[0].Type)
	case ir.Select:
		return 2 * m.Words(v.Type)
	case ir.SDiv, ir.UDiv, ir.SRem, ir.URem:
		return helperCall * m.Words(v.Type)
	case ir.Mul, ir.Shl, ir.LShr, ir.AShr, ir.RotR:
		return 3*m.Words(v.Type) - 2
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv, ir.FCmp, ir.SToF, ir.UToF, ir.FToS, ir.FToU, ir.FConvert:
		if m.FloatRegisters == 0 {
			return helperCall * m.Words(v.Args[0].Type)
		}
	}
	return max(m.Words(v.Type), 1)
}

// OfBlocks estimates the instructions of the blocks.
func OfBlocks(m *cost.Model, blocks ...*ir.Block) (total int) {
	for _, b := range blocks {
		for v := range b.Values() {
			total += Of(m, v)
		}
	}
	return total
}
