// Package sccp finds the values that are constant, even around loops, by taking
// every value as constant and every edge as never taken until shown otherwise:
//
//	x = 1; while (more()) if (x != 1) x = 2; return x;   =>   ... return 1;
//
// This is the sparse conditional constant propagation of Wegman and Zadeck.
//
// Legality: a value is replaced only if it is that constant along every edge
// that can be taken. Profitability: work and blocks only go away.
package sccp

import (
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass also removes the edges that are never taken.
var Pass = pass.Def{Name: "sccp", Run: run}

// A solver holds, for each value, the leaf that it equals. That is nil before
// the value has run, and the value itself once it varies.
type solver struct {
	f       *ir.Func
	equals  []*ir.Value // by value ID
	taken   [][]bool    // by block ID and predecessor; nil until the block is reached
	blocks  []*ir.Block
	changed []*ir.Value
}

func run(c *pass.Context, f *ir.Func) {
	s := &solver{f: f, equals: make([]*ir.Value, f.NumValues()), taken: make([][]bool, f.NumBlocks())}
	s.solve()
	for v := range f.Values() {
		if leaf := s.equals[v.ID]; leaf != nil && leaf != v && c.Step() {
			v.Replace(leaf)
		}
	}
	for _, b := range f.Blocks {
		if t := b.Terminator(); isTest(t) && t.Args[0].Op == ir.Const && s.taken[b.ID] != nil && c.Step() {
			c.Applied(t.Pos, "test removed: it always has the same outcome")
			b.JumpOnly(t.SuccFor(t.Args[0].Int))
		}
	}
}

func isTest(v *ir.Value) bool { return v.Op == ir.Branch || v.Op == ir.Switch }

func (s *solver) solve() {
	s.taken[s.f.Entry().ID], s.blocks = []bool{}, append(s.blocks, s.f.Entry())
	for len(s.blocks)+len(s.changed) > 0 {
		if n := len(s.changed); n > 0 {
			v := s.changed[n-1]
			s.changed = s.changed[:n-1]
			for _, u := range v.Uses() {
				s.revisit(u)
			}
			continue
		}
		b := s.blocks[len(s.blocks)-1]
		s.blocks = s.blocks[:len(s.blocks)-1]
		for v := range b.Values() {
			s.visit(v)
		}
	}
}

func (s *solver) revisit(u ir.Use) {
	switch taken := s.taken[u.User.Block.ID]; {
	case taken == nil:
	case u.User.Op != ir.Phi:
		s.visit(u.User)
	case taken[u.Index]:
		s.meet(u.User, s.of(u.User.Args[u.Index]))
	}
}

func (s *solver) of(v *ir.Value) *ir.Value {
	if v.Op.IsLeaf() {
		return v
	}
	return s.equals[v.ID]
}

// meet records that v may equal x.
func (s *solver) meet(v, x *ir.Value) {
	old := s.equals[v.ID]
	switch {
	case x == nil || x == old || old == v || x.Op == ir.Undef && old != nil:
		return
	case !x.Op.IsLeaf() || old != nil && old.Op != ir.Undef:
		x = v
	}
	s.equals[v.ID] = x
	s.changed = append(s.changed, v)
}

func (s *solver) visit(v *ir.Value) {
	switch {
	case v.Op == ir.Phi || s.equals[v.ID] == v:
	case v.Op.IsTerminator():
		s.follow(v)
	case v.Op > ir.IntToPtr:
		s.meet(v, v)
	default:
		s.evaluate(v)
	}
}

func (s *solver) evaluate(v *ir.Value) {
	args := make([]*ir.Value, 0, 3)
	for _, arg := range v.Args {
		if s.of(arg) == nil {
			return
		}
		args = append(args, s.of(arg))
	}
	if folded := s.f.Fold(v.Op, v.Type, v.Attrs, args...); folded != nil {
		s.meet(v, folded)
	} else {
		s.meet(v, v)
	}
}

func (s *solver) follow(t *ir.Value) {
	if isTest(t) {
		switch x := s.of(t.Args[0]); {
		case x == nil:
			return
		case x.Op == ir.Const:
			s.take(t.Block.Succs[t.SuccFor(x.Int)])
			return
		}
	}
	for _, e := range t.Block.Succs {
		s.take(e)
	}
}

func (s *solver) take(e ir.Edge) {
	b := e.Block
	if s.taken[b.ID] == nil {
		s.taken[b.ID], s.blocks = make([]bool, len(b.Preds)), append(s.blocks, b)
	}
	if !s.taken[b.ID][e.Index] {
		s.taken[b.ID][e.Index] = true
		for phi := range b.Phis() {
			s.meet(phi, s.of(phi.Args[e.Index]))
		}
	}
}
