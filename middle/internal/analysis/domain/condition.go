package domain

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxSteps bounds the values that are looked at for one branch.
const maxSteps = 32

// A reader turns the values that a terminator tests into constraints.
type reader struct {
	*Nest
	loop  *ir.Loop
	steps int
}

// choices divides s among the successors of the terminator t, if the iteration decides.
func (n *Nest) choices(t *ir.Value, s polytope.Set) ([]polytope.Set, bool) {
	r := &reader{Nest: n, loop: t.Block.Func.Loops().Of(t.Block)}
	if t.Op == ir.Branch {
		yes, no, ok := r.test(t.Args[0], s)
		return []polytope.Set{yes, no}, ok
	}
	if t.Op != ir.Switch || len(t.Table.Cases) > maxPieces/2 {
		return nil, false
	}
	x, ok := r.number(t.Args[0], &s)
	if !ok {
		return nil, false
	}
	sets := make([]polytope.Set, len(t.Block.Succs))
	for _, c := range t.Table.Cases {
		var hit polytope.Set
		hit, s = s.Split(x.Minus(polytope.Const(c.Lo)), polytope.Const(c.Hi).Minus(x))
		sets[c.Succ] = append(sets[c.Succ], hit...)
	}
	sets[0] = append(sets[0], s...)
	return sets, true
}

// isTruth reports whether v is plainly 0 or 1.
func (r *reader) isTruth(v *ir.Value) bool {
	r.steps++
	logic := v.Op == ir.And || v.Op == ir.Or || v.Op == ir.Xor
	return v.Op == ir.Cmp || v.IsConst(1) || logic && r.steps < maxSteps && r.isTruth(v.Args[0]) && r.isTruth(v.Args[1])
}

// test divides s into the iterations on which v is not 0, and the others.
func (r *reader) test(v *ir.Value, s polytope.Set) (yes, no polytope.Set, ok bool) {
	switch {
	case len(s) > maxPieces:
		return nil, nil, false
	case v.Op == ir.Cmp:
		return r.compare(v.Cond, v.Args[0], v.Args[1], s)
	case v.Op == ir.Const || !r.isTruth(v):
		return r.compare(ir.Ne, v, v.Block.Func.Const(v.Type, 0), s)
	}
	if yes, no, ok = r.test(v.Args[0], s); !ok {
		return nil, nil, false
	}
	both, first, ok := r.test(v.Args[1], yes)
	if v.Op == ir.And {
		return both, slices.Concat(first, no), ok
	}
	second, neither, alsoOK := r.test(v.Args[1], no)
	if v.Op == ir.Or {
		return slices.Concat(yes, second), neither, alsoOK
	}
	return slices.Concat(first, second), slices.Concat(both, neither), ok && alsoOK
}

func (r *reader) compare(c ir.Cond, left, right *ir.Value, s polytope.Set) (yes, no polytope.Set, ok bool) {
	var x, y polytope.Expr
	if left.Type == ir.Ptr { // they point into one object, so only their difference matters
		x, ok = r.form(r.forms.Sum(left).Minus(r.forms.Sum(right)).AsInt(), &s)
		if c.IsUnsigned() {
			c = c.Signed()
		}
	} else if x, ok = r.number(left, &s); ok {
		y, ok = r.number(right, &s)
	}
	if !ok {
		return nil, nil, false
	}
	if c == ir.Eq || c == ir.Ne {
		yes, no = s.Split(x.Minus(y), y.Minus(x))
	} else {
		if c.Holds(0, 1) == c.Holds(0, 0) { // it is about x <= y, and so about y < x
			x, y = y, x
		}
		yes, no = less(x, y, c.IsUnsigned(), s)
	}
	if c.Holds(0, 0) != (c == ir.Eq) || c == ir.Ne {
		yes, no = no, yes
	}
	return yes, no, true
}

// less divides s by x < y, for two signed numbers that may be compared as unsigned.
func less(x, y polytope.Expr, unsigned bool, s polytope.Set) (yes, no polytope.Set) {
	below := y.Minus(x).Offset(-1)
	if !unsigned {
		return s.Split(below)
	}
	small, huge := s.Split(y)
	yes, no = small.Split(x, below)
	beyond, before := huge.Split(x.Negated(), below.Negated())
	return slices.Concat(yes, before), slices.Concat(no, beyond)
}

// number returns the signed value of v. It adds to s the quotients that this needs.
func (r *reader) number(v *ir.Value, s *polytope.Set) (polytope.Expr, bool) {
	return r.form(r.forms.Sum(v), s)
}

func (r *reader) form(f induction.Form, s *polytope.Set) (polytope.Expr, bool) {
	e, ok := r.affineWith(r.forms.Nested(r.loop, f), func(atom induction.Atom) (polytope.Expr, bool) {
		if e, ok := r.parameterExpr(atom); ok {
			return e, true
		}
		e, ok := r.atom(atom.Value, s)
		return e, ok && (!atom.Unsigned || r.nonNegative(e, *s))
	})
	if !ok {
		return e, false
	}
	lo, hi, ok := r.rangeOf(e)
	return e, ok && (f.Type == ir.I64 || lo >= math.MinInt32 && hi <= math.MaxInt32)
}

func (r *reader) nonNegative(e polytope.Expr, s polytope.Set) bool {
	lo, _, ok := r.rangeOf(e)
	return ok && lo >= 0 || len(s.Where(e.Negated())) == 0
}

// atom reads a quotient or a remainder by a constant.
func (r *reader) atom(v *ir.Value, s *polytope.Set) (e polytope.Expr, ok bool) {
	if r.steps++; r.steps > maxSteps || len(v.Args) != 2 || !v.Type.IsInt() || v.Args[1].Op != ir.Const {
		return e, false
	}
	d := v.Args[1].Int
	switch {
	case v.Op.IsDivision():
	case (v.Op == ir.LShr || v.Op == ir.AShr) && d >= 0 && d < 31:
		d = 1 << d
	case v.Op == ir.And && d&(d+1) == 0:
		d++
	default:
		return e, false
	}
	if d <= 0 || d > maxCoefficient {
		return e, false
	}
	roundsDown := v.Op == ir.AShr || v.Op == ir.And
	if e, ok = r.number(v.Args[0], s); !ok || !roundsDown && !r.nonNegative(e, *s) {
		return e, false
	}
	lo, hi, _ := r.rangeOf(e)
	q := r.newVariable(variable{lo: min(lo, 0)/d - 1, hi: max(hi, 0) / d})
	if *s = s.Divide(e, d, q); v.Op == ir.SRem || v.Op == ir.URem || v.Op == ir.And {
		return e.Minus(q.Times(d)), true
	}
	return q.Times(1), true
}
