// Package domain finds the iterations on which each block of a loop nest runs,
// as a union of polytopes, and so how often it runs.
//
// The coordinates are the loops' counters, which start at 0 and rise by 1
// whatever the source says. Bounds that are known only at run time are
// parameters. Counts guide choices and prove nothing: they assume that calls
// return, and that parameters are too small to make anything wrap.
package domain

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxDepth  = 8  // loops in a nest, from the outermost to the innermost
	maxPieces = 24 // polytopes in a domain
	// The steps that counting may take in one nest.
	baseBudget, budgetPerBlock = 1500, 30
)

// A Nest is a loop whose trips can be counted, with the loops inside it whose
// bounds are affine in the counters. Its counts are for one entry into Root.
type Nest struct {
	Root   *ir.Loop
	Blocks []*ir.Block // in reverse postorder, after the preheader
	// Exhausted says that some count is missing because it would take too long.
	Exhausted bool

	forms     *induction.Analysis
	dom       *ir.DomTree
	loops     map[*ir.Loop]*loop
	places    map[*ir.Block]*place
	variables []variable
	samples   [numSamples]polytope.Point
	budget    polytope.Budget
}

// A region is a set of iterations.
type region struct {
	set   polytope.Set
	exact bool // otherwise it may hold too many
}

// A place is what is known about a block.
type place struct {
	path    region   // leaves out the bounds of the innermost loop
	edges   []region // likewise, by successor
	decided bool     // the iteration decides the way out
	exit    *exit    // if the block tests whether its loop ends
	like    *place   // one that runs on the same iterations, or itself
	domain  region
	count   *Count // nil until needed
}

// Nests returns the nests of f, each before those around it. The loops must be
// canonical. The answers stay right for as long as the flow graph does.
func Nests(f *ir.Func) []*Nest {
	loops := f.Loops()
	if len(loops.All) == 0 || loops.Irreducible {
		return nil
	}
	var nests []*Nest
	forms, taken := induction.New(f), map[*ir.Loop]bool{}
	for _, l := range slices.Backward(loops.All) {
		if taken[l] || l.Preheader() == nil {
			continue
		}
		n := &Nest{Root: l, forms: forms, dom: f.Dominators(), loops: map[*ir.Loop]*loop{}, places: map[*ir.Block]*place{}}
		once := region{polytope.Set{{}}, true}
		n.add(l.Preheader(), &place{path: once, domain: once})
		if n.enter(l, taken) {
			n.budget = polytope.Budget(baseBudget + budgetPerBlock*len(n.Blocks))
			nests = append(nests, n)
		}
	}
	slices.Reverse(nests)
	return nests
}

func (n *Nest) add(b *ir.Block, p *place) {
	if p.like == nil {
		p.like = p
	}
	n.Blocks, n.places[b] = append(n.Blocks, b), p
}

// enter adds l to the nest, unless its trips cannot be counted there.
func (n *Nest) enter(l *ir.Loop, taken map[*ir.Loop]bool) bool {
	entry := n.places[l.Preheader()]
	if entry == nil || !entry.domain.exact || l.Depth-n.Root.Depth >= maxDepth {
		return false
	}
	counted := n.countLoop(l, entry.domain.set)
	if counted == nil {
		return false
	}
	taken[l] = true
	loops, joins := l.Header.Func.Loops(), n.postdominators(l)
	for _, b := range l.Blocks {
		if inner := loops.Of(b); inner == l {
			n.visit(counted, b, joins)
		} else if inner.Header == b && inner.Parent == l {
			n.enter(inner, taken)
		}
	}
	return true
}

// visit finds the domains of b, which lies directly in l, and of its edges.
func (n *Nest) visit(l *loop, b *ir.Block, joins map[*ir.Block]*ir.Block) {
	p := &place{path: region{l.start, true}, exit: l.exitFrom(b)}
	if b != l.Header {
		above := n.dom.Parent(b)
		for b.Func.Loops().Of(above) != l.Loop {
			above = n.dom.Parent(above)
		}
		join := above
		for join != nil && n.dom.Rank(join) < n.dom.Rank(b) {
			join = joins[join]
		}
		q := n.places[above]
		if p.path = q.path; join != b {
			p.path = n.arrivals(l, b, q.path)
		} else if q.exit == nil {
			p.like, p.domain = q.like, q.domain
		}
	}
	if p.like == nil {
		p.domain = n.bounded(l, b, p.path)
	}
	n.add(b, p)
	n.leave(l, b, p)
}

// arrivals unites the edges into b. They are disjoint if all are exact, since
// an iteration takes one path. Failing that, b runs on some part of outer.
func (n *Nest) arrivals(l *loop, b *ir.Block, outer region) region {
	all := region{exact: true}
	for _, e := range b.Preds {
		from := n.places[e.Block]
		if from == nil || from.exit == nil && b.Func.Loops().Of(e.Block) != l.Loop {
			return region{set: outer.set}
		}
		edge := from.edges[e.Index]
		all = region{slices.Concat(all.set, edge.set), all.exact && edge.exact}
	}
	if len(all.set) > maxPieces || !all.exact && len(b.Preds) > 1 {
		return region{set: outer.set}
	}
	return all
}

// leave divides the iterations of b among its successors.
func (n *Nest) leave(l *loop, b *ir.Block, p *place) {
	p.edges = slices.Repeat([]region{p.path}, len(b.Succs))
	if p.exit != nil {
		p.edges[p.exit.Succ] = region{p.domain.set.Where(p.exit.stay.Negated()), p.domain.exact}
		return
	}
	ways := 0
	for _, e := range b.Succs {
		if l.Contains(e.Block) {
			ways++
		}
	}
	if ways == 1 {
		return
	}
	var sets []polytope.Set
	sets, p.decided = n.choices(b.Terminator(), p.path.set)
	for i := range p.edges {
		if p.edges[i].exact = p.decided && p.path.exact; p.decided {
			p.edges[i].set = sets[i]
		}
	}
}

// postdominators maps each block of l to the next one that is sure to run on the
// same trip, if that reaches the latch.
func (n *Nest) postdominators(l *ir.Loop) map[*ir.Block]*ir.Block {
	next := map[*ir.Block]*ir.Block{l.Latch(): nil}
	for _, b := range slices.Backward(l.Blocks) {
		var join *ir.Block
		for _, e := range b.Succs {
			other := e.Block
			if _, leadsOn := next[other]; !leadsOn {
				continue
			}
			for join != nil && join != other {
				if n.dom.Rank(join) < n.dom.Rank(other) {
					join = next[join]
				} else {
					other = next[other]
				}
			}
			join = other
		}
		if join != nil {
			next[b] = join
		}
	}
	return next
}
