package specpre

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxPeeled = 4 // blocks in a path
	// minSpared is the share of an entry's runs that a peeled path must take past all uses.
	minSpared = 0.6
)

// peel copies the hottest path that enters a region without the value and leaves
// it without needing it, if speculation then gains enough. It reports whether it did.
func (s *speculator) peel(g *valueflow.Graph) bool {
	entry := hottestEntry(g)
	if entry.To == nil || s.budget <= 0 {
		return false
	}
	path, turns, spared := likelyPath(g, entry.To)
	if spared < minSpared {
		return false
	}
	plan := g.NewRestructuring()
	from, turn := plan.Original(entry.From().Block), entry.Succ()
	for i, b := range path {
		from.Succs[turn] = plan.Copy(b)
		from, turn = from.Succs[turn], turns[i]
	}
	gain := g.Gain(cheapest(g, entry, 1-spared), entry, 1-spared) - g.Gain(cheapest(g, entry, 1), entry, 1)
	if plan.Growth > s.budget || !plan.Pays(gain) || !g.Step() {
		return false
	}
	use := g.Uses[len(g.Uses)-1].At
	g.Applied(use.Pos, "a hot path that does not need this %s got its own copy, so that the others can do it ahead of need", valueflow.Noun(use))
	s.budget -= plan.Growth
	plan.Apply()
	return true
}

// hottestEntry returns the arc that most often enters, without the value, a block that prevents motion.
func hottestEntry(g *valueflow.Graph) (best valueflow.Arc) {
	for _, n := range g.Nodes {
		for i, p := range n.Preds {
			a := valueflow.Arc{To: n, Index: i}
			if n.At == nil && n.Prevents() && !p.MayBeAvailable && (best.To == nil || g.Frequency(a) > g.Frequency(best)) {
				best = a
			}
		}
	}
	return best
}

// likelyPath follows the likeliest successors from the start n until no use lies
// ahead. It returns the blocks, the successor taken from each, and the chance
// of going all the way, which is 0 if there is no such path.
func likelyPath(g *valueflow.Graph, n *valueflow.Node) (path []*ir.Block, turns []int, chance float64) {
	freq, loops := g.Frequencies(), g.Func.Loops()
	for chance = 1; n.Prevents() && len(n.Succs) == 1 && !n.Succs[0].To.IsUse && len(path) < maxPeeled; {
		b, turn := n.Block, 0
		if loops.Irreducible || match.LoopAt(b) != nil {
			break
		}
		if len(b.Succs) > 1 {
			for i := range b.Succs {
				if freq.Probability(b, i) > freq.Probability(b, turn) {
					turn = i
				}
			}
			chance *= freq.Probability(b, turn)
		}
		path, turns = append(path, b), append(turns, turn)
		onward := n.Succs[0].To.Succs
		next := slices.IndexFunc(onward, func(a valueflow.Arc) bool { return a.Succ() == turn })
		if next < 0 {
			return path, turns, chance
		}
		n = onward[next].To
	}
	return nil, nil, 0
}
