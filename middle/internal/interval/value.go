// Package interval evaluates operations on intervals of numbers, and divides a
// space of integer points into the parts where a test always goes one way.
//
// A result holds everything that the machine could compute: integers wrap
// around, and floating-point numbers are rounded to their type.
package interval

import (
	"math"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Value bounds a number. Its type says which of the fields is in use.
type Value struct {
	Int   ranges.Range
	Float Float
}

// Any returns all the values of v's type.
func Any(v *ir.Value) Value {
	if v.Type.IsFloat() {
		return Value{Float: anyFloat()}
	}
	return Value{Int: ranges.Full(width(v))}
}

func width(v *ir.Value) int { return v.Block.Func.Module.Model.Bits(v.Type) }

// Join returns a value that holds x and y, which have the type t.
func Join(t ir.Type, x, y Value) Value {
	if t.IsFloat() {
		a, b := x.Float, y.Float
		return Value{Float: Float{min(a.Lo, b.Lo), max(a.Hi, b.Hi), a.NaN || b.NaN}}
	}
	return Value{Int: x.Int.Join(y.Int)}
}

// Apply bounds v, which is no phi, given bounds of its arguments. It asks only
// for those that tell something.
func Apply(v *ir.Value, of func(*ir.Value) Value) Value {
	switch {
	case v.Op == ir.Select:
		if n, ok := of(v.Args[0]).Int.Constant(); ok && n == 0 {
			return of(v.Args[2])
		} else if ok {
			return of(v.Args[1])
		}
		return Join(v.Type, of(v.Args[1]), of(v.Args[2]))
	case v.Type.IsFloat():
		return Value{Float: applyFloat(v, of)}
	case v.Op == ir.FCmp:
		return Value{Int: compareFloats(v.Cond, of(v.Args[0]).Float, of(v.Args[1]).Float)}
	case v.Op == ir.FToS || v.Op == ir.FToU:
		return Value{Int: truncate(v, of(v.Args[0]).Float)}
	case v.Op == ir.Mul && v.Args[0] == v.Args[1]:
		x := magnitude(of(v.Args[0]).Int)
		return Value{Int: ranges.Apply(v, func(*ir.Value) ranges.Range { return x })}
	case v.Op == ir.SExt8:
		return Value{Int: lowBits(of(v.Args[0]).Int, 8, true)}
	case v.Op == ir.SExt16:
		return Value{Int: lowBits(of(v.Args[0]).Int, 16, true)}
	case v.Op == ir.Trunc:
		return Value{Int: lowBits(of(v.Args[0]).Int, 32, true)}
	case v.Op == ir.And && (v.Args[1].IsConst(math.MaxUint8) || v.Args[1].IsConst(math.MaxUint16)) && v.Type == ir.I32:
		if v.Args[1].IsConst(math.MaxUint8) {
			return Value{Int: lowBits(of(v.Args[0]).Int, 8, false)}
		}
		return Value{Int: lowBits(of(v.Args[0]).Int, 16, false)}
	case (v.Op == ir.And || v.Op == ir.Or) && v.Args[1].Op == ir.Cmp:
		x, y := of(v.Args[0]).Int, of(v.Args[1]).Int
		if x.UMax <= 1 && y.UMax <= 1 {
			return Value{Int: logical(v.Op, x, y)}
		}
	}
	return Value{Int: ranges.Apply(v, func(arg *ir.Value) ranges.Range { return of(arg).Int })}
}

func logical(op ir.Op, x, y ranges.Range) ranges.Range {
	if op == ir.And {
		return ranges.Unsigned(32, x.UMin&y.UMin, x.UMax&y.UMax)
	}
	return ranges.Unsigned(32, x.UMin|y.UMin, x.UMax|y.UMax)
}

// magnitude returns numbers that have the same squares as those of x.
func magnitude(x ranges.Range) ranges.Range {
	if x.Min == ranges.Full(x.Width).Min {
		return x
	}
	return ranges.Signed(x.Width, max(x.Min, -x.Max, 0), max(x.Max, -x.Min))
}

// lowBits returns the I32 that extends the n low bits of x.
func lowBits(x ranges.Range, n int, signed bool) ranges.Range {
	least := int64(0)
	if signed {
		least = -1 << (n - 1)
	}
	mask := int64(1)<<n - 1
	lo := (x.Min-least)&mask + least
	if span := uint64(x.Max - x.Min); span <= uint64(least+mask-lo) {
		return ranges.Signed(32, lo, lo+int64(span))
	}
	return ranges.Signed(32, least, least+mask)
}

// Sweep bounds start + step * k, which may wrap around, for each k in s.
func Sweep(start ranges.Range, step int64, s Span) ranges.Range {
	all := ranges.Full(start.Width)
	stride := uint64(max(step, -step))
	if stride != 0 && s.Hi-s.Lo > all.UMax/stride {
		return all
	}
	reach, shift := stride*(s.Hi-s.Lo), uint64(step)*s.Lo
	if step < 0 {
		shift -= reach
	}
	result := all
	if lo, span := (start.UMin+shift)&all.UMax, start.UMax-start.UMin; span <= all.UMax-lo && reach <= all.UMax-lo-span {
		result = ranges.Unsigned(all.Width, lo, lo+span+reach)
	}
	lo, span := (uint64(start.Min-all.Min)+shift)&all.UMax, uint64(start.Max-start.Min)
	if span <= all.UMax-lo && reach <= all.UMax-lo-span {
		result = result.Meet(ranges.Signed(all.Width, all.Min+int64(lo), all.Min+int64(lo+span+reach)))
	}
	return result
}
