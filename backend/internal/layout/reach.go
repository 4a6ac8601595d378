package layout

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A placer puts chains in order on a machine whose branches have a short reach.
// There a far branch takes a jump as well, and slows down the path that falls
// through. So a long chain is interrupted now and then, for the chains that its
// branches lead to.
type placer struct {
	*chains
	reach     int
	remaining []int // by ID: the instructions from the start of a block to the end of its chain
	queued    []bool
	order     []*mir.Block
}

// withinReach returns the blocks, with side chains near to their branches.
func (c *chains) withinReach(reach int) []*mir.Block {
	n := c.f.NumBlocks()
	p := &placer{chains: c, reach: reach, remaining: make([]int, n), queued: make([]bool, n)}
	for _, b := range c.f.Blocks {
		if c.next[b.ID] == nil {
			for length := 0; b != nil; b = c.prev[b.ID] {
				length += len(b.Instrs)
				p.remaining[b.ID] = length
			}
		}
	}
	for _, b := range c.f.Blocks {
		if c.prev[b.ID] == nil && !p.queued[b.ID] {
			p.queued[b.ID] = true
			p.place(b)
		}
	}
	return p.order
}

// head returns the start of b's chain, if that is close enough for b to be in reach.
func (p *placer) head(b *mir.Block) *mir.Block {
	for end := p.remaining[b.ID] + p.reach/2; p.prev[b.ID] != nil; b = p.prev[b.ID] {
		if p.remaining[b.ID] > end {
			return nil
		}
	}
	return b
}

// place appends a chain and those that it leads to.
func (p *placer) place(first *mir.Block) {
	var sides []*mir.Block
	span, branching := 0, 0.0 // how far the sides would be from their branches, and how often those run
	flush := func() {
		for _, side := range sides {
			p.place(side)
		}
		sides, span, branching = nil, 0, 0
	}
	for b := first; b != nil; b = p.next[b.ID] {
		p.order = append(p.order, b)
		if len(sides) > 0 {
			span += len(b.Instrs)
		}
		before := len(sides)
		for _, s := range b.Succs {
			if side := p.head(s); side != nil && !p.queued[side.ID] {
				p.queued[side.ID], sides = true, append(sides, side)
				span, branching = span+min(p.remaining[side.ID], p.reach/4), branching+b.Freq
			}
		}
		// The branch then skips the sides, and falls into its own.
		next := p.next[b.ID]
		if next != nil && len(sides) > before && slices.Contains(b.Succs, sides[before]) && b.Freq <= branching-b.Freq+1e-9 &&
			span >= p.reach/2 && span+p.remaining[next.ID] > p.reach && p.length(sides) < p.reach {
			sides[0], sides[before] = sides[before], sides[0]
			flush()
		}
	}
	slices.SortStableFunc(sides, func(a, b *mir.Block) int { return p.remaining[a.ID]/p.reach - p.remaining[b.ID]/p.reach })
	flush()
}

func (p *placer) length(heads []*mir.Block) (length int) {
	for _, b := range heads[:min(len(heads), p.reach)] {
		length += p.remaining[b.ID]
	}
	return length
}
