package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// orders lists the relations by the outcomes that they accept: bit 0 for less,
// bit 1 for equal and bit 2 for greater.
var orders = [...]ir.Cond{1: ir.Lt, 2: ir.Eq, 3: ir.Le, 4: ir.Gt, 5: ir.Ne, 6: ir.Ge}

// A test is a comparison with the outcome that is asked of it.
type test struct {
	cmp     *ir.Value
	outcome bool
}

func (t test) cond() ir.Cond {
	if t.outcome {
		return t.cmp.Cond
	}
	return t.cmp.Cond.Negated()
}

// mergeComparisons returns one comparison for x & y or x | y, or nil.
func (s *simplifier) mergeComparisons(op ir.Op, x, y *ir.Value) *ir.Value {
	isAnd := op == ir.And
	if !single(x) && !single(y) {
		return nil
	}
	if w := s.both(test{x, isAnd}, test{y, isAnd}, isAnd); w != nil {
		return w
	}
	a, b := x.Args[0], y.Args[0]
	if x.Cond != y.Cond || !x.Args[1].IsConst(0) || y.Args[1] != x.Args[1] || !a.Type.IsInt() || !single(x) || !single(y) {
		return nil
	}
	if c := (test{x, isAnd}).cond(); c == ir.Eq || c == ir.Ge { // a == 0 && b == 0
		return s.Compare(x.Cond, s.Binary(ir.Or, a, b), x.Args[1])
	}
	return nil
}

// both returns a value that has the given outcome exactly when t and u both
// pass, or nil if one comparison cannot tell.
func (s *simplifier) both(t, u test, outcome bool) *ir.Value {
	x, r, ok := t.cmp.Tested(t.outcome)
	if y, q, alsoOK := u.cmp.Tested(u.outcome); ok && alsoOK && x == y && x.Type.IsInt() {
		return s.inBoth(x, r, q, outcome)
	}
	a, b, c, d := t.cmp.Args[0], t.cmp.Args[1], t.cond(), u.cond()
	switch {
	case u.cmp.Args[0] == b && u.cmp.Args[1] == a:
		d = d.Swapped()
	case u.cmp.Args[0] != a || u.cmp.Args[1] != b:
		return s.inBounds(t, u, outcome)
	}
	if c.IsSigned() && d.IsUnsigned() || c.IsUnsigned() && d.IsSigned() {
		return nil
	}
	accepted := 0
	for bit, left := range []int64{0, 1, 2} {
		if c.Holds(left, 1) && d.Holds(left, 1) {
			accepted |= 1 << bit
		}
	}
	if accepted == 0 {
		return s.Bool(!outcome)
	}
	merged := orders[accepted]
	if c.IsUnsigned() || d.IsUnsigned() {
		merged = merged.Unsigned()
	}
	return s.compareFor(outcome, merged, a, b)
}

func (s *simplifier) compareFor(outcome bool, c ir.Cond, x, y *ir.Value) *ir.Value {
	if !outcome {
		c = c.Negated()
	}
	return s.Compare(c, x, y)
}

// inBounds merges i >= 0 and i < n, where n is not negative. A NoWrap does not
// show that, since n may have been computed ahead and not matter if i < 0.
func (s *simplifier) inBounds(t, u test, outcome bool) *ir.Value {
	for range 2 {
		i, n, c := u.cmp.Args[0], u.cmp.Args[1], u.cond()
		if n == t.cmp.Args[0] {
			i, n, c = n, i, c.Swapped()
		}
		if t.cond() == ir.Ge && t.cmp.Args[0] == i && t.cmp.Args[1].IsConst(0) && (c == ir.Lt || c == ir.Le) && s.isNeverNegative(n) {
			return s.compareFor(outcome, c.Unsigned(), i, n)
		}
		t, u = u, t
	}
	return nil
}

func (s *simplifier) isNeverNegative(v *ir.Value) bool {
	if s.unconditional == nil {
		s.unconditional = bits.Unconditional(s.Func)
	}
	return s.unconditional.Of(v).NonNegative()
}

// inBoth tests whether x is in two intervals.
func (s *simplifier) inBoth(x *ir.Value, r, q ir.Interval, outcome bool) *ir.Value {
	if r.Disjoint(q) {
		return s.Bool(!outcome)
	}
	r, ok := r.Intersect(q)
	if !ok {
		return nil
	}
	if rest := r.Complement(); rest.Span() < r.Span() { // the smaller constants
		r, outcome = rest, !outcome
	}
	relate := func(c ir.Cond, x *ir.Value, n uint64) *ir.Value {
		return s.compareFor(outcome, c, x, s.Const(x.Type, int64(n)))
	}
	switch greatest := r.Mask / 2; {
	case r.Lo == r.Hi:
		return relate(ir.Eq, x, r.Lo)
	case r.Lo == greatest+1:
		return relate(ir.Le, x, r.Hi)
	case r.Hi == greatest:
		return relate(ir.Ge, x, r.Lo)
	case r.Hi == r.Mask:
		return relate(ir.UGe, x, r.Lo)
	}
	return relate(ir.ULe, s.Imm(ir.Add, x, -int64(r.Lo)), r.Span())
}
