package allocator

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A painter chooses colours.
type painter struct {
	*graph
	opened  mir.RegSet // the saved registers that cost nothing more to use
	spilled []mir.Reg
}

// colour gives the nodes registers, last first, and returns those that get none.
func (g *graph) colour(stack []mir.Reg) []mir.Reg {
	p := &painter{graph: g}
	for _, r := range slices.Backward(stack) {
		p.paint(r)
	}
	// A node that lost may fit where another has been evicted since.
	spilled := slices.DeleteFunc(p.spilled, p.tryPaint)
	if len(spilled) == 0 && g.optimizing {
		p.mendMoves()
	}
	return spilled
}

// free returns the colours that r could have now.
func (g *graph) free(r mir.Reg) mir.RegSet {
	free := g.nodes[r].allowed
	for _, t := range g.nodes[r].neighbours {
		free &^= 1 << g.nodes[t].colour
	}
	return free
}

func (p *painter) tryPaint(r mir.Reg) bool {
	free := p.free(r)
	if free != 0 {
		p.set(r, p.choose(r, free))
	}
	return free != 0
}

func (p *painter) set(r, colour mir.Reg) {
	p.nodes[r].colour = colour
	p.opened |= mir.SetOf(colour)
}

// paint colours r. If no colour is free, it takes one from neighbours that can
// move to another or are cheaper to spill.
func (p *painter) paint(r mir.Reg) {
	if p.tryPaint(r) {
		return
	}
	n := &p.nodes[r]
	var price [mir.FirstVirtual]float64
	for _, t := range n.neighbours {
		other := &p.nodes[t]
		if !n.allowed.Has(other.colour) {
			continue
		}
		if len(n.neighbours)+len(other.neighbours) > longestScan || p.free(t)&^mir.SetOf(other.colour) == 0 {
			price[other.colour] += max(other.cost, 0)
		}
	}
	best := n.allowed.First()
	for c := range n.allowed.All() {
		if price[c] < price[best] {
			best = c
		}
	}
	if best == mir.NoReg || price[best] >= n.cost {
		if n.cost >= unspillable {
			panic(fmt.Sprintf("an instruction needs more registers than there are, for %s", p.m.Name(r)))
		}
		p.spilled = append(p.spilled, r)
		return
	}
	var evicted []mir.Reg
	for _, t := range n.neighbours {
		if p.nodes[t].colour == best {
			p.nodes[t].colour = mir.NoReg
			evicted = append(evicted, t)
		}
	}
	p.set(r, best)
	for _, t := range evicted {
		if p.nodes[t].cost >= unspillable {
			p.paint(t)
		} else if !p.tryPaint(t) {
			p.spilled = append(p.spilled, t)
		}
	}
}

// A tally holds the gain from each colour.
type tally [mir.FirstVirtual]float64

// addWishes adds, scaled, what r gains from each colour as things stand.
func (g *graph) addWishes(gains *tally, r mir.Reg, scale float64) {
	n := &g.nodes[r]
	for _, h := range n.hints {
		if n.allowed.Has(h.reg) {
			gains[h.reg] += scale * h.gain
		}
	}
	for _, i := range n.moves[:min(len(n.moves), 64)] {
		m := &g.moves[i]
		if t := g.partner(r, m); t != r && n.allowed.Has(g.nodes[t].colour) && !g.edges.has(r, t) {
			gains[g.nodes[t].colour] += scale * m.gain
		}
	}
}

// choose returns the best of the free colours: the one that saves the most
// copies, for r now and for the nodes around it later.
func (p *painter) choose(r mir.Reg, free mir.RegSet) mir.Reg {
	if free.Len() == 1 {
		return free.First()
	}
	var gains tally
	p.addWishes(&gains, r, 1)
	if p.optimizing {
		p.lookAhead(&gains, r, free)
	}
	for c := range (free & p.m.Saved &^ p.opened).All() {
		gains[c] -= p.saveCost(c)
	}
	best := mir.NoReg
	for _, c := range p.m.Order {
		if free.Has(c) && (best == mir.NoReg || gains[c] > gains[best]) {
			best = c
		}
	}
	return best
}

func (p *painter) lookAhead(gains *tally, r mir.Reg, free mir.RegSet) {
	n := &p.nodes[r]
	for _, i := range n.moves[:min(len(n.moves), 16)] {
		m := &p.moves[i]
		t := p.partner(r, m)
		other := &p.nodes[t]
		if t == r || other.colour != mir.NoReg || len(other.neighbours) > longestScan || p.edges.has(r, t) {
			continue
		}
		var wishes tally
		p.addWishes(&wishes, t, 1)
		for c := range (free & p.free(t)).All() {
			gains[c] += m.gain/2 + min(wishes[c], m.gain)/4
		}
	}
	for _, t := range n.neighbours[:min(len(n.neighbours), longestScan)] {
		if other := &p.nodes[t]; other.colour == mir.NoReg && other.mergedInto == mir.NoReg {
			p.addWishes(gains, t, -0.6)
		}
	}
}

// saveCost returns the price of saving r. A spare register goes through another on both ways.
func (a *allocator) saveCost(r mir.Reg) float64 {
	cycles := a.m.SaveCost
	if a.spare.Has(r) {
		cycles += 2
	}
	return float64(cycles) * a.weight(a.f.Blocks[0])
}

// mendMoves recolours the nodes that would save copies with another free colour.
func (p *painter) mendMoves() {
	for _, r := range p.present {
		n := &p.nodes[r]
		if n.colour == mir.NoReg || len(n.moves)+len(n.hints) == 0 {
			continue
		}
		var gains tally
		p.addWishes(&gains, r, 1)
		for c := range (p.free(r) &^ (p.m.Saved &^ p.opened)).All() {
			if gains[c] > gains[n.colour] {
				p.set(r, c)
			}
		}
	}
}

// notWorthSaving returns the nodes in saved registers that are cheaper to spill
// than those registers are to save.
func (g *graph) notWorthSaving() []mir.Reg {
	var worth tally
	for _, r := range g.present {
		worth[g.nodes[r].colour] += max(g.nodes[r].cost, 0)
	}
	var spilled []mir.Reg
	for _, r := range g.present {
		n := &g.nodes[r]
		// A frame has a price too, so memory must win clearly.
		margin := 2.0
		if g.recipes[r] != nil || g.spare.Has(n.colour) {
			margin = 1
		}
		if g.m.Saved.Has(n.colour) && margin*worth[n.colour] < g.saveCost(n.colour) {
			spilled = append(spilled, r)
		}
	}
	return spilled
}
