package mips

import (
	"fmt"

	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s selector) jumpTable(v *ir.Value) bool {
	table := &ir.Symbol{Name: fmt.Sprintf(".L%s.table%d", s.Func.Source.Sym.Name, v.ID), Linkage: ir.Internal}
	if isPIC(s.Func.Source) {
		start, offset := s.Shared(ir.Ptr, symbolic(opTableAddress, table, 0, mir.NoReg)), s.Temp(ir.I32)
		s.Add(load(offset, ir.I32).At(mir.Address{}, s.word(opAddu, 0, start, s.word(opSll, 2, s.operand(v.Args[0]))), mir.NoReg))
		s.Add(symbolic(opJumpTable, table, 0, mir.NoReg, s.word(opAddu, 0, offset, gotBase))).Table = v.Table
		return true
	}
	high := s.Shared(ir.Ptr, symbolic(opHigh, table, 0, mir.NoReg))
	entry, to := s.word(opAddu, 0, high, s.word(opSll, 2, s.operand(v.Args[0]))), s.Temp(ir.Ptr)
	s.Add(load(to, ir.Ptr).At(mir.Address{Sym: table}, entry, mir.NoReg))
	s.Add(symbolic(opJumpTable, table, 0, mir.NoReg, to)).Table = v.Table
	return true
}

// callee returns the instruction that goes to the function which a call names.
// Position-independent code, as the C library is, needs its own address in $t9;
// for a direct call the linker sees to that.
func (s selector) callee(call *ir.Value, direct, indirect *mir.Opcode) *mir.Instr {
	if sym := call.Callee(); sym != nil && !isPIC(s.Func.Source) && !s.Func.Source.Module.IsFar(sym) {
		return symbolic(direct, sym, 0, mir.NoReg)
	}
	s.CopyTo(t9, call.Args[0])
	return mir.New(indirect, mir.NoReg, t9)
}

func (s selector) call(v *ir.Value) bool {
	if !isel.IsTailCall(v) {
		in := s.callee(v, opCall, opCallRegister)
		in.Clobbers = scratch
		s.Call(v, in)
	}
	return true
}

func (s selector) tailCall(v *ir.Value) bool {
	call := isel.TailCall(v)
	if call != nil {
		s.Pass(call.Sig.Params, call.Args[1:], s.callee(call, opTailCall, opTailRegister))
	}
	return call != nil
}

func (s selector) ret(v *ir.Value) bool {
	s.Return(v, mir.New(opReturn, mir.NoReg))
	return true
}
