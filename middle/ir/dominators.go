package ir

import "slices"

// A DomTree is the dominator tree of the reachable blocks of a function.
type DomTree struct {
	// Order holds the blocks in reverse postorder, so each follows its dominators.
	Order []*Block
	nodes []domNode // by block ID
	loops *Loops
}

type domNode struct {
	parent      *Block
	children    []*Block
	rank        int32 // the place in Order, from 1; 0 if unreachable
	depth       int32
	first, size int32 // the subtree's range in a preorder numbering
}

// Dominators returns the dominator tree, which is computed again only after
// the flow graph has changed. A tree in hand goes on describing the old graph.
func (f *Func) Dominators() *DomTree {
	if f.dom == nil {
		f.dom = newDomTree(f)
	}
	return f.dom
}

// newDomTree uses the iterative method of Cooper, Harvey and Kennedy.
func newDomTree(f *Func) *DomTree {
	t := &DomTree{Order: f.ReversePostorder(), nodes: make([]domNode, f.numBlocks)}
	for i, b := range t.Order {
		t.nodes[b.ID].rank = int32(i + 1)
	}
	for changed := true; changed; {
		changed = false
		for _, b := range t.Order[1:] {
			var parent *Block
			for _, e := range b.Preds {
				if e.Block == f.Entry() || t.nodes[e.Block.ID].parent != nil {
					parent = t.Common(parent, e.Block)
				}
			}
			changed = changed || parent != t.nodes[b.ID].parent
			t.nodes[b.ID].parent = parent
		}
	}
	t.number()
	return t
}

func (t *DomTree) number() {
	for i := len(t.Order) - 1; i >= 0; i-- {
		n := &t.nodes[t.Order[i].ID]
		n.size++
		if n.parent != nil {
			t.nodes[n.parent.ID].size += n.size
		}
	}
	for _, b := range t.Order[1:] {
		n := &t.nodes[b.ID]
		parent := &t.nodes[n.parent.ID]
		n.depth, n.first = parent.depth+1, parent.first+1
		if len(parent.children) > 0 {
			elder := &t.nodes[parent.children[len(parent.children)-1].ID]
			n.first = elder.first + elder.size
		}
		parent.children = append(parent.children, b)
	}
}

// Parent returns the immediate dominator of b, or nil for the entry.
func (t *DomTree) Parent(b *Block) *Block { return t.nodes[b.ID].parent }

// Children returns the blocks that b dominates immediately, in reverse postorder.
func (t *DomTree) Children(b *Block) []*Block { return t.nodes[b.ID].children }

// Depth returns the number of blocks that strictly dominate b.
func (t *DomTree) Depth(b *Block) int { return int(t.nodes[b.ID].depth) }

// Rank returns the place of b in Order, or -1 if it is unreachable.
func (t *DomTree) Rank(b *Block) int { return int(t.nodes[b.ID].rank) - 1 }

// Dominates reports whether every path to b passes a. A block dominates itself.
func (t *DomTree) Dominates(a, b *Block) bool {
	m, n := &t.nodes[a.ID], &t.nodes[b.ID]
	return n.rank != 0 && m.first <= n.first && n.first < m.first+m.size
}

// ClosesCycle reports whether an edge leads back to b, in a loop or in a cycle with several entries.
func (t *DomTree) ClosesCycle(b *Block) bool {
	return slices.ContainsFunc(b.Preds, func(e Edge) bool { return t.Rank(e.Block) >= t.Rank(b) })
}

// Common returns the nearest block that dominates both a and b, or b if a is nil.
func (t *DomTree) Common(a, b *Block) *Block {
	for a != nil && a != b {
		if t.nodes[a.ID].rank > t.nodes[b.ID].rank {
			a = t.nodes[a.ID].parent
		} else {
			b = t.nodes[b.ID].parent
		}
	}
	return b
}

// Frontiers returns, by block ID, the joins at which each block's dominance ends.
func (t *DomTree) Frontiers() [][]*Block {
	frontiers := make([][]*Block, len(t.nodes))
	for _, join := range t.Order {
		for _, e := range join.Preds {
			for b := e.Block; t.Rank(b) >= 0 && b != t.Parent(join); b = t.Parent(b) {
				known := frontiers[b.ID]
				if len(known) > 0 && known[len(known)-1] == join {
					break
				}
				frontiers[b.ID] = append(known, join)
			}
		}
	}
	return frontiers
}
