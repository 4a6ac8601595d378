package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/ir"
)

// ObjectionToLockstep says why so many trips of l cannot go through its body
// side by side: segment by segment, and trip by trip of the inner loops.
func (n *Nest) ObjectionToLockstep(l *Loop, trips int64) Objection {
	if n.Ragged || !n.Root.IsRectangular() {
		return "the trips of an inner loop vary"
	}
	var fetched bool
	for _, it := range l.Body {
		if fetched = fetched || it.Kind == Fetch; fetched && it.Kind == Repeat {
			return "a variable passes from each outer trip to the next, and its order matters"
		}
	}
	refs, near := l.Refs(), dependence.CarriedBy(l.Level).AtMost(l.Level, trips-1)
	overtakes := func(a, b *Ref) bool {
		for level := l.Level + 1; level <= min(a.Loop.Level, b.Loop.Level) && a.Loop.At(level) == b.Loop.At(level); level++ {
			if n.Depends(a.Ref, b.Ref, near.AtMost(level, -1)) {
				return true
			}
		}
		return b.Segment < a.Segment && n.Depends(a.Ref, b.Ref, near)
	}
	if slices.ContainsFunc(refs, func(a *Ref) bool { return slices.ContainsFunc(refs, func(b *Ref) bool { return overtakes(a, b) }) }) {
		return Reordered
	}
	return ""
}

// Reordered is the objection that a dependence raises.
const Reordered Objection = "accesses to one element might change their order"

// SinkStores moves to the end of the innermost loop of a chain each store that
// it repeats at one address, where nothing else in it looks. The promote pass
// has done the same unless it takes a check of the pointers.
func (n *Nest) SinkStores(outer, inner *Loop) {
	var sunk []*Item
	for _, it := range inner.Body {
		if it.Kind != Compute || it.Value.Op != ir.Store || it.Refs[0].Moves(inner.Level) {
			continue
		}
		others := slices.DeleteFunc(inner.Refs(), func(r *Ref) bool { return r == it.Refs[0] })
		if n.Trial(func() bool { return !n.AnyDepends(it.Refs, others, dependence.Within(inner.Level)) }) {
			sunk = append(sunk, it)
		}
	}
	inner.Body = slices.DeleteFunc(inner.Body, func(it *Item) bool { return slices.Contains(sunk, it) })
	for _, it := range sunk {
		it.Refs[0].Loop = outer.Loop
		it.Refs[0].Segment++
	}
	before, _ := outer.Around()
	outer.Body[len(before)].Refs = inner.Refs()
	outer.Body = slices.Insert(outer.Body, len(before)+1, sunk...)
}
