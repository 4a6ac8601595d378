package valueflow

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// minGain is the share of the cycles removed that must be left as gain.
const minGain = 0.05

// A Policy says how a pass wants its placement judged and described.
type Policy struct {
	// Speculative allows some paths to get slower.
	Speculative bool
	// Remark follows the name of an operation that has been improved.
	Remark string
}

// A move is a connected part of a placement, which stands or falls as one.
type move struct {
	uses    []*Node // that change
	held    []*Node
	atNodes []*Node // where the value is computed
	onArcs  []Arc   // likewise
}

// moves returns the parts of the placement that some use needs.
func (g *Graph) moves(held Placement) []*move {
	isHeld := func(n *Node) bool { return held[n.ID] || n.Available }
	isFed := func(n *Node) bool { return n.Source != nil || len(n.Preds) > 0 && isHeld(n.Preds[0]) }
	parts, needed := newSets(len(g.Nodes)), make([]bool, len(g.Nodes))
	var all []*Node
	need := func(n, by *Node) {
		if n == nil {
			return
		}
		if parts.unite(int32(n.ID), int32(by.ID)); !needed[n.ID] {
			needed[n.ID], all = true, append(all, n)
		}
	}
	for _, use := range g.Uses {
		if isFed(use) || use.recipe.base != nil {
			need(use, use)
		}
	}
	for i := 0; i < len(all); i++ {
		n := all[i]
		if n.At != nil && !isFed(n) {
			need(n.recipe.base, n)
			continue
		}
		for _, p := range n.Preds {
			if isHeld(p) {
				need(p, n)
			} else {
				need(p.recipe.base, n)
			}
		}
	}
	var moves []*move
	byPart := map[int32]*move{}
	for _, n := range all {
		m := byPart[parts.find(int32(n.ID))]
		if m == nil {
			m = &move{}
			byPart[parts.find(int32(n.ID))], moves = m, append(moves, m)
		}
		if m.held = append(m.held, n); n.IsUse {
			m.uses = append(m.uses, n)
		}
		if n.At != nil && !isFed(n) {
			m.atNodes = append(m.atNodes, n)
		}
		for i, p := range n.Preds {
			if n.At == nil && !isHeld(p) {
				m.onArcs = append(m.onArcs, Arc{n, i})
			}
		}
	}
	return moves
}

// Move carries out the parts of a placement that pay, and reports whether any did.
//
// A part pays if the cycles that it removes, weighed by frequency, exceed those
// that it adds: for computations, for jumps to the blocks that hold them, and,
// where no register is free, for keeping the value in memory. When optimizing
// for size, it must add fewer computations than it removes.
func (g *Graph) Move(held Placement, policy Policy) bool {
	var chosen []*move
	for _, m := range g.moves(held) {
		first := m.uses[0].At
		if why := g.objection(m, policy); why != "" {
			if slices.ContainsFunc(m.held, func(n *Node) bool { return n.Source != nil }) { // or else nothing was repeated
				g.Missed(first.Pos, "%s left in place: %s", Noun(first), why)
			}
		} else if g.Step() {
			for _, use := range m.uses {
				g.Applied(use.At.Pos, "%s %s", Noun(use.At), policy.Remark)
			}
			g.reserve(m.held)
			chosen = append(chosen, m)
		}
	}
	if len(chosen) > 0 {
		g.rewrite(chosen)
	}
	return len(chosen) > 0
}

func (g *Graph) objection(m *move, policy Policy) string {
	if !policy.Speculative && g.slowsSomePath(m) {
		return "its operands would have to be computed again"
	}
	if g.Unlimited {
		return ""
	}
	if g.Goal == pass.Size && g.growth(m) >= 0 {
		return "moving it would not make the code smaller"
	}
	removed, added := g.cycles(m)
	if removed-added <= minGain*removed {
		return "moving it would cost as much as it saves"
	}
	if !g.Fits(m.held) && (g.Goal == pass.Size || removed-added-g.spills(m) <= minGain*removed) {
		return "no register is free to hold its value"
	}
	return ""
}

// slowsSomePath reports whether a new computation may cost more than the use that it stands for.
func (g *Graph) slowsSomePath(m *move) bool {
	least := math.MaxInt
	for _, use := range m.uses {
		least = min(least, g.Saving(use))
	}
	isDearer := func(n *Node) bool {
		if n.IsUse || n.Term.atom != nil {
			return false
		}
		price := n.Price()
		if t := n.Term; n.recipe.base == nil && t.op == ir.Mul && g.model.Args[1].Op != ir.Const {
			// That a constant factor makes it cheaper is only a forecast.
			price += g.Cost.Operation(t.op, t.typ) - g.priceOfOperation(t.op, t.typ, t.typ, t.parts[1].atom)
		}
		return price > least
	}
	return slices.ContainsFunc(m.atNodes, isDearer) || slices.ContainsFunc(m.onArcs, func(a Arc) bool { return isDearer(a.From()) })
}

// growth estimates the instructions that m adds.
func (g *Graph) growth(m *move) int {
	total := len(m.atNodes) - len(m.uses)
	for _, a := range m.onArcs {
		if total++; g.detour(a) > 0 {
			total++
		}
	}
	return total
}

// cycles returns what m removes and adds for each call of the function.
func (g *Graph) cycles(m *move) (removed, added float64) {
	freq := g.Frequencies()
	for _, use := range m.uses {
		removed += freq.Of(use.Block) * float64(g.Saving(use))
	}
	for _, n := range m.atNodes {
		added += g.CyclesAt(n)
	}
	for _, a := range m.onArcs {
		added += g.CyclesOn(a)
	}
	for _, n := range m.held {
		for i, p := range n.Preds {
			// A value that is carried to the next trip makes way for its successor by a copy.
			if a := (Arc{n, i}); n.At == nil && p.trail.ahead && p.Available && g.model.Op == ir.Load && g.dom.Rank(p.Block) >= g.dom.Rank(n.Block) {
				added += g.Frequency(a) * float64(g.Cost.Words(n.Term.typ))
			}
		}
	}
	return removed, added
}

// Gain returns the cycles that the paying parts of a placement would save, if
// the computation on one arc ran only for a share of the times.
func (g *Graph) Gain(held Placement, arc Arc, share float64) (gain float64) {
	for _, m := range g.moves(held) {
		removed, added := g.cycles(m)
		if slices.Contains(m.onArcs, arc) {
			added -= (1 - share) * g.CyclesOn(arc)
		}
		if !g.Fits(m.held) {
			added += g.spills(m)
		}
		gain += max(removed-added, 0)
	}
	return gain
}

// spills returns the cycles that keeping the value of m in memory takes.
func (g *Graph) spills(m *move) float64 {
	freq := g.Frequencies()
	var loads, stores float64
	for _, n := range m.held {
		switch {
		case n.IsUse:
			loads += freq.Of(n.Block)
		case n.Source != nil && n.Source.Op != ir.Store && !slices.ContainsFunc(m.uses, func(use *Node) bool { return use.At == n.Source }):
			stores += freq.Of(n.Block)
		}
	}
	for _, n := range m.atNodes {
		stores += freq.Of(n.Block)
	}
	for _, a := range m.onArcs {
		stores += g.Frequency(a)
	}
	return (loads*float64(g.Cost.Load) + stores*float64(g.Cost.Store)) * float64(g.Cost.Words(g.model.Type))
}

// Frequency returns how often a is followed, for each call of the function.
func (g *Graph) Frequency(a Arc) float64 {
	if a.To.At != nil {
		return g.Frequencies().Of(a.To.Block)
	}
	return g.Frequencies().Edge(a.From().Block, a.Succ())
}

// CyclesAt returns what computing the value at n takes, for each call of the function.
func (g *Graph) CyclesAt(n *Node) float64 {
	return g.Frequencies().Of(n.Block) * float64(n.Price()+g.carrying(n))
}

// CyclesOn is like CyclesAt, for an arc to the start of a block.
func (g *Graph) CyclesOn(a Arc) float64 {
	return g.Frequency(a) * float64(a.From().Price()+g.carrying(a.From())+g.detour(a))
}

// carrying discourages computing the next trip's value in full, which only
// spares the first trip and takes a register in all.
func (g *Graph) carrying(n *Node) int {
	if n.trail.ahead && n.recipe.base == nil {
		return 1
	}
	return 0
}

// detour returns the cycles of the jump that a block on the edge of a needs.
func (g *Graph) detour(a Arc) int {
	if len(a.From().Block.Succs) == 1 || len(a.To.Preds) == 1 {
		return 0
	}
	for phi := range a.To.Block.Phis() {
		if phi.Args[a.Index].Op == ir.Const {
			return 0 // the edge gets a block anyway
		}
	}
	return g.Cost.Branch
}
