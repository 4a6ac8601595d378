// Package termination proves that loops end.
//
// The proof is an exit test, passed on every trip, that compares a counter with
// a value from outside the loop, and that the counter cannot miss for ever.
package termination

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// Ends reports whether l and the loops inside it go round finitely often. It
// says nothing of the calls in them.
func Ends(l *ir.Loop) bool {
	f := l.Header.Func
	if f.Loops().Irreducible || slices.ContainsFunc(l.Children, func(inner *ir.Loop) bool { return !Ends(inner) }) {
		return false
	}
	dom := f.Dominators()
	var last *ir.Block
	for _, e := range l.Header.Preds {
		if l.Contains(e.Block) {
			last = dom.Common(last, e.Block)
		}
	}
	for b := last; b != nil && l.Contains(b); b = dom.Parent(b) {
		if t := b.Terminator(); t.Op == ir.Branch && mustLeave(l, t) {
			return true
		}
	}
	return false
}

// MayCircle reports whether b closes a cycle inside l that is not known to end.
func MayCircle(l *ir.Loop, b *ir.Block) bool {
	dom, loops := b.Func.Dominators(), b.Func.Loops()
	return slices.ContainsFunc(b.Succs, func(e ir.Edge) bool {
		if e.Block == l.Header || !l.Contains(e.Block) || dom.Rank(e.Block) > dom.Rank(b) {
			return false
		}
		return !dom.Dominates(e.Block, b) || !Ends(loops.Of(e.Block))
	})
}

func mustLeave(l *ir.Loop, branch *ir.Value) bool {
	succs := branch.Block.Succs
	if l.Contains(succs[0].Block) == l.Contains(succs[1].Block) {
		return false
	}
	t := match.TestOn(branch.Block, 0)
	if !l.Contains(succs[0].Block) {
		t = match.TestOn(branch.Block, 1)
	}
	if l.Invariant(t.Left) {
		t = t.Swapped()
	}
	stay, limit := t.Cond, t.Right
	step, bounded := stepOf(l, t.Left)
	switch {
	case step == 0 || !l.Invariant(limit):
		return false
	case bounded || stay == ir.Eq:
		return true
	case step&1 != 0 && !stay.Holds(0, 0): // it takes every value, the limit too
		return true
	}
	return limit.Op == ir.Const && stay != ir.Ne && leavesRoom(stay, limit, step)
}

// leavesRoom reports whether the values that end the loop, which lie between
// the limit and one end of its type, are too many to be stepped over.
func leavesRoom(stay ir.Cond, limit *ir.Value, step int64) bool {
	width := limit.Block.Func.Module.Model.Bits(limit.Type)
	all := ^uint64(0) >> (64 - width)
	room := limit.Uint()
	if stay.IsSigned() {
		room ^= 1 << (width - 1)
	}
	if stay.Holds(0, 1) {
		room = all - room
	}
	return room >= uint64(max(step, -step))
}

// stepOf returns the constant by which v grows on each trip, or 0, and whether
// the program promises that it does not wrap around.
func stepOf(l *ir.Loop, v *ir.Value) (step int64, bounded bool) {
	phi, _ := match.Increment(v)
	if phi.Op != ir.Phi || phi.Block != l.Header {
		return 0, false
	}
	var next *ir.Value
	for i, e := range l.Header.Preds {
		if l.Contains(e.Block) {
			if next != nil && next != phi.Args[i] {
				return 0, false
			}
			next = phi.Args[i]
		}
	}
	if base, step := match.Increment(next); base == phi {
		return step, next.NoWrap || next.Op == ir.PtrAdd
	}
	return 0, false
}
