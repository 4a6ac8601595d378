package ir

import "slices"

// A Loop is a natural loop: a header, and the blocks that it dominates and that
// lead back to it. A cycle with several entries is no Loop.
//
// In canonical form a loop has a preheader, one latch, and exit blocks that
// are entered only from inside it.
type Loop struct {
	Header   *Block
	Blocks   []*Block // in reverse postorder, those of inner loops included
	Parent   *Loop
	Children []*Loop
	Depth    int // 1 for an outermost loop

	forest *Loops
	// In a preorder of the forest, l and the loops inside it are size in a row from first.
	first, size int
}

// Loops is the forest of a function's loops.
type Loops struct {
	All         []*Loop // inner loops before the loops around them
	Irreducible bool    // whether some cycle has several entries

	innermost []*Loop // by block ID
}

// Loops returns the natural loops. Like Dominators, it reuses its last answer.
func (f *Func) Loops() *Loops {
	t := f.Dominators()
	if t.loops == nil {
		t.loops = findLoops(t)
	}
	return t.loops
}

func findLoops(t *DomTree) *Loops {
	forest := &Loops{innermost: make([]*Loop, len(t.nodes))}
	for _, header := range slices.Backward(t.Order) {
		var latches []*Block
		for _, e := range header.Preds {
			if t.Dominates(header, e.Block) {
				latches = append(latches, e.Block)
			} else if t.Rank(e.Block) > t.Rank(header) {
				forest.Irreducible = true
			}
		}
		if len(latches) > 0 {
			forest.discover(t, header, latches)
		}
	}
	forest.link()
	for _, b := range t.Order {
		for l := forest.innermost[b.ID]; l != nil; l = l.Parent {
			l.Blocks = append(l.Blocks, b)
		}
	}
	return forest
}

// link works out what follows from the parents.
func (ls *Loops) link() {
	for _, l := range ls.All {
		if l.size++; l.Parent != nil {
			l.Parent.size += l.size
		}
	}
	next := 0
	for _, l := range slices.Backward(ls.All) {
		parent := l.Parent
		if parent == nil {
			l.Depth, l.first, next = 1, next, next+l.size
			continue
		}
		l.Depth, l.first = parent.Depth+1, parent.first+1
		if n := len(parent.Children); n > 0 {
			l.first = parent.Children[n-1].first + parent.Children[n-1].size
		}
		parent.Children = append(parent.Children, l)
	}
}

// discover walks back from the latches, and adopts the inner loops that it meets.
func (ls *Loops) discover(t *DomTree, header *Block, work []*Block) {
	l := &Loop{Header: header, forest: ls}
	ls.All = append(ls.All, l)
	ls.innermost[header.ID] = l
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		inner := ls.innermost[b.ID]
		for inner != nil && inner.Parent != nil {
			inner = inner.Parent
		}
		switch {
		case inner == l || t.Rank(b) < 0:
			continue
		case inner == nil:
			ls.innermost[b.ID] = l
		default:
			inner.Parent, b = l, inner.Header
		}
		for _, e := range b.Preds {
			work = append(work, e.Block)
		}
	}
}

// Of returns the innermost loop around b, or nil. A block made since the loops
// were found is in none, unless it was given to Add.
func (ls *Loops) Of(b *Block) *Loop {
	if int(b.ID) >= len(ls.innermost) {
		return nil
	}
	return ls.innermost[b.ID]
}

// Add records that the new block b lies directly in l, which may be nil. It
// comes last in Blocks, whatever the order.
func (ls *Loops) Add(b *Block, l *Loop) {
	for int(b.ID) >= len(ls.innermost) {
		ls.innermost = append(ls.innermost, nil)
	}
	ls.innermost[b.ID] = l
	for ; l != nil; l = l.Parent {
		l.Blocks = append(l.Blocks, b)
	}
}

// Contains reports whether b is in l or in a loop inside it.
func (l *Loop) Contains(b *Block) bool {
	inner := l.forest.Of(b)
	return inner != nil && l.first <= inner.first && inner.first < l.first+l.size
}

// Invariant reports whether v is defined outside l.
func (l *Loop) Invariant(v *Value) bool { return !l.Contains(v.Block) }

// Preheader returns the only block that enters l, if it does nothing else; or nil.
func (l *Loop) Preheader() *Block {
	if i := l.EntryIndex(); i >= 0 && len(l.Header.Preds[i].Block.Succs) == 1 {
		return l.Header.Preds[i].Block
	}
	return nil
}

// Latch returns the source of l's only back edge, or nil if it has several.
func (l *Loop) Latch() *Block {
	if i := l.LatchIndex(); i >= 0 {
		return l.Header.Preds[i].Block
	}
	return nil
}

// EntryIndex returns the place in the header's Preds of the only edge into l, or -1.
func (l *Loop) EntryIndex() int { return l.solePred(false) }

// LatchIndex returns the place in the header's Preds of the only back edge, or -1.
func (l *Loop) LatchIndex() int { return l.solePred(true) }

func (l *Loop) solePred(inside bool) int {
	found := -1
	for i, e := range l.Header.Preds {
		if l.Contains(e.Block) == inside {
			if found >= 0 {
				return -1
			}
			found = i
		}
	}
	return found
}

// An Exit is the edge number Succ of From, which leaves a loop.
type Exit struct {
	From *Block
	Succ int
}

// To returns the block outside the loop.
func (e Exit) To() *Block { return e.From.Succs[e.Succ].Block }

// Exits returns the edges that leave l.
func (l *Loop) Exits() []Exit {
	var exits []Exit
	for _, b := range l.Blocks {
		for i, e := range b.Succs {
			if !l.Contains(e.Block) {
				exits = append(exits, Exit{b, i})
			}
		}
	}
	return exits
}
