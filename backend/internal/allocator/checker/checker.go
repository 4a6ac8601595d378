// Package checker proves that an allocated function computes what it did before.
// It shares no analysis with the allocator.
//
// The method is that of Rideau and Leroy, "Validating Register Allocation and
// Spilling". Every use makes a claim: this place holds the value that had this
// name. A claim is followed backwards along all paths. The old code's copies
// change its name, the new code's copies, loads and stores change its place, and
// it is proved at an instruction that puts that very name in that very place.
package checker

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Original is a function as it was before allocation.
type Original struct {
	f      *mir.Func
	usable mir.RegSet
	blocks []originalBlock // by block ID
}

type originalBlock struct {
	instrs []*mir.Instr // the function's own, which the allocator changes in place
	clones []*mir.Instr
	succs  []*mir.Block
}

// Snapshot records f before allocation.
func Snapshot(f *mir.Func) *Original {
	o := &Original{f: f, usable: mir.SetOf(f.Machine.Order...), blocks: make([]originalBlock, f.NumBlocks())}
	for _, b := range f.Blocks {
		clones := make([]*mir.Instr, len(b.Instrs))
		for i, in := range b.Instrs {
			clones[i] = in.Clone()
		}
		o.blocks[b.ID] = originalBlock{slices.Clone(b.Instrs), clones, slices.Clone(b.Succs)}
	}
	return o
}

// Edits tells the checker how instructions were changed beyond their registers.
// It repeats the edits on the originals, and trusts nothing in them.
type Edits map[*mir.Instr][]edit

// An edit exchanges the first two uses, unless it folds a slot into operands.
type edit struct {
	defs, uses []int // the positions that the slot replaces
	typ        ir.Type
	recipe     *mir.Instr // the instruction as it was, if it made a constant
}

// Commute records that the first two uses of in are exchanged.
func (e Edits) Commute(in *mir.Instr) { e[in] = append(e[in], edit{}) }

// Fold records that a slot is about to replace r, which holds type t.
func (e Edits) Fold(in *mir.Instr, r mir.Reg, t ir.Type) {
	positions := func(regs []mir.Reg) (at []int) {
		for i, other := range regs {
			if other == r {
				at = append(at, i)
			}
		}
		return at
	}
	fold := edit{defs: positions(in.Defs), uses: positions(in.Uses), typ: t}
	if in.IsRecipe() {
		fold.recipe = in.Clone()
	}
	e[in] = append(e[in], fold)
}

// Check compares the function, now allocated, with the original.
func (o *Original) Check(edits Edits) error {
	if o.f.NumBlocks() != len(o.blocks) {
		return fmt.Errorf("the flow graph has changed")
	}
	p := newProof(o, edits)
	for _, b := range o.f.Blocks {
		if err := p.pairUp(b); err != nil {
			return fmt.Errorf("b%d: %w", b.ID, err)
		}
	}
	return p.proveAll()
}

// isTransfer reports whether in only moves a value or makes a constant. The
// allocator may add and drop those, and must keep all others in order.
func (o *Original) isTransfer(in *mir.Instr) bool {
	return (in.Op == mir.Copy || in.Op == mir.Undefined || in.IsRecipe()) && (in.Defs[0].IsVirtual() || o.usable.Has(in.Defs[0]))
}

func (o *Original) sizeOf(t ir.Type) int64 { return o.f.Source.Module.Model.Size(t.Mem()) }

// bank returns the usual registers for a value of type t.
func (o *Original) bank(t ir.Type) mir.RegSet {
	if t.IsFloat() && o.f.Machine.Float != 0 {
		return o.f.Machine.Float
	}
	return o.f.Machine.General
}
