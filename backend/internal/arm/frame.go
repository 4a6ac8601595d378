package arm

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type frame struct{ arm7.Frame }

func addFrame(f *mir.Func) {
	needs, entry := f.LayOutFrame(0), f.Source.Sym.Entry
	kept, isHandler := registers.Saved, entry == ir.Interrupt || entry == ir.Trap
	if isHandler {
		kept |= arm7.Scratch
	}
	fr := frame{arm7.NewFrame(needs, needs.Changed&kept, arm7.Preserved)}
	f.ResolveSlots(arm7.SP, fr.Size())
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

func (fr frame) prologue() []*mir.Instr {
	out := addConstant(nil, arm7.SP, arm7.SP, -fr.Below)
	if fr.Saved != 0 {
		out = append(out, arm7.Transfer(arm7.Push, arm7.SP, fr.Saved))
	}
	return addConstant(out, arm7.SP, arm7.SP, -fr.Locals)
}

func (fr frame) epilogue(out []*mir.Instr, exit *mir.Instr, ownMode bool) []*mir.Instr {
	out = addConstant(out, arm7.SP, arm7.SP, fr.Locals)
	exit.Uses = append(exit.Uses, arm7.SP)
	if ownMode && exit.Op == opReturn && fr.Saved.Has(arm7.LR) && fr.Below == 0 {
		exit.Op, exit.Imm = arm7.PopReturn, int64(fr.Saved^mir.SetOf(arm7.LR, arm7.PC))
		return append(out, exit)
	}
	if fr.Saved != 0 {
		out = append(out, arm7.Transfer(arm7.Pop, arm7.SP, fr.Saved))
	}
	exit.Uses = append(exit.Uses, arm7.LR)
	return append(addConstant(out, arm7.SP, arm7.SP, fr.Below), exit)
}

func reachFarSlots(f *mir.Func) {
	reaches := func(in *mir.Instr) bool { return access{in.Op}.reaches(in.Addr.Offset) }
	arm7.ReachFarSlots(f, arm7.Arguments|mir.SetOf(arm7.IP), reaches, func(in *mir.Instr, base mir.Reg, offset int64) []*mir.Instr {
		near := offset & access{in.Op}.reach()
		code := addConstant(nil, base, in.Base(), offset-near)
		return append(code, in.Readdress(mir.Address{Offset: near}, base, mir.NoReg))
	})
}
