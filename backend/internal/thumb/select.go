package thumb

import (
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type selector struct{ arm7.Selector }

var rules = isel.Rules[selector]{
	ir.Add:    {selector.addConstant, selector.binary},
	ir.PtrAdd: {selector.staticAddress, selector.addConstant, selector.binary},
	ir.Sub:    {selector.negate, selector.binary},
	ir.And:    {selector.mask, selector.andNot, selector.binary},
	ir.Or:     {selector.binary},
	ir.Xor:    {selector.not, selector.binary},
	ir.Shl:    {selector.shiftByConstant, selector.binary},
	ir.LShr:   {selector.shiftByConstant, selector.binary},
	ir.AShr:   {selector.shiftByConstant, selector.binary},
	ir.RotR:   {selector.binary},
	ir.SExt8:  {selector.extend}, ir.SExt16: {selector.extend},

	ir.Mul:    {selector.binary},
	ir.SMulHi: {selector.longMultiply}, ir.UMulHi: {selector.longMultiply},
	ir.SMulWide: {selector.longMultiply}, ir.UMulWide: {selector.longMultiply},
	ir.AddPair: {selector.pairArithmetic}, ir.SubPair: {selector.pairArithmetic},

	ir.Load: {selector.access}, ir.Store: {selector.access}, ir.Copy: {selector.copyWords},

	ir.Cmp:     {selector.signBit, selector.equality, selector.below, selector.setIf},
	ir.CmpPair: {selector.setIfPair},
	ir.Branch:  {selector.branchOnPair, selector.branchOnBits, selector.branch}, ir.JumpTable: {selector.jumpTable},
	ir.Asm:  {selector.Assembly},
	ir.Call: {selector.call}, ir.Return: {selector.tailCall, selector.ret},
}

func selectFunc(f *ir.Func, passes mir.Passes) *mir.Func {
	s := selector{arm7.Selector{Selector: isel.New(f, registers, passes), Dialect: dialect, Constant: constant}}
	return s.Run(s)
}

func (s selector) Select(v *ir.Value) bool { return rules.Apply(s, v) }

func (s selector) constant(n int64) mir.Reg { return s.Shared(ir.I32, constant(int64(int32(n)))) }

// then emits op into a new register, and returns that.
func (s selector) then(op *mir.Opcode, n int64, uses ...mir.Reg) mir.Reg {
	return s.Emit(op, s.Temp(ir.I32), uses...).WithImm(n).Defs[0]
}

func (s selector) staticAddress(v *ir.Value) bool { return s.StaticAddress(v, isByte) }

func (s selector) addConstant(v *ir.Value) bool {
	if v.Args[1].Op != ir.Const {
		return false
	}
	s.add(s.Reg(v), s.Reg(v.Args[0]), v.Args[1].Int)
	return true
}

func (s selector) add(to, x mir.Reg, n int64) {
	switch step := max(-0xff, min(n, 0xff)); {
	case step == n:
		s.Emit(opAddByte, to, x).WithImm(n)
	case takesImmediate(ir.Add, n-step):
		s.Emit(opAddByte, to, s.then(opAddByte, step, x)).WithImm(n - step)
	default:
		s.Emit(opAdd, to, x, s.constant(n))
	}
}

func (s selector) binary(v *ir.Value) bool {
	op := [...]*mir.Opcode{
		ir.Add: opAdd, ir.PtrAdd: opAdd, ir.Sub: opSubs, ir.Mul: opMul, ir.And: opAnd, ir.Or: opOrr, ir.Xor: opEor,
		ir.Shl: opLsl, ir.LShr: opLsr, ir.AShr: opAsr, ir.RotR: opRor,
	}[v.Op]
	x, y := s.Reg(v.Args[0]), s.Reg(v.Args[1])
	if op == opMul && x == y {
		x = s.then(mir.Copy, 0, x)
	}
	s.Emit(op, s.Reg(v), x, y)
	return true
}

func (s selector) negate(v *ir.Value) bool {
	if !v.Args[0].IsConst(0) {
		return false
	}
	s.Emit(opNeg, s.Reg(v), s.Reg(v.Args[1]))
	return true
}

func (s selector) not(v *ir.Value) bool {
	if !isel.IsNot(v) {
		return false
	}
	s.Emit(opMvn, s.Reg(v), s.Reg(v.Args[0]))
	return true
}

func (s selector) andNot(v *ir.Value) bool {
	for i, not := range v.Args {
		switch {
		case isel.IsNot(not) && s.Near(not):
			s.Emit(opBic, s.Reg(v), s.Reg(v.Args[1-i]), s.Reg(not.Args[0]))
		case not.Op == ir.Const && isByte(^not.Int):
			s.Emit(opBic, s.Reg(v), s.Reg(v.Args[1-i]), s.constant(^not.Int))
		default:
			continue
		}
		return true
	}
	return false
}

// mask clears the high or the low bits by two shifts. That needs no register
// for the mask, and takes in a shift that comes before.
func (s selector) mask(v *ir.Value) bool {
	c := v.Args[1]
	if c.Op != ir.Const || c.Int == 0 || c.Int == -1 {
		return false
	}
	width := int64(bits.Len32(uint32(c.Int)))
	if zeros := int64(bits.TrailingZeros32(uint32(c.Int))); c.Int>>zeros == -1 && !isByte(^c.Int) {
		s.Emit(opLslImm, s.Reg(v), s.then(opLsrImm, zeros, s.Reg(v.Args[0]))).WithImm(zeros)
		return true
	}
	if x, _ := s.ShiftedFieldOf(v.Args[0], width); c.Int&(c.Int+1) != 0 || isByte(c.Int) && x == v.Args[0] {
		return false
	}
	s.field(v, width, opLsrImm)
	return true
}

func (s selector) extend(v *ir.Value) bool {
	s.field(v, map[ir.Op]int64{ir.SExt8: 8, ir.SExt16: 16}[v.Op], opAsrImm)
	return true
}

// field moves the low bits of v's argument to the top, and shifts them back.
func (s selector) field(v *ir.Value, width int64, back *mir.Opcode) {
	x, start := s.ShiftedFieldOf(v.Args[0], width)
	top := s.Reg(x)
	if start+width < 32 {
		top = s.then(opLslImm, 32-width-start, top)
	}
	s.Emit(back, s.Reg(v), top).WithImm(32 - width)
}

func (s selector) shiftByConstant(v *ir.Value) bool {
	switch count := v.Args[1]; {
	case count.Op != ir.Const:
		return false
	case count.Int&31 == 0:
		s.CopyTo(s.Reg(v), v.Args[0])
	default:
		op := map[ir.Op]*mir.Opcode{ir.Shl: opLslImm, ir.LShr: opLsrImm, ir.AShr: opAsrImm}[v.Op]
		s.Emit(op, s.Reg(v), s.Reg(v.Args[0])).WithImm(count.Int & 31)
	}
	return true
}

func (s selector) longMultiply(v *ir.Value) bool {
	op := opUmull
	if v.Op == ir.SMulHi || v.Op == ir.SMulWide {
		op = opSmull
	}
	in := s.Emit(op, mir.NoReg, s.Reg(v.Args[1]), s.Reg(v.Args[0]))
	in.Defs, in.Clobbers = s.ProductRegs(v), mir.SetOf(arm7.IP)
	return true
}

func (s selector) pairArithmetic(v *ir.Value) bool {
	op := map[ir.Op]*mir.Opcode{ir.AddPair: opAddPair, ir.SubPair: opSubPair}[v.Op]
	s.Emit(op, mir.NoReg, s.highsThenLows(v.Args[:2], v.Args[2:])...).Defs = []mir.Reg{s.Part(v, 1), s.Part(v, 0)}
	return true
}

func (s selector) highsThenLows(x, y []*ir.Value) []mir.Reg {
	return []mir.Reg{s.Reg(x[1]), s.Reg(y[1]), s.Reg(x[0]), s.Reg(y[0])}
}
