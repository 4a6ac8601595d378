// Package prefetch asks the cache for what a later trip of a loop will need
// (Mowry, Lam and Gupta):
//
//	for (i...) s += a[idx[i]];   =>   for (i...) { prefetch(&a[idx[i + d]]); s += a[idx[i]]; }
//
// Legality: a prefetch changes nothing and never traps. The last d trips get a
// loop of their own without it, so an index is loaded early only from an address
// that the loop is sure to load. It may be stale by then, and so only operations
// that cannot trap may lead from it to the hint.
//
// Profitability: the access must be scattered, by loaded indices or by a stride
// that the cache does not follow by itself, over far more data than the cache
// holds. That must be plain at compile time, so that small data pays nothing.
package prefetch

import (
	"fmt"
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass needs sroa after it.
var Pass = pass.Def{Name: "prefetch", Run: func(c *pass.Context, f *ir.Func) {
	if c.Cost.PrefetchLead > 0 {
		tree.Rewrite(c, f, 1, 1, "nothing prefetched", propose)
	}
}}

const (
	beyond      = 64 // how many times the cache the data must fill, for the next level to miss too
	farthest    = 32 // in trips
	mostHints   = 4
	indexCycles = 16 // the most that may go into computing an address early
)

// A hint is the prefetch for one access.
type hint struct {
	ref *tree.Ref
	// base and offset tell the hints apart that would fetch one line.
	base   induction.Form
	offset int64
	recipe []*tree.Item // computes the address, unless that is affine
}

type planner struct {
	*tree.Nest
	items    map[*ir.Value]*tree.Item // those that every trip runs
	hints    []hint
	distance int64
}

func propose(n *tree.Nest) (*tree.Plan, tree.Objection) {
	p := &planner{Nest: n, items: map[*ir.Value]*tree.Item{}}
	for _, it := range n.Root.Body {
		if it.Kind == tree.Compute || it.Kind == tree.Same {
			p.items[it.Value] = it
		}
	}
	var why tree.Objection
	for _, r := range n.Root.Refs() {
		if objection := p.consider(r); objection != "" {
			why = objection
		}
	}
	if len(p.hints) == 0 {
		return nil, why
	}
	work := reuse.Work(n, n.Root, n.Root.Body)
	p.distance = min(int64(math.Ceil(float64(n.Cost.PrefetchLead)/reuse.Cycles(n.Cost, work))), farthest)
	switch {
	case slices.ContainsFunc(work, func(v *ir.Value) bool { return v.Op == ir.Prefetch }):
		return nil, "the loop has prefetches of its own"
	case reuse.Trips(n.Root) < float64(4*p.distance):
		return nil, "the loop would be over before the data came"
	}
	remark := fmt.Sprintf("%d of the loop's accesses prefetched, %d trips ahead", len(p.hints), p.distance)
	return &tree.Plan{Copies: 2, Remark: remark, Write: p.write}, ""
}

// consider adds a hint for r. It raises no objection if r is not scattered.
func (p *planner) consider(r *tree.Ref) tree.Objection {
	h := hint{ref: r, base: r.Start, offset: r.Start.Const}
	var bytes int64
	if r.Affine {
		if stride := reuse.Stride(r, 0); !r.Steps[0].IsConst() || stride < int64(p.Cost.CacheLine) || stride <= int64(p.Cost.FollowedStride) {
			return ""
		}
		bytes = bytesWalked(p.Nest, r)
	} else {
		base, offset := r.Value.Args[0].SplitOffset()
		if !p.dependsOnIndex(base) {
			return ""
		}
		h.base, h.offset, bytes = induction.Opaque(base), offset, bytesIndexed(p.Root, base)
	}
	switch {
	case bytes == unknown || bytes < beyond*int64(p.Cost.CacheBytes):
		return "the data is not known to be far larger than the cache"
	case r.Conditional:
		return "some trips skip the access"
	case !r.Affine && (!p.addToRecipe(&h, r.Value.Args[0]) || p.cycles(h.recipe) > indexCycles):
		return "the address cannot be computed cheaply and safely ahead of time"
	}
	if len(p.hints) < mostHints && !slices.ContainsFunc(p.hints, func(g hint) bool { return p.sameLine(g, h) }) {
		p.hints = append(p.hints, h)
	}
	return ""
}

func (p *planner) sameLine(g, h hint) bool {
	return g.ref.Affine == h.ref.Affine && g.base.Parallel(h.base) && (!g.ref.Affine || g.ref.SameSteps(&h.ref.Linear)) &&
		max(g.offset-h.offset, h.offset-g.offset) < int64(p.Cost.CacheLine)
}

// dependsOnIndex reports whether v is computed, on one trip, from what the loop loads from an array.
func (p *planner) dependsOnIndex(v *ir.Value) bool {
	seen := map[*ir.Value]bool{}
	for work := []*ir.Value{v}; len(work) > 0; work = work[1:] {
		switch x := work[0]; {
		case seen[x], p.Root.Invariant(x), x.Op == ir.Phi && x.Block == p.Root.Header:
		case x.Op == ir.Load && p.RefOf(x).Affine && p.RefOf(x).Moves(0):
			return true
		default:
			seen[x], work = true, append(work, x.Args...)
		}
	}
	return false
}

// addToRecipe adds the items that compute v, if they may run before their trip.
func (p *planner) addToRecipe(h *hint, v *ir.Value) bool {
	it := p.items[v]
	switch {
	case p.Root.Invariant(v), p.Root.IsCounter(v), it != nil && slices.Contains(h.recipe, it):
		return true
	case it == nil, it.Kind == tree.Compute && !v.CanSpeculate() && (v.Op != ir.Load || !it.Refs[0].Affine):
		return false
	}
	for _, input := range p.Inputs(it) {
		if !p.addToRecipe(h, input) {
			return false
		}
	}
	h.recipe = append(h.recipe, it)
	return true
}

func (p *planner) cycles(items []*tree.Item) (cycles int) {
	for _, it := range items {
		cycles += p.Cost.Of(it.Value)
	}
	return cycles
}

func (p *planner) write(w *tree.Writer) {
	l, start := p.Root, w.Begin(p.Nest)
	run := func(x induction.Form) {
		t := start.Fork()
		t.Bind(l, x)
		t.Run(l.Body...)
	}
	// Counting from the extent stays right if the number of trips wraps to 0.
	extent := w.Extent(l.Loop)
	isLong := w.Compare(ir.UGe, extent, w.Word(p.distance))
	early := w.Select(isLong, w.Imm(ir.Add, extent, 1-p.distance), w.Word(0))
	w.If(isLong, func() {
		w.Repeat(early, func(x induction.Form) {
			ahead := start.Fork()
			ahead.Bind(l, x.Offset(p.distance))
			for _, h := range p.hints {
				h.write(w, ahead)
			}
			run(x)
		})
	})
	w.Repeat(w.Binary(ir.Sub, w.Trips(l), early), func(x induction.Form) { run(x.Plus(induction.Opaque(early))) })
}

func (h hint) write(w *tree.Writer, ahead *tree.Trip) {
	var address *ir.Value
	if h.ref.Affine {
		address = w.Form(ahead.Address(h.ref))
	} else {
		ahead.Run(h.recipe...)
		address = ahead.Value(h.ref.Value.Args[0])
	}
	var attrs ir.Attrs
	if h.ref.Writes() {
		attrs.Int = ir.PrefetchToWrite
	}
	w.Insert(ir.Prefetch, ir.Void, attrs, address)
}
