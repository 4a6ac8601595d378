// Package fuse joins neighbouring loops that have the same number of trips:
//
//	for (i...) t[i] = f(a[i]);  for (i...) b[i] = g(t[i]);   =>   one loop
//
// gvn then passes t[i] in a register, and dse removes a local array that only carried it.
//
// Legality: no trip of a later loop may depend on a later trip of an earlier
// one, or on a result of it. What lay between the loops moves before them, or
// after them if it needs such a result.
//
// Profitability: the loops must share data, and save more accesses than they spill.
package fuse

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass joins one level of loops each time that it runs. It needs sroa and gvn after it.
var Pass = pass.Def{Name: "fuse", Run: run}

const mostLoops = 8

// A group is loops that will become one.
type group struct {
	tree.Plan
	refs []*tree.Ref
	need reuse.Need
	late map[*ir.Value]bool // the values of After
}

func run(c *pass.Context, f *ir.Func) {
	if len(f.Loops().All) < 2 {
		return
	}
	s := tree.NewSurvey(c, f)
	if s == nil {
		return
	}
	s.Visit(func(l *ir.Loop) {
		g := &group{late: map[*ir.Value]bool{}}
		for between, next := s.Path(l); next != nil && len(g.Nests) < mostLoops; between, next = s.Path(next) {
			if len(g.Nests) == 0 && !g.start(s, l) {
				return
			}
			n, why := s.Lift(next)
			if n != nil {
				why = g.join(n, between)
			}
			if why != "" {
				c.Missed(next.Latch().Terminator().Pos, "loop not fused with the one before: %s", why)
				break
			}
		}
		if len(g.Nests) > 1 {
			g.Remark, g.Write = fmt.Sprintf("%d loops fused", len(g.Nests)), g.write
			s.Adopt(g.Plan)
		}
	})
	s.Finish()
}

func (g *group) start(s *tree.Survey, l *ir.Loop) bool {
	n, _ := s.Lift(l)
	if n == nil || n.Ragged {
		return false
	}
	g.Nests, g.refs, g.need = []*tree.Nest{n}, n.Root.Refs(), reuse.NeedOf(n, n.Root, n.Root.Body)
	return true
}

// join adds a nest, unless there is an objection.
func (g *group) join(n *tree.Nest, between []*tree.Item) tree.Objection {
	first, refs := g.Nests[0], n.Root.Refs()
	if n.Ragged || !sameTrips(&first.Root.Extent, &n.Root.Extent) {
		return "their numbers of trips differ"
	}
	shared := g.shared(refs)
	if len(first.Root.Inner) > 0 != (len(n.Root.Inner) > 0) || shared == 0 {
		return "they share no data"
	}
	need := g.need.With(reuse.NeedOf(n, n.Root, n.Root.Body))
	if len(n.Root.Inner) == 0 && g.spills(need) > g.spills(g.need)+shared+1 { // each shared access pays for a spill, and so does the loop's test
		return "together they need more registers than there are"
	}
	before, after, ok := g.sort(between)
	if !ok {
		return "the code between them cannot move"
	}
	for _, b := range n.Root.Blocks {
		for v := range b.Values() {
			if slices.ContainsFunc(v.Args, g.isLate) {
				return "it needs a result of that loop"
			}
		}
	}
	if !first.Trial(func() bool { return !first.AnyDepends(g.refs, refs, dependence.Order{}.AtMost(0, -1)) }) {
		return tree.Reordered
	}
	g.Nests, g.refs, g.need = append(g.Nests, n), append(g.refs, refs...), need
	g.Before, g.After = append(g.Before, before...), append(g.After, after...)
	return ""
}

// spills leaves out the pointers into local arrays, which will go with the arrays.
func (g *group) spills(need reuse.Need) int {
	need.Streams = slices.DeleteFunc(slices.Clone(need.Streams), func(r *tree.Ref) bool { return r.Start.Base.Op == ir.SlotAddr })
	return need.Spills(g.Nests[0].Cost)
}

func sameTrips(a, b *induction.Exit) bool {
	return a.Distance.Equal(b.Distance) && a.Divisor == b.Divisor && a.Guarded == b.Guarded &&
		(!a.Guarded || a.Stay == b.Stay && a.Tested.Start.Equal(b.Tested.Start) && a.Limit.Equal(b.Limit))
}

// shared counts the refs that go along with one of the group's.
func (g *group) shared(refs []*tree.Ref) (count int) {
	for _, a := range refs {
		if a.Affine && a.Moves(0) && slices.ContainsFunc(g.refs, func(b *tree.Ref) bool { return b.Affine && a.Parallel(&b.Linear) }) {
			count++
		}
	}
	return count
}

// isLate reports whether v is not known until the group's loop has run.
func (g *group) isLate(v *ir.Value) bool {
	return g.late[v] || slices.ContainsFunc(g.Nests, func(n *tree.Nest) bool { return !n.Root.Invariant(v) })
}

// sort divides the code between two loops.
func (g *group) sort(between []*tree.Item) (before, after []*tree.Item, ok bool) {
	first := g.Nests[0]
	for _, it := range between {
		v := it.Value
		late := slices.ContainsFunc(first.Inputs(it), g.isLate)
		changes := func(r *tree.Ref) bool {
			return r.Writes() && first.Alias.MayOverlap(r.Object(), dependence.ObjectOf(v))
		}
		switch {
		case it.Kind == tree.Same, v.CanSpeculate(), v.Op == ir.Prefetch:
		case v.Op != ir.Load || v.Mem.Volatile || late || slices.ContainsFunc(g.refs, changes):
			return nil, nil, false
		}
		if g.late[v] = late; late {
			after = append(after, it)
		} else {
			before = append(before, it)
		}
	}
	return before, after, true
}

func (g *group) write(w *tree.Writer) {
	var trips []*tree.Trip
	for _, n := range g.Nests {
		trips = append(trips, w.Begin(n))
	}
	w.Repeat(w.Trips(g.Nests[0].Root), func(x induction.Form) {
		for i, n := range g.Nests {
			trips[i].Bind(n.Root, x)
			trips[i].Run(n.Root.Body...)
		}
	})
}
