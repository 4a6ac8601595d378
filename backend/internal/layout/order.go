package layout

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Order arranges the blocks so that control mostly falls through. It joins
// blocks into chains along the most frequent edges first, after Pettis and
// Hansen, "Profile Guided Code Positioning".
func Order(f *mir.Func, passes mir.Passes) {
	if len(f.Blocks) == 1 || !passes.Runs("layout", f.Source) {
		return
	}
	c := newChains(f)
	for _, e := range fallThroughs(f, passes.ForSize()) {
		c.join(e.from, e.to)
	}
	f.Blocks = c.blocks()
}

// edgeFrequency estimates how often b goes to its successor number i.
func edgeFrequency(b *mir.Block, i int) float64 {
	to := b.Succs[i]
	if len(b.Succs) != 2 {
		return min(b.Freq/float64(len(b.Succs)), to.Freq)
	}
	other := b.Succs[1-i]
	switch {
	case len(to.Preds) == 1:
		return min(to.Freq, b.Freq)
	case len(other.Preds) == 1:
		return max(b.Freq-other.Freq, 0)
	}
	return b.Freq * to.Freq / max(to.Freq+other.Freq, 1e-9)
}

// TakenShare estimates the share of its runs in which b, which branches, goes to its first successor.
func TakenShare(b *mir.Block) float64 {
	first, second := edgeFrequency(b, 0), edgeFrequency(b, 1)
	return (first + 1e-9) / (first + second + 2e-9)
}

type edge struct {
	from, to *mir.Block
	gain     float64 // if to follows from
}

// fallThroughs lists the edges that could fall through, the best first.
func fallThroughs(f *mir.Func, forSize bool) []edge {
	var edges []edge
	for _, b := range f.Blocks {
		if last := b.Last(); last.Op != mir.Jump && !last.Op.Is(mir.Branches) {
			continue
		}
		for i, s := range b.Succs {
			gain := edgeFrequency(b, i)
			if len(b.Succs) == 1 {
				// A jump goes altogether, while a branch only gets cheaper.
				if gain *= 1.5; forSize {
					gain += 1e9
				}
			} else if s.ID <= b.ID {
				gain *= 0.5
			}
			edges = append(edges, edge{b, s, gain})
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(b.gain, a.gain) })
	return edges
}

// chains are runs of blocks that will follow each other. Its tables are indexed by block ID.
type chains struct {
	f          *mir.Func
	next, prev []*mir.Block
	otherEnd   []*mir.Block // of the first and the last block of a chain
}

func newChains(f *mir.Func) *chains {
	n := f.NumBlocks()
	c := &chains{f, make([]*mir.Block, n), make([]*mir.Block, n), make([]*mir.Block, n)}
	for _, b := range f.Blocks {
		c.otherEnd[b.ID] = b
	}
	return c
}

// join makes to follow from, if it still can.
func (c *chains) join(from, to *mir.Block) {
	if c.next[from.ID] != nil || c.prev[to.ID] != nil || c.otherEnd[from.ID] == to || to == c.f.Blocks[0] {
		return
	}
	first, last := c.otherEnd[from.ID], c.otherEnd[to.ID]
	c.next[from.ID], c.prev[to.ID] = to, from
	c.otherEnd[first.ID], c.otherEnd[last.ID] = last, first
}

// coldShare is the share of a function's calls below which a block counts as cold.
const coldShare = 0.02

// blocks returns the chains in the order of their earliest blocks, with the cold ones last.
func (c *chains) blocks() []*mir.Block {
	placed := make([]bool, c.f.NumBlocks())
	order := make([]*mir.Block, 0, len(c.f.Blocks))
	for _, least := range [...]float64{coldShare * c.f.Blocks[0].Freq, 0} {
		for _, b := range c.f.Blocks {
			if placed[b.ID] || b.Freq < least {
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
