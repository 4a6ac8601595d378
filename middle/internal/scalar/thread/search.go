package thread

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxPath     = 8   // blocks
	maxEdges    = 256 // that are tried for a switch; a branch gets an eighth
	maxDepth    = 4   // of the operations that a test is followed through
	branchLimit = 10  // instructions copied to skip a branch
	switchLimit = 40
)

// A searcher finds shortcuts.
type searcher struct {
	c      *pass.Context
	ranges *ranges.Analysis
	loops  *ir.Loops
	dom    *ir.DomTree
	late   bool
	found  []*shortcut

	test        *ir.Value
	fuel, limit int
	meetsPhi    bool // the last evaluation stopped at a phi, which a longer path would pass
}

// isPromising reports whether paths meet just before the test t, or in what it tests.
func (s *searcher) isPromising(t *ir.Value) bool {
	var hasPhi func(v *ir.Value, depth int) bool
	hasPhi = func(v *ir.Value, depth int) bool {
		if v.Op == ir.Phi {
			return !s.dom.ClosesCycle(v.Block) || s.late && t.Op == ir.Switch
		}
		return depth > 0 && v.IsPure() && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return hasPhi(arg, depth-1) })
	}
	return len(t.Block.Preds) > 1 && !s.dom.ClosesCycle(t.Block) || hasPhi(t.Args[0], maxDepth)
}

func (s *searcher) search(b *ir.Block) {
	s.test, s.fuel, s.limit = b.Terminator(), maxEdges, switchLimit
	if s.test.Op == ir.Branch {
		s.fuel, s.limit = maxEdges/8+len(b.Preds), branchLimit
	}
	switch s.c.Goal {
	case pass.Size, pass.Quick:
		s.limit = 0
	case pass.MaxSpeed:
		s.limit *= 2
	}
	s.extend(nil, step{block: b}, 0)
}

// extend puts first in front of a path of some size, and tries each edge into it.
func (s *searcher) extend(rest []step, first step, copied int) {
	b := first.block
	if s.dom.ClosesCycle(b) && (!s.late || s.test.Op != ir.Switch) {
		return
	}
	for v := range b.Values() {
		// The test and what only it needs are not copied.
		if v.Op != ir.Phi && v.Op != ir.Jump && v != s.test && (v != s.test.Args[0] || v.NumUses() > 1) {
			copied += size.Of(s.c.Cost, v)
		}
	}
	if copied > s.limit {
		return
	}
	path, known := append([]step{first}, rest...), len(s.found)
	for _, e := range b.Preds {
		entry := step{e.Block, e.Index}
		if s.fuel--; s.fuel < 0 || slices.ContainsFunc(path, func(on step) bool { return on.block == e.Block }) {
			continue
		}
		s.meetsPhi = false
		succ, decided := s.outcome(append([]step{entry}, path...))
		switch {
		case decided && s.keepsLoops(succ):
			s.record(s.found[known:], shortcut{path, succ, copied, []step{entry}})
		case !decided && s.meetsPhi && len(path) < maxPath:
			s.extend(path, entry, copied)
		}
	}
}

// keepsLoops reports whether the loop passes will not mind a copy of the test
// that takes one edge. They would mind a second latch.
func (s *searcher) keepsLoops(succ int) bool {
	to, l := s.test.Block.Succs[succ].Block, s.loops.Of(s.test.Block)
	return s.late || l == nil || to != l.Header
}

// record adds a shortcut, unless a recent one can take its entry.
func (s *searcher) record(recent []*shortcut, found shortcut) {
	for _, other := range recent {
		if other.succ == found.succ && slices.Equal(other.path, found.path) {
			other.entries = append(other.entries, found.entries...)
			return
		}
	}
	found.path = slices.Clone(found.path)
	s.found = append(s.found, &found)
}

// outcome returns the edge that the test takes after a walk. The first step of
// a walk is the edge into the path.
func (s *searcher) outcome(walk []step) (succ int, decided bool) {
	r := s.rangeAfter(s.test.Args[0], walk, maxDepth)
	if n, ok := r.Constant(); ok {
		return s.test.SuccFor(n), true
	}
	return 0, s.test.Op == ir.Branch && !r.IsEmpty() && !r.Contains(0)
}

// origin follows v back through the phis of a walk. It returns the walk up to the
// block that computes the result, or only its first step if that lies before.
func origin(v *ir.Value, walk []step) (*ir.Value, []step) {
	for n := len(walk) - 1; n > 0; n-- {
		switch from := walk[n-1]; {
		case v.Block != walk[n].block || v.Op.IsLeaf():
		case v.Op == ir.Phi:
			v = v.Args[from.block.Succs[from.succ].Index]
		default:
			return v, walk[:n+1]
		}
	}
	return v, walk[:1]
}

// rangeAfter returns the range of v at the end of a walk.
func (s *searcher) rangeAfter(v *ir.Value, walk []step, depth int) ranges.Range {
	v, walk = origin(v, walk)
	entry := walk[0]
	if len(walk) == 1 {
		s.meetsPhi = s.meetsPhi || v.Op == ir.Phi
		return s.ranges.OnEdge(v, entry.block, entry.succ)
	}
	if depth == 0 {
		return s.ranges.Of(v)
	}
	if v.Op == ir.Cmp {
		x, toX := origin(v.Args[0], walk)
		if y, toY := origin(v.Args[1], walk); len(toX) == 1 && len(toY) == 1 {
			if outcome, known := s.ranges.DecideOnEdge(v.Cond, x, y, entry.block, entry.succ); known && outcome {
				return ranges.Signed(32, 1, 1)
			} else if known {
				return ranges.Signed(32, 0, 0)
			}
		}
	}
	return s.ranges.Of(v).Meet(ranges.Apply(v, func(arg *ir.Value) ranges.Range { return s.rangeAfter(arg, walk, depth-1) }))
}
