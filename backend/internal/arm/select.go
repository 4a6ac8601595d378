package arm

import (
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type selector struct{ arm7.Selector }

var rules = isel.Rules[selector]{
	ir.Add:    {selector.withConstant, selector.multiplyAdd, selector.binary},
	ir.PtrAdd: {selector.staticAddress, selector.withConstant, selector.multiplyAdd, selector.binary},
	ir.Sub:    {selector.withConstant, selector.binary},
	ir.And:    {selector.withConstant, selector.mask, selector.andNot, selector.binary},
	ir.Or:     {selector.withConstant, selector.binary},
	ir.Xor:    {selector.not, selector.withConstant, selector.binary},
	ir.Shl:    {selector.shift}, ir.LShr: {selector.shift}, ir.AShr: {selector.shift}, ir.RotR: {selector.shift},
	ir.SExt8: {selector.shift}, ir.SExt16: {selector.shift},

	ir.Mul:    {selector.multiply},
	ir.SMulHi: {selector.longMultiply}, ir.UMulHi: {selector.longMultiply},
	ir.SMulWide: {selector.longMultiply}, ir.UMulWide: {selector.longMultiply},
	ir.AddPair: {selector.longAccumulate, selector.pairArithmetic},
	ir.SubPair: {selector.pairArithmetic},

	ir.Load: {selector.access}, ir.Store: {selector.access}, ir.Copy: {selector.copyWords},

	ir.Cmp: {selector.signBit, selector.setIf}, ir.CmpPair: {selector.setIf},
	ir.Branch: {selector.branch}, ir.JumpTable: {selector.jumpTable},
	ir.Asm:  {selector.Assembly},
	ir.Call: {selector.call}, ir.Return: {selector.tailCall, selector.ret},
}

func selectFunc(f *ir.Func, passes mir.Passes) *mir.Func {
	s := selector{arm7.Selector{Selector: isel.New(f, registers, passes), Dialect: dialect, Constant: constant}}
	return s.Run(s)
}

func (s selector) Select(v *ir.Value) bool { return rules.Apply(s, v) }

func (s selector) staticAddress(v *ir.Value) bool {
	return s.StaticAddress(v, func(offset int64) bool { return takesImmediate(ir.Add, offset) })
}

// isShift reports whether v is best made by the shifter, as part of the instruction that uses it.
func (s selector) isShift(v *ir.Value) bool {
	switch {
	case v.Op.IsShift() && v.Args[1].Op == ir.Const:
		return s.Near(v) && v.Args[0].Op != ir.Const
	case v.Op.IsShift(), v.Op == ir.SExt8, v.Op == ir.SExt16:
		return s.Covers(v)
	}
	return s.Matches(v, ir.And) && lowMask(v.Args[1]) > 0
}

// lowMask returns the width of a mask of low bits that no one instruction applies, or 0.
func lowMask(c *ir.Value) int64 {
	if c.Op != ir.Const || c.Int&(c.Int+1) != 0 || takesImmediate(ir.And, c.Int) {
		return 0
	}
	return int64(bits.Len32(uint32(c.Int)))
}

// operand returns v as a flexible operand.
func (s selector) operand(v *ir.Value) operand {
	switch v = isel.Origin(v); {
	case v.Op == ir.Const && encodable(v.Int):
		return imm(v.Int)
	case s.isShift(v):
		return s.shifter(v)
	}
	return reg(s.Reg(v))
}

// shifter returns the operand that equals a shift, an extension or a low mask.
func (s selector) shifter(v *ir.Value) operand {
	switch v.Op {
	case ir.SExt8:
		return s.field(v.Args[0], 8, asr)
	case ir.SExt16:
		return s.field(v.Args[0], 16, asr)
	case ir.And:
		return s.field(v.Args[0], lowMask(v.Args[1]), lsr)
	}
	kind := map[ir.Op]form{ir.Shl: lsl, ir.LShr: lsr, ir.AShr: asr, ir.RotR: ror}[v.Op]
	if count := v.Args[1]; count.Op != ir.Const {
		return operand{form: byRegister + kind>>5, regs: []mir.Reg{s.Reg(v.Args[0]), s.Reg(count)}}
	}
	return shifted(s.Reg(v.Args[0]), kind, v.Args[1].Int)
}

// field moves the low bits of x to the top, and returns the shift that brings them back.
func (s selector) field(x *ir.Value, width int64, back form) operand {
	x, start := s.ShiftedFieldOf(x, width)
	if start+width == 32 {
		return shifted(s.Reg(x), back, start)
	}
	top := s.Temp(ir.I32)
	s.Add(move(top, shifted(s.Reg(x), lsl, 32-width-start)))
	return shifted(top, back, 32-width)
}

func (s selector) shift(v *ir.Value) bool {
	s.Add(move(s.Reg(v), s.shifter(v)))
	return true
}

// mask clears the high bits by two shifts, unless a loop can keep the mask in a register.
func (s selector) mask(v *ir.Value) bool {
	width := lowMask(v.Args[1])
	if width == 0 {
		return false
	}
	x, _ := s.ShiftedFieldOf(v.Args[0], width)
	return (x != v.Args[0] || !s.InLoop() || v.Args[1].NumUses() < 3) && s.shift(v)
}

func (s selector) withConstant(v *ir.Value) bool {
	x, c := v.Args[0], v.Args[1]
	if c.Op != ir.Const {
		return false
	}
	if one, ok := spell(v.Op, c.Int); ok {
		s.Add(data(one.op, s.Reg(v), s.Reg(x), imm(one.n)))
		return true
	}
	if s.InLoop() || v.Op == ir.And && lowMask(c) > 0 {
		return false
	}
	for _, two := range spellings(v.Op, c.Int) {
		if first, second, ok := halves(two.n); ok && two.op != opAnd {
			part := s.Temp(v.Type)
			s.Add(data(two.op, part, s.Reg(x), imm(first)))
			s.Add(data(two.op, s.Reg(v), part, imm(second)))
			return true
		}
	}
	return false
}

// flexibleFirst reports whether x, rather than y, should be the flexible operand.
func (s selector) flexibleFirst(x, y *ir.Value) bool {
	rank := func(v *ir.Value) int {
		switch v = isel.Origin(v); {
		case v.Op == ir.Const && encodable(v.Int):
			return 3
		case !s.isShift(v):
			return 0
		case v.NumUses() > 1:
			return 1
		}
		return 2
	}
	return rank(x) > rank(y)
}

func (s selector) binary(v *ir.Value) bool {
	op, x, y := spellings(v.Op, 0)[0].op, v.Args[0], v.Args[1]
	if s.flexibleFirst(x, y) {
		if x, y = y, x; op == opSub {
			op = opRsb
		}
	}
	s.Add(data(op, s.Reg(v), s.Reg(x), s.operand(y)))
	return true
}

func (s selector) not(v *ir.Value) bool {
	if !isel.IsNot(v) {
		return false
	}
	s.Add(data(opMvn, s.Reg(v), mir.NoReg, s.operand(v.Args[0])))
	return true
}

func (s selector) andNot(v *ir.Value) bool {
	for i, not := range v.Args {
		if isel.IsNot(not) {
			s.Add(data(opBic, s.Reg(v), s.Reg(v.Args[1-i]), s.operand(not.Args[0])))
			return true
		}
	}
	return false
}

// factors returns the registers to multiply. The first cannot take the result,
// so it is the one that is less likely to want to.
func (s selector) factors(product *ir.Value) []mir.Reg {
	x, y := product.Args[0], product.Args[1]
	if x.Op == ir.Phi || x.NumUses() == 1 && y.Op != ir.Phi {
		x, y = y, x
	}
	return []mir.Reg{s.Reg(x), s.Reg(y)}
}

func (s selector) multiply(v *ir.Value) bool {
	s.Emit(opMul, s.Reg(v), s.factors(v)...)
	return true
}

func (s selector) multiplyAdd(v *ir.Value) bool {
	for i, product := range v.Args {
		if s.Matches(product, ir.Mul) && !s.isShift(v.Args[1-i]) {
			s.Emit(opMla, s.Reg(v), append(s.factors(product), s.Reg(v.Args[1-i]))...)
			return true
		}
	}
	return false
}

func (s selector) longMultiply(v *ir.Value) bool {
	op := opUmull
	if v.Op == ir.SMulHi || v.Op == ir.SMulWide {
		op = opSmull
	}
	s.Emit(op, mir.NoReg, s.factors(v)...).Defs = s.ProductRegs(v)
	return true
}

func (s selector) longAccumulate(v *ir.Value) bool {
	for _, at := range []int{2, 0} {
		if product := s.CoveredProduct(v.Args[at], v.Args[at+1]); product != nil {
			op := map[ir.Op]*mir.Opcode{ir.SMulWide: opSmlal, ir.UMulWide: opUmlal}[product.Op]
			uses := append([]mir.Reg{s.Reg(v.Args[2-at]), s.Reg(v.Args[3-at])}, s.factors(product)...)
			s.Emit(op, mir.NoReg, uses...).Defs = s.Pair(v)
			return true
		}
	}
	return false
}

func (s selector) pairArithmetic(v *ir.Value) bool {
	op, x, y := opAddPair, v.Args[:2], v.Args[2:]
	if v.Op == ir.SubPair {
		op = opSubPair
	}
	if s.flexibleFirst(x[1], y[1]) {
		if x, y = y, x; op == opSubPair {
			op = opRsbPair
		}
	}
	var lo, hi operand
	if minus := -(y[1].Int<<32 | int64(uint32(y[0].Int))); op == opAddPair && y[0].Op == ir.Const && y[1].IsConst(-1) && encodable(minus) {
		op, lo, hi = opSubPair, imm(minus), imm(minus>>32)
	} else {
		lo, hi = s.operand(y[0]), s.operand(y[1])
	}
	s.Add(withTwo(mir.New(op, mir.NoReg), [2]mir.Reg{s.Reg(x[0]), s.Reg(x[1])}, lo, hi)).Defs = s.Pair(v)
	return true
}
