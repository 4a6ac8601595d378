package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// SelectCall selects the call v with one of two opcodes. The indirect one has the callee as its first use.
func SelectCall(s *isel.Selector, v *ir.Value, direct, indirect *mir.Opcode) {
	in := mir.New(direct, mir.NoReg)
	if in.Sym = NearCallee(v); in.Sym == nil {
		in = mir.New(indirect, mir.NoReg, s.Reg(v.Args[0]))
	}
	in.Clobbers = Scratch
	s.Call(v, in)
}

// NearCallee returns the function that a call names, or nil if the call must go through a register.
func NearCallee(call *ir.Value) *ir.Symbol {
	if sym := call.Callee(); sym != nil && !call.Block.Func.Module.IsFar(sym) {
		return sym
	}
	return nil
}

// ProductRegs returns the low and the high register for a long multiplication,
// of which v may want only the high one.
func ProductRegs(s *isel.Selector, v *ir.Value) []mir.Reg {
	if v.Type == ir.Tuple {
		return s.Pair(v)
	}
	return []mir.Reg{s.Temp(ir.I32), s.Reg(v)}
}

// Static returns the instruction that makes the address of a symbol or a slot, plus an offset.
func Static(s *isel.Selector, leaf *ir.Value, offset int64, literal, slotAddress *mir.Opcode) *mir.Instr {
	if leaf.Op == ir.SlotAddr {
		return mir.New(slotAddress, mir.NoReg).At(mir.Address{Slot: s.Slot(leaf.Slot), Offset: offset}, mir.NoReg, mir.NoReg)
	}
	in := mir.New(literal, mir.NoReg).WithImm(offset)
	in.Sym = leaf.Sym
	return in
}

// FieldOf is Selector.FieldOf for a machine that moves a field to the top of a
// word first. That takes in a left shift too, as a negative start.
func FieldOf(s *isel.Selector, x *ir.Value, width int64) (word *ir.Value, start int64) {
	if s.Matches(x, ir.Shl) && x.Args[1].Op == ir.Const && x.Args[1].Uint() < uint64(width) {
		return x.Args[0], -x.Args[1].Int
	}
	return s.FieldOf(x, width)
}
