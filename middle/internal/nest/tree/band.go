package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Band is the loops of a perfect nest, outermost first: all the work is in
// the last, and only memory and reductions pass from one trip to another.
type Band []*Loop

// Band returns n as a band, or nil. Loads between the loops count as work of the
// innermost, and CanSink says whether they may.
func (n *Nest) Band() Band {
	band := n.Root.Chain()
	busy := func(it *Item) bool {
		return it.Kind != Same && (it.Kind != Compute || it.Value.Op == ir.Store || n.IsReduction(it.Value))
	}
	for _, l := range band {
		if len(l.Carried) > 0 {
			return nil
		}
		if len(l.Inner) > 0 {
			if before, after := l.Around(); slices.ContainsFunc(before, busy) || slices.ContainsFunc(after, busy) {
				return nil
			}
		}
	}
	return band
}

// Innermost returns the last loop.
func (b Band) Innermost() *Loop { return b[len(b)-1] }

// CanSink reports whether the loads between the loops of a band give the same when repeated in the innermost.
func (n *Nest) CanSink(b Band) bool {
	for _, l := range b[:len(b)-1] {
		before, _ := l.Around()
		for _, it := range before {
			if n.AnyDepends(it.Refs, b.Innermost().Refs(), dependence.Within(l.Level+1)) {
				return false
			}
		}
	}
	return true
}

// Refs returns the accesses that each trip of the band makes, once all are in the innermost loop.
func (b Band) Refs() (refs []*Ref) {
	for _, l := range b[:len(b)-1] {
		before, _ := l.Around()
		for _, it := range before {
			for _, r := range it.Refs {
				sunk := *r.Ref
				sunk.Loop = b.Innermost().Loop
				refs = append(refs, &Ref{Ref: &sunk})
			}
		}
	}
	return append(refs, b.Innermost().Refs()...)
}

// Reverses reports whether a dependence of the band may satisfy more constraints.
func (n *Nest) Reverses(b Band, more dependence.Order) bool {
	refs := b.Refs()
	return slices.ContainsFunc(b, func(l *Loop) bool {
		return n.AnyDepends(refs, refs, slices.Concat(dependence.CarriedBy(l.Level), more))
	})
}

// Point writes the trip of a band that has the given counters.
func (t *Trip) Point(b Band, counters []induction.Form) {
	for _, l := range b {
		t.Start(l, counters[l.Level])
	}
}

// Start writes a trip of one loop of a band, as far as the loop inside it.
func (t *Trip) Start(l *Loop, counter induction.Form) {
	t.Bind(l, counter)
	items := l.Body
	if len(l.Inner) > 0 {
		items, _ = l.Around()
	}
	t.Run(items...)
}
