// Package scalarreplace keeps in registers the array elements that later trips
// of a loop use again (Callahan, Carr and Kennedy):
//
//	for (i...) b[i] = a[i-1] + a[i] + a[i+1];   loads only a[i+1]
//
// Legality: a load takes its value from the last access to its address, a fixed
// number of trips before, and no other store may reach that address in between.
// The first trips take theirs from loads before the loop, of addresses that lie
// between two that the first trip uses.
//
// Profitability: the copies from register to register must cost less than the
// load, and the registers must be there.
package scalarreplace

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass needs sroa after it.
var Pass = pass.Def{Name: "scalar-replace", Run: func(c *pass.Context, f *ir.Func) {
	tree.Rewrite(c, f, 1, 1, "element not kept in a register", propose)
}}

const (
	farthest   = 3
	leastTrips = 6
	leastShare = 0.03 // of the time of a trip
	// mostUnrolled is the values in a loop that unrolling is likely to rid of the copies.
	mostUnrolled = 24
)

// A relay brings a load the value that source had so many trips before.
type relay struct {
	load, source *tree.Ref
	distance     int64
	cells        []tree.Cell // the first is for this trip
}

func propose(n *tree.Nest) (*tree.Plan, tree.Objection) {
	refs := n.Root.Refs()
	var candidates, relays []*relay
	for _, load := range refs {
		if r := relayFor(refs, load); r != nil {
			candidates = append(candidates, r)
		}
	}
	if len(candidates) == 0 || reuse.Trips(n.Root) < leastTrips {
		return nil, ""
	}
	slices.SortStableFunc(candidates, func(a, b *relay) int { return int(a.distance - b.distance) })
	need := reuse.NeedOf(n, n.Root, n.Root.Body)
	registers, work := need.Total(n.Cost), reuse.Work(n, n.Root, n.Root.Body)
	var why tree.Objection
	for _, r := range candidates {
		more := reuse.Add(n.Cost, registers, r.load.Value.Type, int(r.distance))
		switch {
		case r.distance >= int64(n.Cost.Load) || r.source.Writes() && r.load.Value.Mem.Type.IsNarrow() && r.distance > 1:
			why = "it is used again too many trips later"
		case len(work) > mostUnrolled && r.isNoCheaper(n.Cost, refs):
			why = "a copy would take as long as the load"
		case need.Excess(n.Cost, more) > 0:
			why = "no register is free"
		case !n.Trial(func() bool { return r.isUndisturbed(n, refs) }):
			why = "a store may change it"
		default:
			relays, registers = append(relays, r), more
		}
	}
	if len(relays) == 0 {
		return nil, why
	}
	if float64(len(relays)*n.Cost.Load) < leastShare*reuse.Cycles(n.Cost, work) {
		return nil, "too little of the loop's time would be saved"
	}
	remark := fmt.Sprintf("%d of the loop's loads replaced by values from earlier trips", len(relays))
	return &tree.Plan{Remark: remark, Write: func(w *tree.Writer) { write(w, n, relays) }}, ""
}

// relayFor finds the last access to the address of load on an earlier trip.
func relayFor(refs []*tree.Ref, load *tree.Ref) (best *relay) {
	if load.Writes() || load.Conditional {
		return nil
	}
	mem := load.Value.Mem
	for _, source := range refs {
		other := source.Value.Mem
		d, ok := source.Distance(load.Ref)
		fits := other.Type == mem.Type || source.Writes() && source.Size == load.Size && other.Type.Value() == mem.Type.Value()
		if ok && fits && !source.Conditional && d > 0 && d <= farthest && (best == nil || d <= best.distance) {
			best = &relay{load: load, source: source, distance: d}
		}
	}
	// What lies in between is loaded with the same promise of alignment.
	if step := load.Steps[0]; best != nil && best.distance > 1 && (!step.IsConst() || step.Const%int64(max(mem.Align, 1)) != 0) {
		return nil
	}
	return best
}

// isNoCheaper reports whether the load, among many others, takes just one cycle.
func (r *relay) isNoCheaper(m *cost.Model, refs []*tree.Ref) bool {
	isNeighbour := func(s *tree.Ref) bool {
		return s.Affine && !s.Writes() && s.Parallel(&r.load.Linear) && s.Start.Const == r.load.Start.Const+r.load.Size
	}
	needsIndex := func(s *tree.Ref) bool { // which a load of several words cannot have
		return s.Affine && s.Start.Base == r.load.Start.Base && !s.Parallel(&r.load.Linear)
	}
	inBurst := m.LoadMultiple && 8*r.load.Size == int64(m.WordBits) && slices.ContainsFunc(refs, isNeighbour) && !slices.ContainsFunc(refs, needsIndex)
	return !r.source.Writes() && (m.Load-m.LoadDelay <= 1 || inBurst)
}

// isUndisturbed reports whether no store comes between the source and the load.
// That covers the first trips too, for which the loads before the loop stand in.
func (r *relay) isUndisturbed(n *tree.Nest, refs []*tree.Ref) bool {
	for i, store := range refs {
		least, most := int64(1), r.distance-1 // trips from the store to the load
		if i < slices.Index(refs, r.load) {
			least = 0
		}
		if i > slices.Index(refs, r.source) {
			most = r.distance
		}
		if least <= most && n.Depends(store.Ref, r.load.Ref, dependence.Order{}.AtLeast(0, least).AtMost(0, most)) {
			return false
		}
	}
	return true
}

func write(w *tree.Writer, n *tree.Nest, relays []*relay) {
	t := w.Begin(n)
	for _, r := range relays {
		for k := range r.distance {
			r.cells = append(r.cells, w.NewCell(r.load.Value.Type, 1))
			w.Put(r.cells[k], w.Load(r.load.Value.Mem, w.Form(r.load.Start.Plus(r.load.Steps[0].Times(k)))))
		}
	}
	w.Repeat(w.Trips(n.Root), func(x induction.Form) {
		t.Bind(n.Root, x)
		for _, it := range n.Root.Body {
			if i := slices.IndexFunc(relays, func(r *relay) bool { return it.Kind == tree.Compute && it.Value == r.load.Value }); i >= 0 {
				t.Set(it.Value, w.Get(relays[i].cells[0]))
			} else {
				t.Run(it)
			}
		}
		for _, r := range relays {
			for k := range r.distance - 1 {
				w.Put(r.cells[k], w.Get(r.cells[k+1]))
			}
			w.Put(r.cells[r.distance-1], r.fresh(w, t))
		}
	})
}

// fresh returns what the source has on this trip.
func (r *relay) fresh(w *tree.Writer, t *tree.Trip) *ir.Value {
	if r.source.Writes() {
		return w.Narrow(r.load.Value.Mem.Type, t.Value(r.source.Value.Args[1]))
	}
	return t.Value(r.source.Value)
}
