package induction

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

func width(t ir.Type) int {
	if t == ir.I32 {
		return 32
	}
	return 64
}

func mask(t ir.Type) uint64 { return ^uint64(0) >> (64 - width(t)) }

func anything(all uint64) ir.Interval { return ir.Interval{Hi: all, Mask: all} }

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

// ordered returns the least and the greatest member of r. Signed numbers are
// moved up by half the range, so that they compare as unsigned ones.
func ordered(r ir.Interval, signed bool) (lo, hi uint64) {
	if signed {
		r = r.Plus(int64(r.Mask/2 + 1))
	}
	if r.Lo > r.Hi {
		return 0, r.Mask
	}
	return r.Lo, r.Hi
}

// inOrder reports whether r is known, and has no wrap-around inside it.
func inOrder(r ir.Interval, signed bool) bool {
	lo, hi := ordered(r, signed)
	return hi-lo < r.Mask
}

// swept returns the sums of a member of r and step times a number from 0 to n.
func swept(r ir.Interval, step int64, n uint64) ir.Interval {
	over, reach := bits.Mul64(magnitude(step), n)
	switch {
	case over != 0 || reach > r.Mask-r.Span():
		return anything(r.Mask)
	case step < 0:
		r.Lo = (r.Lo - reach) & r.Mask
	default:
		r.Hi = (r.Hi + reach) & r.Mask
	}
	return r
}

// meet returns an interval that holds what is in both r and s.
func meet(r, s ir.Interval) ir.Interval {
	if both, ok := r.Intersect(s); ok {
		return both
	}
	if s.Span() < r.Span() {
		return s
	}
	return r
}
