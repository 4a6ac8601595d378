package ranges

import (
	"math"
	mathbits "math/bits"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// Apply returns the range of v, which is no phi, given those of its arguments.
// It asks only for those that tell something.
func Apply(v *ir.Value, of func(*ir.Value) Range) Range {
	width := bits.Width(v)
	switch v.Op {
	case ir.Const:
		return Signed(width, v.Int, v.Int)
	case ir.SlotAddr, ir.Global:
		if v.Op == ir.SlotAddr || v.Sym.Linkage != ir.Weak {
			return Unsigned(width, 1, math.MaxUint64)
		}
	case ir.Select:
		return of(v.Args[1]).Join(of(v.Args[2]))
	case ir.SExt8, ir.SExt16, ir.SExt, ir.ZExt, ir.Trunc:
		if x := of(v.Args[0]); !x.IsEmpty() {
			return convert(v.Op, x)
		}
		return Range{}
	case ir.Cmp, ir.Add, ir.Sub, ir.Mul, ir.SDiv, ir.UDiv, ir.SRem, ir.URem, ir.And, ir.Or, ir.Xor, ir.Shl, ir.LShr, ir.AShr:
		if x, y := of(v.Args[0]), of(v.Args[1]); !x.IsEmpty() && !y.IsEmpty() {
			return binary(v, x, y)
		}
		return Range{}
	}
	return Full(width)
}

func convert(op ir.Op, x Range) Range {
	width, kept := 32, 32
	switch op {
	case ir.SExt:
		return Signed(64, x.Min, x.Max)
	case ir.ZExt:
		return Unsigned(64, x.UMin, x.UMax)
	case ir.SExt8:
		kept = 8
	case ir.SExt16:
		kept = 16
	}
	switch {
	case x.FitsSigned(kept):
		return Signed(width, x.Min, x.Max)
	case op == ir.Trunc && x.FitsUnsigned(kept):
		return Unsigned(width, x.UMin, x.UMax)
	}
	return Signed(width, Full(kept).Min, Full(kept).Max)
}

func binary(v *ir.Value, x, y Range) Range {
	width := x.Width
	if n, ok := x.Constant(); ok && y.Min == y.Max {
		if result, ok := ir.Evaluate(v.Op, width, n, y.Min); ok {
			return Signed(width, result, result)
		}
	}
	switch v.Op {
	case ir.Cmp:
		if outcome, known := x.Compare(v.Cond, y); known && outcome {
			return Signed(32, 1, 1)
		} else if known {
			return Signed(32, 0, 0)
		}
		return Signed(32, 0, 1)
	case ir.Add, ir.Sub, ir.Mul, ir.Shl:
		return ring(v, x, y)
	case ir.LShr, ir.AShr:
		return shiftRight(v.Op, x, y)
	case ir.And:
		return Unsigned(width, 0, min(x.UMax, y.UMax))
	case ir.Or:
		return Unsigned(width, max(x.UMin, y.UMin), 1<<mathbits.Len64(x.UMax|y.UMax)-1)
	case ir.Xor:
		if y.Min == -1 && y.Max == -1 {
			return Signed(width, ^x.Max, ^x.Min)
		}
		return Unsigned(width, 0, 1<<mathbits.Len64(x.UMax|y.UMax)-1)
	}
	return divide(v.Op, x, y)
}

// ring does the operations that may overflow.
func ring(v *ir.Value, x, y Range) Range {
	r := Full(x.Width)
	if lo, hi, fits := signedBounds(v.Op, x, y); fits || v.NoWrap {
		r = Signed(x.Width, lo, hi)
	}
	switch all := Full(x.Width).UMax; v.Op {
	case ir.Add, ir.Sub:
		lo, spanX, spanY := x.UMin+y.UMin, x.UMax-x.UMin, y.UMax-y.UMin
		if v.Op == ir.Sub {
			lo = x.UMin - y.UMax
		}
		if spanY < all-spanX {
			r = r.within(ir.Interval{Lo: lo & all, Hi: (lo + spanX + spanY) & all, Mask: all})
		}
	case ir.Mul:
		if carry, hi := mathbits.Mul64(x.UMax, y.UMax); carry == 0 && hi <= all {
			r = r.Meet(Unsigned(x.Width, x.UMin*y.UMin, hi))
		}
	}
	if r.IsEmpty() { // it always overflows, and so never matters
		return Full(x.Width)
	}
	return r
}

// NeverWraps reports whether an Add, Sub, Mul or Shl of two ranges may have NoWrap.
func NeverWraps(op ir.Op, x, y Range) bool {
	_, _, fits := signedBounds(op, x, y)
	return fits
}

// signedBounds bounds the exact results as far as int64 can, and reports
// whether they all fit the width.
func signedBounds(op ir.Op, x, y Range) (lo, hi int64, fits bool) {
	if op == ir.Shl {
		if y.UMax >= uint64(x.Width-1) {
			return math.MinInt64, math.MaxInt64, false
		}
		op, y.Min, y.Max = ir.Mul, 1<<y.Min, 1<<y.Max
	}
	lo, hi, fits = math.MaxInt64, math.MinInt64, true
	for _, corner := range [...][2]int64{{x.Min, y.Min}, {x.Min, y.Max}, {x.Max, y.Min}, {x.Max, y.Max}} {
		n, exact := saturating(op, corner[0], corner[1])
		lo, hi, fits = min(lo, n), max(hi, n), fits && exact
	}
	return lo, hi, fits && Range{Min: lo, Max: hi}.FitsSigned(x.Width)
}

// saturating returns the int64 that is nearest to a op b.
func saturating(op ir.Op, a, b int64) (n int64, exact bool) {
	sign := a
	switch op {
	case ir.Add:
		n = a + b
		exact = (n^a)&(n^b) >= 0
	case ir.Sub:
		n = a - b
		exact = (a^b)&(n^a) >= 0
	default:
		upper, _ := ir.Evaluate(ir.SMulHi, 64, a, b)
		n, sign = a*b, upper
		exact = upper == n>>63
	}
	if !exact {
		n = math.MaxInt64 ^ sign>>63
	}
	return n, exact
}

func shiftRight(op ir.Op, x, count Range) Range {
	if count.UMin >= uint64(x.Width) {
		return Full(x.Width)
	}
	least, most := count.UMin, min(count.UMax, uint64(x.Width-1))
	if op == ir.LShr {
		return Unsigned(x.Width, x.UMin>>most, x.UMax>>least)
	}
	return Signed(x.Width, min(x.Min>>least, x.Min>>most), max(x.Max>>least, x.Max>>most))
}

func divide(op ir.Op, x, y Range) Range {
	switch width := x.Width; {
	case y.UMax == 0:
	case op == ir.UDiv:
		return Unsigned(width, x.UMin/y.UMax, x.UMax/max(y.UMin, 1))
	case op == ir.URem:
		return Unsigned(width, 0, min(x.UMax, y.UMax-1))
	case op == ir.SRem:
		most := max(^y.Min, max(y.Max, 1)-1)
		return Signed(width, max(min(x.Min, 0), -most), min(max(x.Max, 0), most))
	case y.Min >= 0:
		least := max(y.Min, 1)
		return Signed(width, min(x.Min/least, x.Min/y.Max), max(x.Max/least, x.Max/y.Max))
	}
	return Full(x.Width)
}
