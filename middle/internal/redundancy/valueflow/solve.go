package valueflow

import "slices"

// settle solves an equation for one fact about each node. If the facts start
// true it finds the greatest solution, and otherwise the least.
func (g *Graph) settle(start bool, fact func(*Node) *bool, holds func(*Node) bool) {
	for _, n := range g.Nodes {
		*fact(n) = start
	}
	for work := slices.Clone(g.Nodes); len(work) > 0; {
		n := work[len(work)-1]
		work = work[:len(work)-1]
		if *fact(n) == start && holds(n) != start {
			*fact(n) = !start
			work = append(work, n.Preds...)
			for _, a := range n.Succs {
				work = append(work, a.To)
			}
		}
	}
}

func (g *Graph) solve() {
	g.settle(true, func(n *Node) *bool { return &n.Available }, func(n *Node) bool {
		return n.Source != nil || len(n.Preds) > 0 && !slices.ContainsFunc(n.Preds, func(p *Node) bool { return !p.Available })
	})
	g.settle(false, func(n *Node) *bool { return &n.MayBeAvailable }, func(n *Node) bool {
		return n.Source != nil || slices.ContainsFunc(n.Preds, func(p *Node) bool { return p.MayBeAvailable })
	})
	// The least solution keeps a trap from crossing a loop, which may never end.
	g.settle(!g.Traps, func(n *Node) *bool { return &n.Anticipated }, isAnticipated)
}

func isAnticipated(n *Node) bool {
	switch {
	case n.IsUse:
		return true
	case n.At == nil:
		return slices.ContainsFunc(n.Succs, func(a Arc) bool { return a.To.Anticipated && !a.To.guarded })
	case len(n.Succs) < max(len(n.Block.Succs), 1):
		return false
	}
	covered := make([]bool, len(n.Block.Succs))
	for _, a := range n.Succs {
		covered[a.Succ()] = covered[a.Succ()] || a.To.Anticipated
	}
	return !slices.Contains(covered, false)
}

// A Placement says, by ID, at which nodes the value is held.
type Placement []bool

// Latest places the computations as early as is safe, which leaves each path
// the fewest, and then delays them as far as that stays so. A computation is
// not delayed from one node to the next if mayDelay, unless nil, objects.
func (g *Graph) Latest(mayDelay func(from, to *Node) bool) Placement {
	isSafe := func(n *Node) bool { return n.Anticipated || n.Available }
	delayed := make([]bool, len(g.Nodes))
	g.settle(true, func(n *Node) *bool { return &delayed[n.ID] }, func(n *Node) bool {
		return n.Anticipated && !n.Available && !slices.ContainsFunc(n.Preds, func(p *Node) bool {
			return isSafe(p) && !delayed[p.ID] || n.At == nil && mayDelay != nil && !mayDelay(p, n)
		})
	})
	held := make(Placement, len(g.Nodes))
	for _, n := range g.Nodes {
		held[n.ID] = isSafe(n) && !delayed[n.ID]
	}
	return held
}

// Prevents reports whether n stops code motion: the value is available on some
// paths only, and needed on some only.
func (n *Node) Prevents() bool { return n.MayBeAvailable && !n.Available && !n.Anticipated }
