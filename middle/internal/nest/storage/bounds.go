package storage

import (
	"math"
	"math/bits"
	"slices"

	knownbits "github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

// grain returns a power of two that divides all the terms of f.
func (a *Access) grain(f induction.Form) int64 {
	if a.fn.bits == nil {
		a.fn.bits = knownbits.New(a.fn.Func)
	}
	zeros := 30
	for _, t := range f.Terms {
		n := bits.TrailingZeros64(uint64(t.Coeff))
		for _, x := range t.Atoms() {
			n += a.fn.bits.Of(x.Value).TrailingZeros()
		}
		zeros = min(zeros, n)
	}
	return 1 << zeros
}

// reachOf returns a number of bytes that is more than any array of interest
// has, and of which a few add up without wrapping or rounding.
func reachOf(m *ir.Module) int64 {
	if m.Model.PointerSize == 4 {
		return 1 << 28
	}
	return 1 << 46
}

// A span bounds a number that does not wrap. Its ends are whole, or infinite.
type span struct{ lo, hi float64 }

func (s span) within(lo, hi float64) bool { return lo <= s.lo && s.hi <= hi }

func (s span) times(t span) span {
	const unrounded = 1 << 49
	ends := []float64{s.lo * t.lo, s.lo * t.hi, s.hi * t.lo, s.hi * t.hi}
	if product := (span{slices.Min(ends), slices.Max(ends)}); product.within(-unrounded, unrounded) {
		return product
	}
	return span{math.Inf(-1), math.Inf(1)}
}

func only(n int64) span { return span{float64(n), float64(n)} }

// bound returns the values that f can have at the access, if nothing wraps.
func (a *Access) bound(f induction.Form, boundAtom func(induction.Atom) span) span {
	sum := only(f.Const).times(only(1))
	for _, t := range f.Terms {
		product := only(t.Coeff)
		for _, x := range t.Atoms() {
			product = product.times(boundAtom(x))
		}
		if t.Loop != nil {
			product = product.times(span{0, a.lastTrip(t.Loop)})
		}
		sum = span{sum.lo + product.lo, sum.hi + product.hi}
	}
	return sum
}

func (a *Access) rangeOf(x induction.Atom) span {
	if a.fn.ranges == nil {
		a.fn.ranges = ranges.New(a.fn.Func)
	}
	r := a.fn.ranges.At(x.Value, a.User.Block)
	if x.Unsigned {
		return span{float64(r.UMin), float64(r.UMax)}
	}
	return span{float64(r.Min), float64(r.Max)}
}

// subscriptRange is like rangeOf, but serves only to show that a sum does not
// wrap. A subscript that is scaled without overflow, and then added to the
// pointer, leads from one part of the object to another.
func (a *Access) subscriptRange(x induction.Atom) span {
	s := a.rangeOf(x)
	for p := a.address(); p.Op == ir.PtrAdd && !x.Unsigned; p = p.Args[0] {
		if scale := scaleOf(p.Args[1], x.Value); scale > 0 {
			if most := math.Ceil(float64(reachOf(a.fn.Module)) / scale); s.lo <= most && -most <= s.hi {
				s = span{max(s.lo, -most), min(s.hi, most)}
			}
		}
	}
	return s
}

// scaleOf returns n if v is x times n without overflow, and otherwise 0.
func scaleOf(v, x *ir.Value) float64 {
	if !v.NoWrap || v.Op != ir.Shl && v.Op != ir.Mul || v.Args[0] != x || v.Args[1].Op != ir.Const {
		return 0
	}
	if v.Op == ir.Shl {
		return math.Exp2(float64(min(v.Args[1].Uint(), 64)))
	}
	return float64(v.Args[1].Int)
}

// lastTrip bounds the counter of a loop around the access.
func (a *Access) lastTrip(l *ir.Loop) float64 {
	last := float64(a.fn.induction.Trips(l).Max)
	// What is accessed on every trip cannot go on past the object's end.
	if step, regular := a.Step(l); l == a.Loop && regular && step > 0 && a.fn.Dominators().Dominates(a.User.Block, l.Latch()) {
		last = min(last, float64(a.Object.Size/step))
	}
	return last
}
