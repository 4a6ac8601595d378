package simplify

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// overChoices applies v to each of the constants that a select or a phi chooses
// among, if v is its only use. Comparisons are left for branches to be threaded.
func (s *simplifier) overChoices(v *ir.Value) *ir.Value {
	at := slices.IndexFunc(v.Args, func(arg *ir.Value) bool { return arg.Op != ir.Const })
	if at < 0 || len(v.Args) > 2 || !v.Type.IsInt() || isComparison(v) || len(v.Args) == 2 && v.Args[1-at].Op != ir.Const {
		return nil
	}
	choice, first := v.Args[at], 0
	if choice.Op == ir.Select {
		first = 1
	} else if choice.Op != ir.Phi || choice.Block != v.Block {
		return nil
	}
	if !single(choice) || slices.ContainsFunc(choice.Args[first:], func(arg *ir.Value) bool { return arg.Op != ir.Const }) {
		return nil
	}
	results, operands := slices.Clone(choice.Args), slices.Clone(v.Args)
	for i := first; i < len(results); i++ {
		operands[at] = results[i]
		if results[i] = s.Fold(v.Op, v.Type, v.Attrs, operands...); results[i] == nil {
			return nil
		}
	}
	if choice.Op == ir.Select {
		return s.Select(results[0], results[1], results[2])
	}
	return s.Insert(ir.Phi, v.Type, ir.Attrs{}, results...)
}

func (s *simplifier) selection(v *ir.Value) *ir.Value {
	c, a, b := v.Args[0], v.Args[1], v.Args[2]
	if better := s.condition(c); better != nil {
		return s.Select(better, a, b)
	}
	switch {
	case a.Op == ir.Undef:
		return b
	case b.Op == ir.Undef:
		return a
	case a.Op == ir.Select && a.Args[0] == c:
		return s.Select(c, a.Args[1], b)
	case b.Op == ir.Select && b.Args[0] == c:
		return s.Select(c, a, b.Args[2])
	case c.Op == ir.Cmp && c.Cond == ir.Eq && c.Args[0].Op == ir.FCmp && c.Args[1].IsConst(0):
		return s.Select(c.Args[0], b, a)
	case !v.Type.IsInt():
		return nil
	case c.Op == ir.Cmp && isEquality(c.Cond) && partner(c, ir.Cmp, a) == b: // a == b ? a : b
		if c.Cond == ir.Eq {
			return b
		}
		return a
	case a.Op == ir.Const && b.Op == ir.Const:
		return s.selectConsts(v, c, a.Int, b.Int)
	}
	return nil
}

func (s *simplifier) selectConsts(v, c *ir.Value, a, b int64) *ir.Value {
	if c.Op == ir.Cmp && c.Args[0].Type == v.Type && c.Args[1].IsConst(0) {
		if c.Cond == ir.Lt && a == -1 && b == 0 || c.Cond == ir.Ge && a == 0 && b == -1 {
			return s.Imm(ir.AShr, c.Args[0], width(v)-1)
		}
	}
	switch {
	case a == 1 && b == 0:
		return s.Reinterpret(v.Type, c)
	case a == 0 && b == 1:
		return s.Reinterpret(v.Type, s.Compare(ir.Eq, c, s.Bool(false)))
	}
	return nil
}
