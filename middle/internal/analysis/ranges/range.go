package ranges

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Range bounds an integer or a pointer twice: as a signed and as an unsigned number.
type Range struct {
	Min, Max   int64
	UMin, UMax uint64
	Width      int // 0 in the empty range, which is the zero Range
}

// Full returns the range of all numbers of a width.
func Full(width int) Range {
	spare := 64 - width
	return Range{math.MinInt64 >> spare, math.MaxInt64 >> spare, 0, math.MaxUint64 >> spare, width}
}

// Signed returns the numbers of a width from lo to hi.
func Signed(width int, lo, hi int64) Range {
	r := Full(width)
	r.Min, r.Max = max(r.Min, lo), min(r.Max, hi)
	return r.tidy()
}

// Unsigned returns the numbers of a width from lo to hi.
func Unsigned(width int, lo, hi uint64) Range {
	r := Full(width)
	r.UMin, r.UMax = lo, min(r.UMax, hi)
	return r.tidy()
}

// IsEmpty reports whether r has no member.
func (r Range) IsEmpty() bool { return r.Width == 0 }

// Constant returns the only member of r, sign-extended.
func (r Range) Constant() (int64, bool) { return r.Min, !r.IsEmpty() && r.Min == r.Max }

// NonNegative reports whether the sign bit is 0.
func (r Range) NonNegative() bool { return r.Min >= 0 }

// FitsSigned reports whether every member is a signed number of so many bits.
func (r Range) FitsSigned(width int) bool {
	return r.Min >= Full(width).Min && r.Max <= Full(width).Max
}

// FitsUnsigned reports whether every member is an unsigned number of so many bits.
func (r Range) FitsUnsigned(width int) bool { return r.UMax <= Full(width).UMax }

// Contains reports whether the sign-extended n is a member.
func (r Range) Contains(n int64) bool {
	return !r.IsEmpty() && r.Min <= n && n <= r.Max && r.UMin <= r.unsigned(n) && r.unsigned(n) <= r.UMax
}

func (r Range) unsigned(n int64) uint64 { return uint64(n) & (math.MaxUint64 >> (64 - r.Width)) }
func (r Range) signed(n uint64) int64   { return int64(n) << (64 - r.Width) >> (64 - r.Width) }

// tidy lets each pair of bounds tighten the other. The members with the sign
// bit and those without are an interval each, in both orders.
func (r Range) tidy() Range {
	lowFrom, lowTo := max(r.Min, 0), min(r.Max, int64(min(r.UMax, math.MaxInt64)))
	highFrom, highTo := r.Min, min(r.Max, r.signed(r.UMax))
	if least := r.signed(r.UMin); least >= 0 {
		lowFrom = max(lowFrom, least)
	} else {
		lowTo, highFrom = -1, max(highFrom, least)
	}
	hasLow, hasHigh := lowFrom <= lowTo, r.signed(r.UMax) < 0 && highFrom <= highTo
	switch {
	case hasLow && hasHigh:
		return Range{highFrom, lowTo, uint64(lowFrom), r.unsigned(highTo), r.Width}
	case hasLow:
		return Range{lowFrom, lowTo, uint64(lowFrom), uint64(lowTo), r.Width}
	case hasHigh:
		return Range{highFrom, highTo, r.unsigned(highFrom), r.unsigned(highTo), r.Width}
	}
	return Range{}
}

// Meet returns the members of both r and s.
func (r Range) Meet(s Range) Range {
	if r.IsEmpty() || s.IsEmpty() {
		return Range{}
	}
	return Range{max(r.Min, s.Min), min(r.Max, s.Max), max(r.UMin, s.UMin), min(r.UMax, s.UMax), r.Width}.tidy()
}

// Join returns the least range that holds r and s.
func (r Range) Join(s Range) Range {
	switch {
	case r.IsEmpty():
		return s
	case s.IsEmpty():
		return r
	}
	return Range{min(r.Min, s.Min), max(r.Max, s.Max), min(r.UMin, s.UMin), max(r.UMax, s.UMax), r.Width}
}

// within returns the members of r that lie in an interval, which may wrap around.
func (r Range) within(i ir.Interval) Range {
	switch {
	case r.IsEmpty() || i.Lo <= r.UMin && (r.UMax <= i.Hi || i.Lo > i.Hi):
		return r
	case i.Lo <= i.Hi:
		return r.Meet(Unsigned(r.Width, i.Lo, i.Hi))
	}
	return r.Meet(Unsigned(r.Width, 0, i.Hi)).Join(r.Meet(Unsigned(r.Width, i.Lo, i.Mask)))
}

// Given returns the members of r that are in relation c to some member of s.
func (r Range) Given(c ir.Cond, s Range) Range {
	if r.IsEmpty() || s.IsEmpty() {
		return Range{}
	}
	var bound int64
	switch c {
	case ir.Eq:
		return r.Meet(s)
	case ir.Ne:
		if bound = s.Min; s.Min != s.Max {
			return r
		}
	case ir.Lt, ir.Le:
		bound = s.Max
	case ir.Gt, ir.Ge:
		bound = s.Min
	case ir.ULt, ir.ULe:
		bound = s.signed(s.UMax)
	default:
		bound = s.signed(s.UMin)
	}
	if r.alwaysIs(c, bound) {
		return r
	}
	if i, ok := c.Satisfying(r.Width, bound); ok {
		return r.within(i)
	}
	return Range{}
}

// alwaysIs reports whether all members are in relation c, which is not Eq, to n.
func (r Range) alwaysIs(c ir.Cond, n int64) bool {
	switch {
	case c == ir.Ne:
		return !r.Contains(n)
	case c.IsUnsigned():
		return c.Holds(r.signed(r.UMin), n) && c.Holds(r.signed(r.UMax), n)
	}
	return c.Holds(r.Min, n) && c.Holds(r.Max, n)
}

// Compare returns the outcome of r c s, if it is the same for all their members.
func (r Range) Compare(c ir.Cond, s Range) (outcome, known bool) {
	mayHold, mayFail := !r.Given(c, s).IsEmpty(), !r.Given(c.Negated(), s).IsEmpty()
	return mayHold, mayHold != mayFail
}
