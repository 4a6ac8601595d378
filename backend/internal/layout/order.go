package layout

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Order arranges the blocks so that control mostly falls through. It joins
// blocks into chains along the most frequent edges first, after Pettis and
// Hansen, "Profile Guided Code Positioning". Unless size matters most, a jump
// that is left may then give way to a copy of its target.
func Order(f *mir.Func, passes mir.Passes) {
	if len(f.Blocks) == 1 || !passes.Runs("layout", f.Source) {
		return
	}
	c := findChains(f, passes.ForSize())
	if !passes.ForSize() && copyTails(f, c.next) {
		c = findChains(f, false)
	}
	if reach := f.Machine.BranchReach; reach > 0 {
		f.Blocks = c.withinReach(reach)
	} else {
		f.Blocks = c.blocks()
	}
}

// The cycles of a jump or a taken branch, and of a branch that is not taken.
const (
	takenCost   = 3
	untakenCost = 1
)

// nearness is what it is worth to keep a path together where that saves no cycle.
const nearness = 0.05

// An edge could fall through.
type edge struct {
	from, to *mir.Block
	gain     float64 // the cycles saved if to follows from
}

// chains are runs of blocks that will follow each other. Its tables are indexed by block ID.
type chains struct {
	f          *mir.Func
	frequency  edgeFrequencies
	forSize    bool
	next, prev []*mir.Block
	otherEnd   []*mir.Block // of the first and the last block of a chain
	turns      int          // the blocks that rotations may still visit
}

func findChains(f *mir.Func, forSize bool) *chains {
	n := f.NumBlocks()
	c := &chains{
		f: f, frequency: findEdgeFrequencies(f), forSize: forSize, turns: 20 * n,
		next: make([]*mir.Block, n), prev: make([]*mir.Block, n), otherEnd: make([]*mir.Block, n),
	}
	var edges []edge
	for _, b := range f.Blocks {
		c.otherEnd[b.ID] = b
		for _, s := range b.Succs {
			if e := c.edge(b, s); e.gain > 0 {
				edges = append(edges, e)
			}
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.gain, a.gain) })
	for _, e := range edges {
		if c.isOpen(e) && c.otherEnd[e.from.ID] == e.to {
			c.rotate(e)
		} else {
			c.join(e)
		}
	}
	for _, e := range edges { // rotation may have opened some again
		c.join(e)
	}
	return c
}

// edge returns the edge between two blocks, with no gain if it cannot fall through.
func (c *chains) edge(from, to *mir.Block) edge {
	e := edge{from: from, to: to}
	// Saving a jump's bytes is worth a little, or everything.
	bytes := 1e-3 * c.f.Blocks[0].Freq
	if c.forSize {
		bytes = 1e7
	}
	switch last := from.Last(); {
	case to == c.f.Blocks[0]:
	case last.Op == mir.Jump:
		e.gain = takenCost*from.Freq + bytes + 1e-9
	case last.Op.Is(mir.Branches):
		// With neither successor next, the rarer would take a branch and a jump.
		often := c.frequency.of(from, slices.Index(from.Succs, to))
		rarer := min(often, from.Freq-often)
		if e.gain = (takenCost-untakenCost)*often + untakenCost*rarer; c.f.Machine.DelaySlots {
			e.gain = takenCost*rarer + nearness*often
		}
		e.gain += bytes/2 + 1e-9
	}
	return e
}

func (c *chains) isOpen(e edge) bool { return c.next[e.from.ID] == nil && c.prev[e.to.ID] == nil }

// join makes an edge fall through, if it still can.
func (c *chains) join(e edge) {
	if !c.isOpen(e) || c.otherEnd[e.from.ID] == e.to {
		return
	}
	first, last := c.otherEnd[e.from.ID], c.otherEnd[e.to.ID]
	c.next[e.from.ID], c.prev[e.to.ID] = e.to, e.from
	c.otherEnd[first.ID], c.otherEnd[last.ID] = last, first
}

// rotate deals with an edge that would close a chain into a ring. It cuts the
// ring where that loses least, counting the ways in and out that the cut opens.
func (c *chains) rotate(closing edge) {
	if c.turns <= 0 {
		return
	}
	inRing := map[*mir.Block]bool{}
	for b := closing.to; b != nil; b = c.next[b.ID] {
		inRing[b] = true
	}
	c.turns -= len(inRing)
	best, least := closing, c.loss(closing, inRing)
	for b := closing.to; b != closing.from; b = c.next[b.ID] {
		e := c.edge(b, c.next[b.ID])
		if loss := c.loss(e, inRing); loss < least {
			best, least = e, loss
		}
	}
	c.next[closing.from.ID], c.prev[closing.to.ID] = closing.to, closing.from
	c.next[best.from.ID], c.prev[best.to.ID] = nil, nil
	c.otherEnd[best.from.ID], c.otherEnd[best.to.ID] = best.to, best.from
}

// loss returns the net price of cutting a ring at one of its edges.
func (c *chains) loss(cut edge, inRing map[*mir.Block]bool) float64 {
	var out, in float64
	for _, s := range cut.from.Succs {
		if !inRing[s] && c.prev[s.ID] == nil {
			out = max(out, c.edge(cut.from, s).gain)
		}
	}
	for _, p := range cut.to.Preds {
		if !inRing[p] && c.next[p.ID] == nil {
			in = max(in, c.edge(p, cut.to).gain)
		}
	}
	return cut.gain - out - in
}

// isCold reports whether b runs in hardly any call of f.
func isCold(f *mir.Func, b *mir.Block) bool { return b.Freq < 0.02*f.Blocks[0].Freq }

// blocks returns the chains in the order of their earliest blocks, with the cold ones last.
func (c *chains) blocks() []*mir.Block {
	placed := make([]bool, c.f.NumBlocks())
	order := make([]*mir.Block, 0, len(c.f.Blocks))
	// Small code keeps its branches short instead.
	for _, coldToo := range [...]bool{c.forSize, true} {
		for _, b := range c.f.Blocks {
			if placed[b.ID] || !coldToo && isCold(c.f, b) {
				continue
			}
			for c.prev[b.ID] != nil {
				b = c.prev[b.ID]
			}
			for ; b != nil; b = c.next[b.ID] {
				placed[b.ID], order = true, append(order, b)
			}
		}
	}
	return order
}
