// Package shrinkwrap lets a function's early exits run without a frame:
//
//	if (p == NULL) return 0;   // saves no register
//	...                        // the prologue comes here
//
// It works on an allocated function that has no frame yet. From the entry it
// copies a tree of blocks that need neither a call nor a slot. What they would
// keep in a saved register waits in a scratch one, and is moved on the edges
// that leave the tree, where the frame is opened.
//
// Legality: the copies compute the same values, in registers that are free.
// Profitability: the exits must be likely enough, and the code copied short.
package shrinkwrap

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	leastExitChance = 0.08
	mostInstrs      = 60 // looked at in all
	mostShared      = 12 // copied from blocks that the framed code keeps as well
	mostPrologues   = 3
)

// A node is a block as it would run without a frame.
type node struct {
	block    *mir.Block
	instrs   []*mir.Instr
	holders  holders // at its end
	freq     float64
	children []*node // by successor; nil where the frame is opened
}

type wrapper struct {
	f      *mir.Func
	live   mir.Liveness
	budget int
}

// Run is the pass "shrink-wrap".
func Run(f *mir.Func, passes mir.Passes) {
	plain := f.Source.Sym.Entry == ir.Called && !f.ReturnsTwice && !f.MovesStack && !f.Source.Sig.Variadic
	if !plain || !needsFrame(f) || !passes.Runs("shrink-wrap", f.Source) {
		return
	}
	w := &wrapper{f: f, live: f.Liveness(), budget: mostInstrs}
	root := w.explore(f.Blocks[0], holders{}, f.Blocks[0].Freq, 0)
	if root == nil {
		return
	}
	switch exits, prologues := root.weigh(); {
	case exits < leastExitChance*root.freq:
		passes.Remark("shrink-wrap", f.Source, f.Source.Sym.Pos, true, "the early exits are too rare to skip the frame for")
	case prologues > mostPrologues:
		passes.Remark("shrink-wrap", f.Source, f.Source.Sym.Pos, true, "the frame would have to be set up in too many places")
	default:
		at := len(f.Blocks)
		w.build(root)
		f.Blocks = slices.Concat(f.Blocks[at:], f.Blocks[:at])
		f.RemoveUnreachable()
		passes.Remark("shrink-wrap", f.Source, f.Source.Sym.Pos, false, "an early exit now saves no registers")
	}
}

func needsFrame(f *mir.Func) bool {
	for in := range f.Instrs() {
		if usesStack(in) || in.Writes()&f.Machine.Saved != 0 {
			return true
		}
	}
	return false
}

func usesStack(in *mir.Instr) bool {
	return in.UsesSlot() || in.Op.Is(mir.Calls) && !in.Op.Is(mir.Returns)
}

// explore returns the tree from b on, or nil if no exit in it can do without a
// frame. Shared counts the instructions so far that other paths run too.
func (w *wrapper) explore(b *mir.Block, before holders, freq float64, shared int) *node {
	if shared > 0 || len(b.Preds) > 1 {
		shared += len(b.Instrs)
	}
	if w.budget -= len(b.Instrs); w.budget < 0 || b.Loop != nil || shared > mostShared || len(b.Succs) > 2 {
		return nil
	}
	n := &node{block: b, holders: maps.Clone(before), freq: freq}
	for i, live := range w.live.After(b) {
		var ok bool
		if n.instrs, ok = n.holders.translate(n.instrs, b.Instrs[i], live, w.f.Machine); !ok {
			return nil
		}
	}
	useful := b.Last().Op.Is(mir.Returns)
	for _, s := range b.Succs {
		chance := 1.0
		if len(b.Succs) > 1 {
			chance = min(1, s.Freq/max(b.Freq, 1e-9))
		}
		child := w.explore(s, n.holders, freq*chance, shared)
		n.children, useful = append(n.children, child), useful || child != nil
	}
	if !useful {
		return nil
	}
	return n
}

func (n *node) weigh() (exits float64, prologues int) {
	if len(n.children) == 0 {
		return n.freq, 0
	}
	for _, child := range n.children {
		if child == nil {
			prologues++
			continue
		}
		e, p := child.weigh()
		exits, prologues = exits+e, prologues+p
	}
	return exits, prologues
}

func (w *wrapper) build(n *node) *mir.Block {
	b := w.f.NewBlock(n.freq, nil)
	b.Instrs, b.Frameless = n.instrs, true
	for i, child := range n.children {
		if child != nil {
			b.Succs = append(b.Succs, w.build(child))
			continue
		}
		framed := n.block.Succs[i]
		opening := w.f.NewBlock(min(n.freq, framed.Freq), nil)
		for r := range (w.live.In(framed) & w.f.Machine.Saved).All() {
			if holder, held := n.holders[r]; held {
				opening.Instrs = append(opening.Instrs, mir.New(mir.Copy, r, holder))
			}
		}
		opening.Instrs, opening.Succs = append(opening.Instrs, mir.New(mir.Jump, mir.NoReg)), []*mir.Block{framed}
		b.Succs = append(b.Succs, opening)
	}
	n.block.Freq = max(0, n.block.Freq-n.freq)
	return b
}
