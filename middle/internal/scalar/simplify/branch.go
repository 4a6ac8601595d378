package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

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
	for i := range b.Succs {
		if !edit.ArmOf(b, i).SameOutcome(edit.ArmOf(before, 1-way)) {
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
