package arm

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// From the top down a frame holds the variable arguments that came in
// registers, the saved registers, the local slots and the outgoing arguments.
type frame struct {
	below, locals int64
	saved         mir.RegSet
}

func addFrame(f *mir.Func) {
	needs := f.LayOutFrame(0)
	fr := frame{below: needs.Below, locals: mir.AlignUp(needs.Size, 4), saved: needs.Changed & registers.Saved}
	entry := f.Source.Sym.Entry
	isHandler := entry == ir.Interrupt || entry == ir.Trap
	if isHandler {
		fr.saved |= needs.Changed & arm7.Scratch
	}
	if (needs.Calls || needs.Align > 4) && fr.size()%8 != 0 {
		if idle := arm7.Preserved &^ fr.saved; fr.locals == 0 && idle != 0 {
			fr.saved |= mir.SetOf(idle.First()) // as fast as moving sp, and shorter
		} else {
			fr.locals += 4
		}
	}
	f.ResolveSlots(arm7.SP, fr.size())
	f.AddFrame(fr.prologue, func(b *mir.Block) []*mir.Instr {
		if isHandler {
			return fr.epilogue(b.Body(), resume(entry), false)
		}
		if b.Frameless {
			return frame{}.epilogue(b.Body(), b.Last(), false)
		}
		return fr.epilogue(b.Body(), b.Last(), f.Source.Sym.Has(ir.OwnModeCallers))
	})
}

// resume returns the last instruction of an exception's handler, which must leave every register as it was.
func resume(entry ir.Entry) *mir.Instr {
	in := mir.New(opResume, mir.NoReg, slices.Collect((arm7.Scratch | arm7.Preserved).All())...)
	if entry == ir.Interrupt {
		in.Imm = 4 // lr is one instruction beyond the one to resume
	}
	return in
}

func (fr frame) size() int64 { return fr.below + 4*int64(fr.saved.Len()) + fr.locals }

func (fr frame) prologue() []*mir.Instr {
	out := addConstant(nil, arm7.SP, arm7.SP, -fr.below)
	if fr.saved != 0 {
		out = append(out, arm7.Transfer(arm7.Push, arm7.SP, fr.saved))
	}
	return addConstant(out, arm7.SP, arm7.SP, -fr.locals)
}

func (fr frame) epilogue(out []*mir.Instr, exit *mir.Instr, ownMode bool) []*mir.Instr {
	out = addConstant(out, arm7.SP, arm7.SP, fr.locals)
	exit.Uses = append(exit.Uses, arm7.SP)
	if ownMode && exit.Op == opReturn && fr.saved.Has(arm7.LR) && fr.below == 0 {
		exit.Op, exit.Imm = opPopReturn, int64(fr.saved^mir.SetOf(arm7.LR, arm7.PC))
		return append(out, exit)
	}
	if fr.saved != 0 {
		out = append(out, arm7.Transfer(arm7.Pop, arm7.SP, fr.saved))
	}
	exit.Uses = append(exit.Uses, arm7.LR)
	return append(addConstant(out, arm7.SP, arm7.SP, fr.below), exit)
}
