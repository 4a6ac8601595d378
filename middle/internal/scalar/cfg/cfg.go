// Package cfg straightens the flow graph: it decides branches whose outcome is
// plain, bypasses empty blocks, joins blocks that always run together, removes
// phis that choose nothing, and turns chains of equality tests into switches.
//
// None of this copies code or lengthens a path.
package cfg

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass simplifies control flow.
var Pass = pass.Def{Name: "cfg", Run: run}

// maxRounds bounds the time. Two or three rounds usually reach the fixed point.
const maxRounds = 16

type cleaner struct {
	*pass.Context
	isHeader []bool // by block ID: whether a cycle closed there when the round began
	changed  bool
}

func run(c *pass.Context, f *ir.Func) {
	for range maxRounds {
		k := cleaner{Context: c, isHeader: cycleHeaders(f)}
		for _, b := range f.Blocks {
			k.clean(b)
		}
		// Backward, so that a nest of empty conditionals falls in one round.
		for _, b := range slices.Backward(f.Blocks) {
			if b.Terminator() != nil {
				k.decide(b)
				k.bypass(b)
			}
		}
		if !k.changed {
			break
		}
		f.RemoveUnreachable()
	}
	if !c.Legalized {
		formSwitches(c, f)
	}
}

func cycleHeaders(f *ir.Func) []bool {
	seen, isHeader := make([]bool, f.NumBlocks()), make([]bool, f.NumBlocks())
	for _, b := range f.Blocks {
		seen[b.ID] = true
		for _, e := range b.Succs {
			isHeader[e.Block.ID] = isHeader[e.Block.ID] || seen[e.Block.ID]
		}
	}
	return isHeader
}

func (k *cleaner) step() bool {
	allowed := k.Step()
	k.changed = k.changed || allowed
	return allowed
}

func (k *cleaner) clean(b *ir.Block) {
	if len(b.Preds) == 0 && b != b.Func.Entry() {
		b.RemoveTerminator() // so that its successors see at once what they have lost
		return
	}
	for phi := range b.Phis() {
		k.removeIfTrivial(phi)
	}
	for k.decide(b); len(b.Succs) == 1 && b.Terminator().Op == ir.Jump; k.decide(b) {
		if next := b.Succs[0].Block; next == b || len(next.Preds) > 1 || !k.step() {
			break
		}
		b.MergeSuccessor()
	}
}

// removeIfTrivial replaces a phi that has one value besides itself, and then
// looks again at the phis that used it.
func (k *cleaner) removeIfTrivial(phi *ir.Value) {
	for work := []*ir.Value{phi}; len(work) > 0; {
		phi, work = work[len(work)-1], work[:len(work)-1]
		if only := soleArgument(phi); only != nil && k.step() {
			for _, u := range phi.Uses() {
				if u.User.Op == ir.Phi && u.User != phi {
					work = append(work, u.User)
				}
			}
			phi.Replace(only)
		}
	}
}

func soleArgument(phi *ir.Value) (only *ir.Value) {
	for _, a := range phi.Args {
		if a != phi && a != only {
			if only != nil {
				return nil
			}
			only = a
		}
	}
	return only
}

// decide simplifies the choice that ends b.
func (k *cleaner) decide(b *ir.Block) {
	t := b.Terminator()
	if len(t.Args) == 0 || t.Op == ir.Return {
		return
	}
	chooser := t.Args[0]
	if i := certainEdge(t); i >= 0 && k.step() {
		b.JumpOnly(i)
		chooser.RemoveIfDead()
	} else if t.Op == ir.Switch {
		k.tidySwitch(t)
	}
}

// certainEdge returns the edge that may always be taken, or -1.
func certainEdge(t *ir.Value) int {
	if x := t.Args[0]; x.Op == ir.Const || x.Op == ir.Undef {
		return t.SuccFor(x.Int)
	}
	b, found := t.Block, -1
	for i, e := range b.Succs {
		switch {
		case edit.IsDeadEnd(e.Block):
		case found < 0:
			found = i
		case e.Block != b.Succs[found].Block || !edit.ArmOf(b, i).SameOutcome(edit.ArmOf(b, found)):
			return -1
		}
	}
	return max(found, 0)
}

// bypass sends the predecessors of a block that only jumps to its successor.
func (k *cleaner) bypass(b *ir.Block) {
	if len(b.Preds) == 0 || b.FirstAfterPhis().Op != ir.Jump || !k.mayBypass(b) || !k.step() {
		return
	}
	to := b.Succs[0].Block
	for len(b.Preds) > 0 {
		last := len(b.Preds) - 1
		args := edit.PhiArgs(b, 0)
		for i, a := range args {
			if a.Op == ir.Phi && a.Block == b {
				args[i] = a.Args[last]
			}
		}
		b.Preds[last].Block.Redirect(b.Preds[last].Index, to)
		edit.AddPhiArgs(to, args)
	}
	b.RemoveTerminator()
}

func (k *cleaner) mayBypass(b *ir.Block) bool {
	to, hasPhis := b.Succs[0].Block, b.First().Op == ir.Phi
	for phi := range b.Phis() {
		for _, u := range phi.Uses() {
			if u.User.Op != ir.Phi || u.User.Block != to || u.Block() != b {
				return false
			}
		}
	}
	switch {
	case to == b || to.First() == nil:
		return false
	case to.First().Op != ir.Phi:
		return true
	case len(b.Preds) > 1 && (!hasPhis || k.isHeader[to.ID]):
		return false // each edge would need its own copy of the moves that b shares
	}
	// The two arms of a branch stay apart unless they can become one.
	for _, e := range b.Preds {
		if from := e.Block; from.Terminator().Op == ir.Branch && from.Succs[1-e.Index].Block == to {
			return !hasPhis && edit.ArmOf(b, 0).SameOutcome(edit.ArmOf(from, 1-e.Index))
		}
	}
	return true
}
