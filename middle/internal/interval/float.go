package interval

import (
	"math"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Float is the numbers from Lo to Hi, with both zeros if it has one.
//
// Rounding never reverses the order of two numbers. So a bound that is rounded
// just as the operation rounds is still a bound, and needs no margin.
type Float struct {
	Lo, Hi float64
	NaN    bool // it may also be no number
}

func anyFloat() Float { return Float{math.Inf(-1), math.Inf(1), true} }

func (x Float) finite() bool { return !x.NaN && !math.IsInf(x.Lo, 0) && !math.IsInf(x.Hi, 0) }

func (x Float) abs() Float { return Float{max(x.Lo, -x.Hi, 0), max(x.Hi, -x.Lo), x.NaN} }

func (x Float) rounded(t ir.Type) Float {
	if t == ir.F32 {
		x.Lo, x.Hi = float64(float32(x.Lo)), float64(float32(x.Hi))
	}
	return x
}

func applyFloat(v *ir.Value, of func(*ir.Value) Value) Float {
	switch v.Op {
	case ir.FConst:
		if x := v.Float(); !math.IsNaN(x) {
			return Float{Lo: x, Hi: x}
		}
	case ir.SToF:
		x := of(v.Args[0]).Int
		return Float{Lo: convert(v.Type, x.Min), Hi: convert(v.Type, x.Max)}
	case ir.UToF:
		x := of(v.Args[0]).Int
		return Float{Lo: convert(v.Type, x.UMin), Hi: convert(v.Type, x.UMax)}
	case ir.FConvert:
		return of(v.Args[0]).Float.rounded(v.Type)
	case ir.FNeg:
		x := of(v.Args[0]).Float
		return Float{-x.Hi, -x.Lo, x.NaN}
	case ir.FAbs:
		return of(v.Args[0]).Float.abs()
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv:
		x, y := of(v.Args[0]).Float, of(v.Args[1]).Float
		if v.Op == ir.FMul && v.Args[0] == v.Args[1] {
			x, y = x.abs(), y.abs()
		}
		// For these operations, rounding to a double first changes no float.
		return arithmetic(v.Op, x, y).rounded(v.Type)
	}
	return anyFloat()
}

// convert rounds once: going through a double would round twice.
func convert[T int64 | uint64](t ir.Type, n T) float64 {
	if t == ir.F32 {
		return float64(float32(n))
	}
	return float64(n)
}

func arithmetic(op ir.Op, x, y Float) Float {
	switch {
	case !x.finite() || !y.finite() || op == ir.FDiv && y.Lo <= 0 && y.Hi >= 0:
		return anyFloat()
	case op == ir.FAdd:
		return Float{Lo: x.Lo + y.Lo, Hi: x.Hi + y.Hi}
	case op == ir.FSub:
		return Float{Lo: x.Lo - y.Hi, Hi: x.Hi - y.Lo}
	case op == ir.FMul:
		return hull(x.Lo*y.Lo, x.Lo*y.Hi, x.Hi*y.Lo, x.Hi*y.Hi)
	}
	return hull(x.Lo/y.Lo, x.Lo/y.Hi, x.Hi/y.Lo, x.Hi/y.Hi)
}

func hull(a, b, c, d float64) Float { return Float{Lo: min(a, b, c, d), Hi: max(a, b, c, d)} }

func compareFloats(c ir.Cond, x, y Float) ranges.Range {
	orders := [...]struct {
		possible bool
		holds    bool
	}{
		{x.Lo < y.Hi, c.Holds(0, 1)},
		{x.Hi > y.Lo, c.Holds(1, 0)},
		{x.Lo <= y.Hi && y.Lo <= x.Hi, c.Holds(0, 0)},
		{x.NaN || y.NaN, c == ir.Ne},
	}
	lo, hi := int64(1), int64(0)
	for _, order := range orders {
		if order.possible && order.holds {
			hi = 1
		} else if order.possible {
			lo = 0
		}
	}
	return ranges.Signed(32, lo, hi)
}

// truncate bounds the conversion v of x to an integer.
func truncate(v *ir.Value, x Float) ranges.Range {
	n := width(v)
	least := -math.Ldexp(1, n-1)
	if v.Op == ir.FToU {
		least = 0
	}
	if x.NaN || x.Lo < least || x.Hi >= math.Ldexp(1, n-1) {
		return ranges.Full(n)
	}
	return ranges.Signed(n, int64(x.Lo), int64(x.Hi))
}
