package mips

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type selector struct{ *isel.Selector }

var rules = isel.Rules[selector]{
	ir.Add:    {selector.addConstant, selector.multiplyAdd, selector.binary},
	ir.PtrAdd: {selector.staticAddress, selector.addConstant, selector.binary},
	ir.Sub:    {selector.addConstant, selector.multiplyAdd, selector.binary},
	ir.And:    {selector.extract, selector.logicalConstant, selector.clearField, selector.binary},
	ir.Or:     {selector.insert, selector.logicalConstant, selector.binary},
	ir.Xor:    {selector.nor, selector.logicalConstant, selector.binary},
	ir.Shl:    {selector.shift}, ir.LShr: {selector.shiftedField, selector.shift}, ir.AShr: {selector.shift}, ir.RotR: {selector.shift},
	ir.SExt8: {selector.unary}, ir.SExt16: {selector.unary}, ir.Clz: {selector.unary}, ir.Bswap: {selector.swapBytes},

	ir.Mul:    {selector.binary},
	ir.SMulHi: {selector.longMultiply}, ir.UMulHi: {selector.longMultiply},
	ir.SMulWide: {selector.longMultiply}, ir.UMulWide: {selector.longMultiply},
	ir.AddPair: {selector.longAccumulate, selector.pairArithmetic}, ir.SubPair: {selector.longAccumulate, selector.pairArithmetic},
	ir.SDiv: {selector.divide}, ir.UDiv: {selector.divide}, ir.SRem: {selector.divide}, ir.URem: {selector.divide},

	ir.FAdd: {selector.floating}, ir.FSub: {selector.floating}, ir.FMul: {selector.floating}, ir.FDiv: {selector.floating},
	ir.FNeg: {selector.changeSignBit, selector.floating}, ir.FAbs: {selector.changeSignBit, selector.floating},
	ir.FConvert: {selector.floating},
	ir.SToF:     {selector.toFloat}, ir.FToS: {selector.fromFloat}, ir.FCmp: {selector.compareFloats},
	ir.Bitcast: {selector.moveBits}, ir.FHalf: {selector.moveBits}, ir.FJoin: {selector.joinDouble},

	ir.Load: {selector.access}, ir.Store: {selector.access}, ir.Prefetch: {selector.prefetch},

	ir.Cmp: {selector.compare}, ir.Select: {selector.choose},
	ir.Branch: {selector.branch}, ir.JumpTable: {selector.jumpTable},
	ir.Asm:  {selector.assembly},
	ir.Call: {selector.call}, ir.Return: {selector.tailCall, selector.ret},
}

// forms holds the opcodes that take a register, and a constant, as their last operand.
var forms = [ir.NumOps]struct{ register, constant *mir.Opcode }{
	ir.Add: {opAddu, opAddiu}, ir.PtrAdd: {opAddu, opAddiu}, ir.Sub: {register: opSubu}, ir.Mul: {register: opMul},
	ir.And: {opAnd, opAndi}, ir.Or: {opOr, opOri}, ir.Xor: {opXor, opXori},
	ir.Shl: {opSllv, opSll}, ir.LShr: {opSrlv, opSrl}, ir.AShr: {opSrav, opSra}, ir.RotR: {opRotrv, opRotr},
	ir.SExt8: {register: opSeb}, ir.SExt16: {register: opSeh}, ir.Clz: {register: opClz},
}

func selectFunc(f *ir.Func, passes mir.Passes) *mir.Func {
	s := selector{Selector: isel.New(f, registersFor(f), passes)}
	s.PairDivisions()
	return s.Run(s)
}

func (s selector) Select(v *ir.Value) bool { return rules.Apply(s, v) }

func (s selector) Materialize(leaf *ir.Value) *mir.Instr { return s.static(leaf, 0) }

// static returns the instruction that makes a leaf plus an offset.
func (s selector) static(leaf *ir.Value, offset int64) *mir.Instr {
	switch leaf.Op {
	case ir.Global:
		if isPIC(s.Func.Source) {
			return symbolic(opTableAddress, leaf.Sym, offset, mir.NoReg)
		}
		return symbolic(opAddress, leaf.Sym, offset, mir.NoReg)
	case ir.SlotAddr:
		return mir.New(opSlotAddress, mir.NoReg).At(mir.Address{Slot: s.Slot(leaf.Slot), Offset: offset}, mir.NoReg, mir.NoReg)
	case ir.FConst:
		in := mir.New(opFloatConstant, mir.NoReg).WithImm(leaf.Int)
		in.Aux, in.Mem.Type = int32(leaf.Type), leaf.Type.Mem()
		return in
	}
	return constant(mir.NoReg, leaf.Int+offset)
}

// operand returns a register that holds v and is only to be read.
func (s selector) operand(v *ir.Value) mir.Reg {
	if v == nil || isel.Origin(v).IsConst(0) {
		return zero
	}
	return s.Reg(v)
}

// word emits an instruction whose result is a new word.
func (s selector) word(op *mir.Opcode, imm int64, uses ...mir.Reg) mir.Reg {
	return s.Emit(op, s.Temp(ir.I32), uses...).WithImm(imm).Defs[0]
}

func (s selector) staticAddress(v *ir.Value) bool {
	base, offset := v.SplitOffset()
	// Adding to an address that is made anyway beats making another.
	if !isel.IsStatic(base) || base.Op == ir.Global && base.NumUses() > 2 && isSigned16(offset) {
		return false
	}
	s.Define(v, s.static(base, int64(int32(offset))))
	return true
}

func (s selector) binary(v *ir.Value) bool {
	s.Emit(forms[v.Op].register, s.Reg(v), s.operand(v.Args[0]), s.operand(v.Args[1]))
	return true
}

func (s selector) unary(v *ir.Value) bool {
	s.Emit(forms[v.Op].register, s.Reg(v), s.operand(v.Args[0]))
	return true
}

func (s selector) addConstant(v *ir.Value) bool {
	n := v.Args[1].Int
	if v.Op == ir.Sub {
		n = -n
	}
	switch {
	case v.Args[1].Op != ir.Const:
		return false
	case isSigned16(n):
		s.Emit(opAddiu, s.Reg(v), s.operand(v.Args[0])).WithImm(n)
	case isSigned16(n/2) && isSigned16(n-n/2) && !s.InLoop():
		s.Emit(opAddiu, s.Reg(v), s.word(opAddiu, n/2, s.operand(v.Args[0]))).WithImm(n - n/2)
	default:
		return false
	}
	return true
}

func (s selector) logicalConstant(v *ir.Value) bool {
	c := v.Args[1]
	if c.Op != ir.Const || !isUnsigned16(c.Int) {
		return false
	}
	s.Emit(forms[v.Op].constant, s.Reg(v), s.operand(v.Args[0])).WithImm(c.Int)
	return true
}

func (s selector) nor(v *ir.Value) bool {
	switch x := v.Args[0]; {
	case !isel.IsNot(v):
		return false
	case s.Matches(x, ir.Or):
		s.Emit(opNor, s.Reg(v), s.operand(x.Args[0]), s.operand(x.Args[1]))
	default:
		s.Emit(opNor, s.Reg(v), s.operand(x), zero)
	}
	return true
}

func (s selector) shift(v *ir.Value) bool {
	count := v.Args[1]
	if count.Op == ir.Const {
		s.Emit(forms[v.Op].constant, s.Reg(v), s.operand(v.Args[0])).WithImm(count.Int & 31)
		return true
	}
	// The machine reads only five bits of the count.
	for count.Op == ir.And && count.Args[1].Op == ir.Const && count.Args[1].Int&31 == 31 && s.Near(count) {
		count = count.Args[0]
	}
	s.Emit(forms[v.Op].register, s.Reg(v), s.operand(v.Args[0]), s.Reg(count))
	return true
}

func (s selector) swapBytes(v *ir.Value) bool {
	s.Emit(opRotr, s.Reg(v), s.word(opWsbh, 0, s.operand(v.Args[0]))).WithImm(16)
	return true
}
