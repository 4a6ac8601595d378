package simplify

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// phi returns the only value that enters v, also by way of a few other phis.
func (s *simplifier) phi(v *ir.Value) *ir.Value {
	if only, ok := s.onlySource(v, false); ok {
		return only
	}
	if only, ok := s.onlySource(v, true); ok {
		return only
	}
	return nil
}

func (s *simplifier) onlySource(v *ir.Value, throughPhis bool) (only *ir.Value, ok bool) {
	const maxWeb = 8
	web, undefined := append(make([]*ir.Value, 0, maxWeb), v), false
	for i := 0; i < len(web); i++ {
		for _, arg := range web[i].Args {
			switch {
			case arg == only || slices.Contains(web, arg):
			case arg.Op == ir.Undef:
				undefined = true
			case arg.Op == ir.Phi && throughPhis && len(web) < maxWeb:
				web = append(web, arg)
			case only != nil:
				return nil, false
			default:
				only = arg
			}
		}
	}
	if only == nil {
		return s.Undef(v.Type), true
	}
	// A phi that starts undefined may carry what the source was on an earlier trip,
	// unless the source comes before it.
	mayBeOlder := func(phi *ir.Value) bool {
		return only.Block == phi.Block || !s.Dominators().Dominates(only.Block, phi.Block)
	}
	return only, !undefined || only.Op.IsLeaf() || !slices.ContainsFunc(web, mayBeOlder)
}

// condition returns a better condition than c, or nil.
func (s *simplifier) condition(c *ir.Value) *ir.Value {
	switch {
	case c.Op == ir.Undef:
		return s.Bool(false)
	case c.Op == ir.Const || isComparison(c):
		return nil
	}
	return s.Compare(ir.Ne, c, s.Const(ir.I32, 0))
}

func (s *simplifier) setCondition(branch, c *ir.Value) {
	old := branch.Args[0]
	branch.SetArg(0, c)
	s.released(old)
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

// foldBranches simplifies terminators, and reports whether it removed an edge.
func foldBranches(c *pass.Context, f *ir.Func) bool {
	var decided []*ir.Block
	var s *simplifier
	for _, b := range f.Blocks {
		if t := b.Terminator(); t.Op == ir.Branch && t.Args[0].Op == ir.Cmp {
			if s == nil {
				s = newSimplifier(c, f)
			}
			s.branch(b)
		}
	}
	for _, b := range f.Blocks {
		if t := b.Terminator(); (t.Op == ir.Branch || t.Op == ir.Switch) && t.Args[0].Op == ir.Const && c.Step() {
			decided = append(decided, b)
		}
	}
	for _, b := range decided {
		t := b.Terminator()
		b.JumpOnly(t.SuccFor(t.Args[0].Int))
	}
	return len(decided) > 0
}

// branch simplifies the test that ends b, with the help of the flow graph.
func (s *simplifier) branch(b *ir.Block) {
	t := b.Terminator()
	c := t.Args[0]
	if c.Cond == ir.Eq && c.Args[0].Op == ir.FCmp && c.Args[1].IsConst(0) && s.c.Step() {
		t.SetArg(0, c.Args[0])
		b.SwapSuccs()
		c.RemoveIfDead()
		return
	}
	// Two tests in a row that leave by the same way may be one range check.
	if len(b.Preds) != 1 || !onlyTests(b) {
		return
	}
	before, way := b.Preds[0].Block, b.Preds[0].Index
	first := before.Terminator()
	if first.Op != ir.Branch || first.Args[0].Op != ir.Cmp {
		return
	}
	for i, exit := range b.Succs {
		if !sameDestination(exit, before.Succs[1-way]) {
			continue
		}
		s.Builder = *ir.Before(t)
		merged := s.both(test{first.Args[0], way == 0}, test{c, i == 1}, i == 1)
		if merged == nil {
			return
		}
		if old := first.Args[0]; s.c.Step() {
			t.SetArg(0, merged)
			first.SetArg(0, s.Bool(way == 0))
			old.RemoveIfDead()
			c.RemoveIfDead()
		}
		merged.RemoveIfDead()
		return
	}
}

// onlyTests reports whether b does nothing but compare, perhaps after an addition, and branch.
func onlyTests(b *ir.Block) bool {
	v := b.Terminator().Args[0]
	if v.Next() != b.Terminator() || !single(v) {
		return false
	}
	first := b.First()
	return first == v || first.Op == ir.Add && first.Next() == v && single(first) && v.Args[0] == first && !first.NoWrap
}

// sameDestination reports whether two edges lead to one block with the same values.
func sameDestination(e, f ir.Edge) bool {
	if e.Block != f.Block {
		return false
	}
	for phi := range e.Block.Phis() {
		if phi.Args[e.Index] != phi.Args[f.Index] {
			return false
		}
	}
	return true
}
