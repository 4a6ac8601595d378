package ir

// An Interval is the integers from Lo up to Hi, which may wrap around. It is never empty.
type Interval struct {
	Lo, Hi uint64
	Mask   uint64 // all the bits of the type
}

// Satisfying returns the numbers of a given width that are in relation c to n.
// It fails if that is none of them, or all.
func (c Cond) Satisfying(width int, n int64) (Interval, bool) {
	if c == Ne || c == Lt || c == Gt || c == ULt || c == UGt {
		rest, ok := c.Negated().Satisfying(width, n)
		return rest.Complement(), ok
	}
	mask := uint64(1)<<width - 1
	least := uint64(0)
	if c.IsSigned() {
		least = mask/2 + 1
	}
	r := Interval{uint64(n) & mask, uint64(n) & mask, mask}
	switch c {
	case Ge, UGe:
		r.Hi = (least - 1) & mask
	case Le, ULe:
		r.Lo = least
	}
	return r, r.Span() != mask
}

// Span returns one less than the number of r's members.
func (r Interval) Span() uint64 { return (r.Hi - r.Lo) & r.Mask }

// Plus returns r with n added to each member.
func (r Interval) Plus(n int64) Interval {
	return Interval{(r.Lo + uint64(n)) & r.Mask, (r.Hi + uint64(n)) & r.Mask, r.Mask}
}

// Complement returns the numbers that are not in r, of which there must be some.
func (r Interval) Complement() Interval {
	return Interval{(r.Hi + 1) & r.Mask, (r.Lo - 1) & r.Mask, r.Mask}
}

// Contains reports whether all of s is in r.
func (r Interval) Contains(s Interval) bool {
	s = s.Plus(-int64(r.Lo))
	return r.Span() == r.Mask || s.Lo <= s.Hi && s.Hi <= r.Span()
}

// Disjoint reports whether r and s have no member in common.
func (r Interval) Disjoint(s Interval) bool { return r.Span() != r.Mask && r.Complement().Contains(s) }

// Intersect returns the common members of r and s, if they form one interval.
func (r Interval) Intersect(s Interval) (Interval, bool) {
	has := func(r Interval, n uint64) bool { return r.Contains(Interval{n, n, r.Mask}) }
	switch {
	case r.Contains(s):
		return s, true
	case s.Contains(r):
		return r, true
	case has(r, s.Lo) && !has(r, s.Hi):
		return Interval{s.Lo, r.Hi, r.Mask}, true
	case has(r, s.Hi) && !has(r, s.Lo):
		return Interval{r.Lo, s.Hi, r.Mask}, true
	}
	return Interval{}, false
}

// Tested returns the integer that the comparison v relates to a constant, and
// the values of it for which v gives the outcome. It looks through the
// addition of a constant.
func (v *Value) Tested(outcome bool) (x *Value, r Interval, ok bool) {
	if v.Op != Cmp || v.Args[1].Op != Const {
		return nil, r, false
	}
	x, cond := v.Args[0], v.Cond
	if !outcome {
		cond = cond.Negated()
	}
	r, ok = cond.Satisfying(x.Block.Func.Module.Model.Bits(x.Type), v.Args[1].Int)
	if x.Op == Add && x.Args[1].Op == Const {
		return x.Args[0], r.Plus(-x.Args[1].Int), ok
	}
	return x, r, ok
}
