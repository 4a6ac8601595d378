// Package specpre computes a value on cold paths that may not need it, so that
// hot ones need not repeat it. It follows Bodík, Gupta and Soffa, "Complete
// Removal of Redundant Expressions", sections 3.2 and 3.3:
//
//	for (...) { if (often) use(a * b); else if (rarely) a = next(); }
//	=>   t = a * b; for (...) { if (often) use(t); else if (rarely) a = next(), t = a * b; }
//
// Legality: the operation has no effect and cannot trap.
//
// Profitability: the places are a minimum cut between those that lack the value
// and those that use it, where each place weighs its frequency times its
// thrifty price. Of the minimum cuts it takes the latest. If a hot path that
// neither has nor needs the value spoils the cut, that path gets its own copy.
package specpre

import (
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass may split edges, and copies blocks except when optimizing for size.
var Pass = pass.Def{Name: "specpre", Run: run}

type speculator struct {
	budget int // the instructions that peeling may still add
}

func run(c *pass.Context, f *ir.Func) {
	if len(f.Blocks) == 1 {
		return
	}
	o, s := valueflow.New(c), &speculator{valueflow.GrowthBudget(c) / 2}
	// Estimates are too rough to bet on for a single cycle.
	isCounted := f.Sym.Runs > 0
	o.Wants = func(g *valueflow.Graph) bool { return !g.Traps && (isCounted || !g.IsCheap()) }
	o.Each(valueflow.Whole, s.improve)
	if o.Each(valueflow.Stepped, s.improve) || isCounted {
		o.Each(valueflow.Plain, s.improve)
	}
}

func (s *speculator) improve(g *valueflow.Graph) bool {
	peeled := s.peel(g)
	if peeled {
		g = g.Rebuild()
	}
	policy := valueflow.Policy{Speculative: true, Remark: "done ahead of need, in places that cost less"}
	return g != nil && g.Move(cheapest(g, valueflow.Arc{}, 1), policy) || peeled
}

// cheapest returns the placement that takes the fewest cycles, supposing that
// the arc cooled runs only for a share of its times.
func cheapest(g *valueflow.Graph, cooled valueflow.Arc, share float64) valueflow.Placement {
	net := newNetwork(len(g.Nodes))
	for _, n := range g.Nodes {
		if n.IsUse {
			net.connect(n.ID, net.sink, infinite)
		}
		switch {
		case n.Available:
		case n.At == nil && len(n.Preds) == 0:
			net.connect(net.source, n.ID, infinite)
		case len(n.Preds) == 0:
			net.connect(net.source, n.ID, capacity(g.CyclesAt(n)))
		case n.At != nil:
			net.connect(n.Preds[0].ID, n.ID, capacity(g.CyclesAt(n)))
		default:
			for i, p := range n.Preds {
				a := valueflow.Arc{To: n, Index: i}
				cycles := g.CyclesOn(a)
				if a == cooled {
					cycles *= share
				}
				net.connect(p.ID, n.ID, capacity(cycles))
			}
		}
	}
	held := net.sinkSide()
	g.Spend(net.work)
	return held
}
