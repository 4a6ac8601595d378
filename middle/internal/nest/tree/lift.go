package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	mostValues = 400
	mostRefs   = 48
)

// An Objection says why a nest is left alone. The empty one is none.
type Objection string

// A lifter builds the tree of one nest.
type lifter struct {
	*Survey
	*Nest
	root    *ir.Loop
	segment int
	pending []guard // those that vary, and wait for their loop
}

// Lift describes the nest at l.
func (s *Survey) Lift(l *ir.Loop) (*Nest, Objection) {
	n := &Nest{
		Tester: &dependence.Tester{Alias: s.Alias}, Cost: s.c.Cost, Pos: l.Latch().Terminator().Pos,
		preheader: l.Preheader(), latch: l.Latch(), refs: map[*ir.Value]*Ref{},
	}
	why := n.admit(l)
	if why != "" {
		return nil, why
	}
	n.reductions = findReductions(l)
	b := &lifter{Survey: s, Nest: n, root: l}
	if n.Root, why = b.loop(l, nil); why != "" {
		return nil, why
	}
	n.exit = n.Root.Extent.To()
	var refs []*dependence.Ref
	for _, r := range n.Root.Refs() {
		refs = append(refs, r.Ref)
	}
	dependence.Settle(refs)
	return n, ""
}

// admit looks at the values one by one.
func (n *Nest) admit(l *ir.Loop) Objection {
	refs := 0
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.Op == ir.Load || v.Op == ir.Store {
				refs++
			} else if v.Op != ir.Phi && v.Op != ir.Prefetch && !v.Op.IsTerminator() && !v.IsPure() {
				return "it makes a call, or copies a whole object"
			}
			if v.Mem.Volatile {
				return "it has a volatile access"
			}
			if n.Size++; n.Size > mostValues || refs > mostRefs {
				return "it is too large to analyze"
			}
			if slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return l.Invariant(u.User) }) {
				n.results = append(n.results, v)
			}
		}
	}
	return ""
}

func (b *lifter) loop(l *ir.Loop, outer *dependence.Loop) (*Loop, Objection) {
	loop := &Loop{Loop: dependence.NewLoop(b.iv, l, outer)}
	if loop.Loop == nil || !b.takeGuards(loop) {
		return nil, "the trips of a loop cannot be counted beforehand"
	}
	for phi := range l.Header.Phis() {
		first := phi.Args[l.EntryIndex()]
		if b.IsReduction(phi) {
			continue
		}
		if x, ok := b.iv.In(l, phi); ok && x.Step.Invariant(b.root) {
			loop.steppers = append(loop.steppers, stepper{phi, first, x.Step})
		} else {
			loop.Carried = append(loop.Carried, Carried{phi, first, phi.Args[l.LatchIndex()]})
		}
	}
	b.segment++
	if why := b.body(loop); why != "" {
		return nil, why
	}
	b.segment++
	b.addScalars(loop)
	b.markFree(loop)
	return loop, ""
}

// body follows the blocks that every trip passes.
func (b *lifter) body(l *Loop) Objection {
	for at := l.Header; ; {
		for v := at.FirstAfterPhis(); !v.Op.IsTerminator(); v = v.Next() {
			l.Body = append(l.Body, &Item{Kind: Compute, Value: v, Refs: b.describe(l, false, v)})
		}
		if at == l.Latch() {
			return ""
		}
		edge := at.Succs[0]
		if len(at.Succs) > 1 {
			blocks := b.branches(l, at)
			if !slices.ContainsFunc(blocks, func(x *ir.Block) bool { return b.loops.Of(x) != l.Loop.Loop }) {
				it := &Item{Kind: Branches, Blocks: blocks}
				it.Refs = b.describe(l, true, it.Values()...)
				l.Body, at = append(l.Body, it), blocks[len(blocks)-1]
				continue
			}
			taken, ok := b.assumeGuard(at, blocks[len(blocks)-1])
			if !ok {
				return "an inner loop lies under a condition"
			}
			edge = at.Succs[taken]
		}
		if child := b.loops.Of(edge.Block); child != l.Loop.Loop {
			inner, why := b.loop(child, l.Loop)
			if why != "" {
				return why
			}
			l.Inner, l.Body = append(l.Inner, inner), append(l.Body, &Item{Kind: Repeat, Loop: inner, Refs: inner.Refs()})
			edge = inner.Extent.From.Succs[inner.Extent.Succ]
		}
		at = edge.Block
		for phi := range at.Phis() {
			l.Body = append(l.Body, &Item{Kind: Same, Value: phi, From: phi.Args[edge.Index]})
		}
	}
}

// branches returns the blocks from a fork to the first at which all its paths meet again.
func (b *lifter) branches(l *Loop, fork *ir.Block) []*ir.Block {
	var blocks []*ir.Block
	dom := fork.Func.Dominators()
	for open := []*ir.Block{fork}; ; {
		next := open[0]
		if blocks, open = append(blocks, next), open[1:]; len(open) == 0 && next != fork {
			return blocks
		}
		for _, e := range next.Succs {
			if dom.Rank(e.Block) > dom.Rank(next) && l.Contains(e.Block) && !slices.Contains(open, e.Block) {
				open = append(open, e.Block)
			}
		}
		slices.SortFunc(open, func(x, y *ir.Block) int { return dom.Rank(x) - dom.Rank(y) })
	}
}

func (b *lifter) describe(l *Loop, conditional bool, values ...*ir.Value) (refs []*Ref) {
	for _, v := range values {
		if v.Op == ir.Load || v.Op == ir.Store {
			b.refs[v] = &Ref{dependence.NewRef(l.Loop, v, conditional), b.segment}
			refs = append(refs, b.refs[v])
		}
	}
	return refs
}

// addScalars adds the items for values that outlive a trip. Each is fetched as late as can be.
func (b *lifter) addScalars(l *Loop) {
	for _, c := range l.Carried {
		l.Body = append(l.Body, &Item{Kind: Pass, Value: c.Phi, From: c.Next})
	}
	for _, v := range b.results {
		if l.Level == 0 && !b.IsReduction(v) {
			l.Body = append(l.Body, &Item{Kind: Keep, Value: v})
		}
	}
	for _, c := range l.Carried {
		i := slices.IndexFunc(l.Body, func(it *Item) bool { return it.Kind == Pass || slices.Contains(b.Inputs(it), c.Phi) })
		l.Body = slices.Insert(l.Body, i, &Item{Kind: Fetch, Value: c.Phi})
	}
}

func (b *lifter) markFree(l *Loop) {
	free := map[*ir.Value]bool{}
	for _, s := range l.steppers {
		free[s.phi] = true
	}
	bound := func(v *ir.Value) bool { return !free[v] && !l.Invariant(v) }
	for _, it := range l.Body {
		if (it.Kind == Same || it.Kind == Compute && it.Value.CanSpeculate()) && !b.IsReduction(it.Value) && !slices.ContainsFunc(b.Inputs(it), bound) {
			it.Free, free[it.Value] = true, true
		}
	}
}
