package mips

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// From the top down a frame holds the saved registers, the local slots and the
// outgoing arguments.
type frame struct {
	saved     mir.RegSet
	usesTable bool
	// The stack pointer moves by first before the registers are saved, and by
	// rest after. There is a rest only if one step would be too far.
	first, rest int64
}

func addFrame(f *mir.Func) {
	needs := f.LayOutFrame(homeBytes)
	fr := frame{saved: needs.Changed & registers.Saved}
	if fr.usesTable = usesTable(f); fr.usesTable {
		fr.saved |= mir.SetOf(gotBase)
	}
	saves := int64(4*(fr.saved&general).Len() + 8*(fr.saved&floats).Len())
	size := mir.AlignUp(needs.Size+saves, 8)
	if fr.first = size; !isSigned16(size) {
		fr.first = mir.AlignUp(saves, 8)
	}
	fr.rest = size - fr.first
	f.ResolveSlots(sp, size)
	f.AddFrame(fr.prologue, func(b *mir.Block) []*mir.Instr {
		exit := b.Last()
		exit.Uses = slices.AppendSeq(exit.Uses, (registers.Saved | 1<<sp).All())
		if b.Frameless {
			return b.Instrs
		}
		return append(fr.epilogue(b.Body()), exit)
	})
}

func (fr frame) prologue() []*mir.Instr {
	out := appendSum(nil, sp, sp, -fr.first)
	out = fr.appendAccesses(out, func(r mir.Reg) *mir.Instr { return store(r, widest(r)) })
	if fr.usesTable {
		out = append(out, mir.New(opMove, gotBase, gp))
	}
	return appendSum(out, sp, sp, -fr.rest)
}

func (fr frame) epilogue(out []*mir.Instr) []*mir.Instr {
	out = appendSum(out, sp, sp, fr.rest)
	out = fr.appendAccesses(out, func(r mir.Reg) *mir.Instr { return load(r, widest(r)) })
	return appendSum(out, sp, sp, fr.first)
}

// appendAccesses goes through the saved registers from the top, which aligns
// the doubles and gets $ra back early.
func (fr frame) appendAccesses(out []*mir.Instr, access func(mir.Reg) *mir.Instr) []*mir.Instr {
	offset := fr.first
	for _, r := range slices.Backward(slices.Collect(fr.saved.All())) {
		offset -= scalarSize(widest(r))
		out = append(out, access(r).At(mir.Address{Offset: offset}, sp, mir.NoReg))
	}
	return out
}
