package edit

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// CanonicalLoops gives every loop a preheader, one back edge, and exit blocks
// that are entered only from inside it. It returns the loops as they then are.
// The cfg pass removes the blocks that stay empty.
func CanonicalLoops(f *ir.Func) *ir.Loops {
	loops := f.Loops()
	if len(loops.All) == 0 {
		return loops
	}
	for _, b := range f.Dominators().Order {
		dedicateExit(loops, b)
	}
	for _, l := range f.Loops().All {
		var entries, backs []ir.Edge
		for _, e := range l.Header.Preds {
			if l.Contains(e.Block) {
				backs = append(backs, e)
			} else {
				entries = append(entries, e)
			}
		}
		if len(entries) > 1 || len(entries[0].Block.Succs) > 1 {
			Funnel(l.Header, entries)
		}
		if len(backs) > 1 {
			Funnel(l.Header, backs)
		}
	}
	return f.Loops()
}

// dedicateExit separates the edges into b by the loop that they leave.
func dedicateExit(loops *ir.Loops, b *ir.Block) {
	var left []*ir.Loop
	var edges map[*ir.Loop][]ir.Edge
	for _, e := range b.Preds {
		if l := loops.Of(e.Block); l != nil && !l.Contains(b) {
			if edges == nil {
				edges = map[*ir.Loop][]ir.Edge{}
			}
			if edges[l] == nil {
				left = append(left, l)
			}
			edges[l] = append(edges[l], e)
		}
	}
	if len(left) > 0 && len(edges[left[0]]) < len(b.Preds) {
		for _, l := range left {
			Funnel(b, edges[l])
		}
	}
}

// Funnel sends some of the edges in b.Preds, given as a copy, through one new
// block, which it returns.
func Funnel(b *ir.Block, preds []ir.Edge) *ir.Block {
	funnel := b.Func.NewBlock()
	at := ir.AtEnd(funnel)
	at.Pos = preds[0].Block.Terminator().Pos
	var merged []*ir.Value
	for phi := range b.Phis() {
		args := make([]*ir.Value, len(preds))
		for i, e := range preds {
			args[i] = phi.Args[e.Block.Succs[e.Index].Index]
		}
		if slices.ContainsFunc(args, func(a *ir.Value) bool { return a != args[0] }) {
			merged = append(merged, at.Insert(ir.Phi, phi.Type, ir.Attrs{}, args...))
		} else {
			merged = append(merged, args[0])
		}
	}
	for _, e := range preds {
		e.Block.Redirect(e.Index, funnel)
	}
	at.Jump(b)
	AddPhiArgs(b, merged)
	return funnel
}
