package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// A guard is the test that a rotated loop has in front of it.
type guard = match.Test

// A window says that a number lies from lo up to smallLimit.
type window struct {
	form induction.Form
	lo   int64
}

// smallLimit leaves room to add a few small multiples without wrapping.
const smallLimit = 1 << 25

// assumeGuard returns the arm of a branch that holds a loop, if the other goes straight to join.
func (b *lifter) assumeGuard(fork, join *ir.Block) (taken int, ok bool) {
	skip := slices.IndexFunc(fork.Succs, func(e ir.Edge) bool {
		return e.Block == join || e.Block.First().Op == ir.Jump && e.Block.Succs[0].Block == join
	})
	if fork.Terminator().Op != ir.Branch || skip < 0 {
		return 0, false
	}
	if g := match.TestOn(fork, 1-skip); b.root.Invariant(g.Left) && b.root.Invariant(g.Right) {
		b.guards = append(b.guards, g)
	} else {
		b.pending = append(b.pending, g)
	}
	return 1 - skip, true
}

// takeGuards reports whether the guards that vary say just that l has trips.
func (b *lifter) takeGuards(l *Loop) bool {
	guards := b.pending
	b.pending = nil
	if len(guards) == 0 {
		return true
	}
	g := guards[0]
	if len(guards) > 1 || l.Level != 1 || l.Slope == 0 || g.Cond == ir.Eq || g.Left.Type != l.Extent.Distance.Type {
		return false
	}
	if g.Cond == ir.Ne && g.Right.IsConst(0) {
		g.Cond = ir.UGt
	}
	if g.Cond.Holds(1, 0) {
		g = g.Swapped()
	}
	left, leftOK := l.Outer.Of(g.Left)
	right, rightOK := l.Outer.Of(g.Right)
	if !leftOK || !rightOK || g.Cond == ir.Ne {
		return false
	}
	room := right.Start.Minus(left.Start)
	if !g.Cond.Holds(0, 0) {
		room = room.Offset(-1)
	}
	for _, side := range []dependence.Linear{left, right} {
		step, lo := side.Steps[0], int64(-smallLimit)
		if g.Cond.IsUnsigned() {
			lo = 0
		}
		if !step.IsConst() || step.Const > 4 || step.Const < max(lo, -4) {
			return false
		}
		b.small = append(b.small, window{side.Start, lo})
	}
	b.Ragged = true
	return room.Equal(l.Extent.Distance) && right.Steps[0].Const-left.Steps[0].Const == l.Slope
}
