package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// AtSlot makes in an access to the word in s.
func AtSlot(in *mir.Instr, s *mir.Slot) *mir.Instr {
	in.Mem = ir.Access{Type: ir.MemI32, Align: 4}
	return in.At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
}

// copiesByRegisterLists reports whether v is a copy that ldm and stm do best.
func copiesByRegisterLists(v *ir.Value) bool {
	const most = 128
	return v.Op == ir.Copy && v.Mem.Align >= 4 && v.Int%4 == 0 && v.Int >= 8 && v.Int <= most && !v.Mem.Volatile
}

// CopyWords copies Imm words. Its first two defs are the pointers, which it
// advances; the others carry the data.
var CopyWords = &mir.Opcode{Name: "copywords", Traits: mir.Loads | mir.Stores | mir.Pinned, Tied: 2}

// CopyThrough selects the copy v, through at most a number of registers.
func (s Selector) CopyThrough(v *ir.Value, most int64) {
	in := s.Emit(CopyWords, mir.NoReg, s.Reg(v.Args[0]), s.Reg(v.Args[1])).WithImm(v.Int / 4)
	for range 2 + min(in.Imm, most) {
		in.Defs = append(in.Defs, s.Temp(ir.I32))
	}
}

// The transfers of several words that advance their base, which is their first
// def and first use. Imm is the set of the other registers.
var (
	LoadWords  = &mir.Opcode{Name: "ldmia", Format: "%u0!, %l", Traits: mir.Loads | mir.Pinned}
	StoreWords = &mir.Opcode{Name: "stmia", Format: "%u0!, %l", Traits: mir.Stores | mir.Pinned}
	Push       = &mir.Opcode{Name: "push", Format: "%l", Traits: mir.Stores | mir.Pinned}
	Pop        = &mir.Opcode{Name: "pop", Format: "%l", Traits: mir.Loads | mir.Pinned}
)

// MoveStack copies sp to or from a register.
var MoveStack = &mir.Opcode{Name: "mov", Format: "%d0, %u0", Traits: mir.Pinned}

// Transfer returns one of the instructions above.
func Transfer(op *mir.Opcode, base mir.Reg, regs mir.RegSet) *mir.Instr {
	in := mir.New(op, base, base).WithImm(int64(regs))
	if op.Is(mir.Loads) {
		in.Defs = slices.AppendSeq(in.Defs, regs.All())
	} else {
		in.Uses = slices.AppendSeq(in.Uses, regs.All())
	}
	return in
}

// ExpandCopy appends the instructions that CopyWords stands for.
func ExpandCopy(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	carriers := in.Defs[2:]
	for left := int(in.Imm); left > 0; left -= len(carriers) {
		regs := mir.SetOf(carriers[:min(left, len(carriers))]...)
		out = append(out, Transfer(LoadWords, in.Uses[1], regs), Transfer(StoreWords, in.Uses[0], regs))
	}
	return out
}

// BorrowRegister appends the store that use builds around a spare register from
// a set. If none is free, one is pushed meanwhile, and use is told how far that
// has moved the base of the store.
func BorrowRegister(out []*mir.Instr, from, live mir.RegSet, store *mir.Instr, use func(r mir.Reg, moved int64) []*mir.Instr) []*mir.Instr {
	from &^= store.Reads()
	if free := from &^ live; free != 0 {
		return append(out, use(free.First(), 0)...)
	}
	borrowed, moved := mir.SetOf(from.First()), int64(0)
	if store.Base() == SP {
		moved = 4
	}
	out = append(append(out, Transfer(Push, SP, borrowed)), use(from.First(), moved)...)
	return append(out, Transfer(Pop, SP, borrowed))
}
