package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Selector has the rules that both instruction sets share.
type Selector struct {
	*isel.Selector
	Dialect *inlineasm.Dialect
	// Constant returns the cheapest instruction, without its def, that makes n.
	Constant func(n int64) *mir.Instr
}

// Materialize implements a part of isel.Target.
func (s Selector) Materialize(leaf *ir.Value) *mir.Instr { return s.Static(leaf, 0) }

// Static returns the instruction that makes a constant, or the address of a symbol or a slot, plus an offset.
func (s Selector) Static(leaf *ir.Value, offset int64) *mir.Instr {
	switch leaf.Op {
	case ir.SlotAddr:
		return mir.New(SlotAddress, mir.NoReg).At(mir.Address{Slot: s.Slot(leaf.Slot), Offset: offset}, mir.NoReg, mir.NoReg)
	case ir.Global:
		in := mir.New(LoadLiteral, mir.NoReg).WithImm(offset)
		in.Sym = leaf.Sym
		return in
	}
	return s.Constant(int64(int32(leaf.Int + offset)))
}

// StaticAddress makes the sum v in one go, if its base is a symbol or a slot. But
// adding a short offset to an address that is loaded anyway beats loading another.
func (s Selector) StaticAddress(v *ir.Value, isShort func(offset int64) bool) bool {
	base, offset := v.SplitOffset()
	if !isel.IsStatic(base) || base.Op == ir.Global && base.NumUses() > 1 && isShort(offset) {
		return false
	}
	s.Define(v, s.Static(base, int64(int32(offset))))
	return true
}

// Assembly is the rule for inline assembly.
func (s Selector) Assembly(v *ir.Value) bool {
	s.Dialect.Select(s.Selector, v)
	return true
}

// CallOr selects the call v as a bl, or else as indirect, which has the callee as its first use.
func (s Selector) CallOr(v *ir.Value, indirect *mir.Opcode) {
	in := mir.New(Call, mir.NoReg)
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
func (s Selector) ProductRegs(v *ir.Value) []mir.Reg {
	if v.Type == ir.Tuple {
		return s.Pair(v)
	}
	return []mir.Reg{s.Temp(ir.I32), s.Reg(v)}
}

// ShiftedFieldOf is FieldOf for a machine that moves a field to the top of a
// word first. That takes in a left shift too, as a negative start.
func (s Selector) ShiftedFieldOf(x *ir.Value, width int64) (word *ir.Value, start int64) {
	if s.Matches(x, ir.Shl) && x.Args[1].Op == ir.Const && x.Args[1].Uint() < uint64(width) {
		return x.Args[0], -x.Args[1].Int
	}
	return s.FieldOf(x, width)
}
