package ir

import "iter"

// A Block is a run of values: phis first, and a terminator last.
type Block struct {
	ID           int32 // dense within the function
	Func         *Func // nil once removed
	Succs, Preds []Edge
	// Freq is how often the block runs for each call of its function. The middle
	// end sets it just before instruction selection.
	Freq float64

	first, last *Value
}

// An Edge is one end's view of a control-flow edge. Two blocks may be joined by several.
type Edge struct {
	Block *Block // the other end
	Index int    // the place of this edge in that block's Preds or Succs
	// Weight, in Succs, is how often the edge is taken, relative to its
	// siblings. If all of them have 0, nothing is known.
	Weight float64
	// Share, in Succs, is the part of its block's runs that took the edge when
	// the iterations of the loops were last counted. It is 0 for all siblings if
	// they were not, as in a fresh copy of a block.
	Share float64
}

// First returns the first value of b, or nil.
func (b *Block) First() *Value { return b.first }

// Terminator returns the value that ends b, or nil if it has none yet.
func (b *Block) Terminator() *Value {
	if b.last == nil || !b.last.Op.IsTerminator() {
		return nil
	}
	return b.last
}

// FirstAfterPhis returns the first value of b that is no phi, or nil.
func (b *Block) FirstAfterPhis() *Value {
	v := b.first
	for v != nil && v.Op == Phi {
		v = v.next
	}
	return v
}

// Values yields the values of b in order. The loop may remove any value, move
// the current one, and insert before it.
func (b *Block) Values() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for v := b.first; v != nil; {
			next := v.next
			if v.Block != nil && !yield(v) {
				return
			}
			v = next
		}
	}
}

// Backward yields the values of b from last to first. The loop may remove any
// value, move the current one, and insert after it.
func (b *Block) Backward() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for v := b.last; v != nil; {
			prev := v.prev
			if v.Block != nil && !yield(v) {
				return
			}
			v = prev
		}
	}
}

// Phis yields the phis of b, with the same freedom as Values.
func (b *Block) Phis() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for v := range b.Values() {
			if v.Op != Phi || !yield(v) {
				return
			}
		}
	}
}

// NewPhi puts a phi at the start of b. It needs one argument for each predecessor.
func (b *Block) NewPhi(t Type, args ...*Value) *Value {
	v := b.Func.newValue(Phi, t, Attrs{}, args)
	if b.first != nil {
		v.Pos = b.first.Pos
	}
	b.insert(v, b.first)
	return v
}

// insert puts v before next, or last if next is nil.
func (b *Block) insert(v, next *Value) {
	v.Block, v.next = b, next
	if next == nil {
		v.prev, b.last = b.last, v
	} else {
		v.prev, next.prev = next.prev, v
	}
	if v.prev == nil {
		b.first = v
	} else {
		v.prev.next = v
	}
}

// AddEdge makes to the last successor of b, and b the last predecessor of to.
// The caller adds an argument to each phi there.
func (b *Block) AddEdge(to *Block) {
	b.Succs = append(b.Succs, Edge{})
	b.connect(len(b.Succs)-1, to)
}

// Redirect sends edge i of b to another block. The old successor's phis lose
// their argument, and the caller adds one to each phi of the new.
func (b *Block) Redirect(i int, to *Block) {
	b.disconnect(i)
	b.connect(i, to)
}

func (b *Block) connect(i int, to *Block) {
	b.Func.dom = nil
	b.Succs[i].Block, b.Succs[i].Index = to, len(to.Preds)
	to.Preds = append(to.Preds, Edge{Block: b, Index: i})
}

// disconnect removes edge i from the successor's side, where the last
// predecessor takes its place.
func (b *Block) disconnect(i int) {
	b.Func.dom = nil
	to, at := b.Succs[i].Block, b.Succs[i].Index
	for phi := range to.Phis() {
		phi.dropArg(at)
	}
	last := to.Preds[len(to.Preds)-1]
	to.Preds[at] = last
	last.Block.Succs[last.Index].Index = at
	to.Preds = to.Preds[:len(to.Preds)-1]
}

// RemoveTerminator removes the terminator of b and its outgoing edges.
func (b *Block) RemoveTerminator() {
	for i := range b.Succs {
		b.disconnect(i)
	}
	b.Succs = nil
	if t := b.Terminator(); t != nil {
		t.Remove()
	}
}

// JumpOnly turns the terminator of b into a jump along its edge i.
func (b *Block) JumpOnly(i int) {
	for j := range b.Succs {
		if j != i {
			b.disconnect(j)
		}
	}
	kept := b.Succs[i]
	b.Succs = append(b.Succs[:0], Edge{Block: kept.Block, Index: kept.Index})
	kept.Block.Preds[kept.Index].Index = 0
	b.last.Reset(Jump, Attrs{})
}

// SwapSuccs exchanges the two successors of b. The caller negates the condition.
func (b *Block) SwapSuccs() {
	b.Succs[0], b.Succs[1] = b.Succs[1], b.Succs[0]
	for i, e := range b.Succs {
		e.Block.Preds[e.Index].Index = i
	}
}

// SplitEdge puts a new block, which only jumps, on edge i of b.
func (b *Block) SplitEdge(i int) *Block {
	e, middle := b.Succs[i], b.Func.NewBlock()
	jump := b.Func.newValue(Jump, Void, Attrs{}, nil)
	jump.Pos = b.last.Pos
	middle.insert(jump, nil)
	middle.Succs = []Edge{{Block: e.Block, Index: e.Index}}
	e.Block.Preds[e.Index] = Edge{Block: middle}
	b.connect(i, middle)
	return middle
}

// SplitBefore moves v, which is no phi, and all that follows to a new block,
// which also takes the successors. It leaves b without a terminator.
func (b *Block) SplitBefore(v *Value) *Block {
	rest := b.Func.NewBlock()
	b.moveTail(v, rest)
	return rest
}

// MergeSuccessor appends the only successor of b, which has no other
// predecessor, to b. What is left is empty and unreachable.
func (b *Block) MergeSuccessor() {
	next := b.Succs[0].Block
	for phi := range next.Phis() {
		phi.Replace(phi.Args[0])
	}
	b.RemoveTerminator()
	next.moveTail(next.first, b)
}

func (b *Block) moveTail(v *Value, to *Block) {
	for v != nil {
		next := v.next
		v.detach()
		to.insert(v, nil)
		v = next
	}
	to.Succs, b.Succs = b.Succs, nil
	for _, e := range to.Succs {
		e.Block.Preds[e.Index].Block = to
	}
}
