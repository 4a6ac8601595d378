package x86

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type selector struct {
	*isel.Selector
	*cpu
	block   *ir.Block // of the value being selected
	x87Slot *mir.Slot // through which floats pass between SSE and the x87
}

type rule = func(*selector, *ir.Value) bool

var rules = isel.Rules[*selector]{
	ir.Add:    {(*selector).loadAddress, binary(sum)},
	ir.PtrAdd: {(*selector).loadAddress, binary(sum)},
	ir.Sub:    {(*selector).negate, binary(sub)},
	ir.Mul:    {(*selector).scaleAndAdd, (*selector).multiplyMemory, binary(imul)},
	ir.And:    {(*selector).mask, binary(and)},
	ir.Or:     {(*selector).doubleShift, binary(or)},
	ir.Xor:    {(*selector).complement, binary(xor)},
	ir.Shl:    {(*selector).double, shifted(shl)},
	ir.LShr:   {shifted(shr)},
	ir.AShr:   {shifted(sar)},
	ir.RotR:   {(*selector).rotateLeft, shifted(ror)},

	ir.SDiv: {(*selector).divide}, ir.UDiv: {(*selector).divide},
	ir.SRem: {(*selector).divide}, ir.URem: {(*selector).divide},
	ir.SMulHi: {widening(mulSigned)}, ir.UMulHi: {widening(mulUnsigned)},
	ir.SMulWide: {widening(mulSigned)}, ir.UMulWide: {widening(mulUnsigned)},
	ir.AddPair: {paired(addPair)}, ir.SubPair: {paired(subPair)},

	ir.SExt8:  {unary(movsb)},
	ir.SExt16: {unary(movsw)},
	ir.SExt:   {(*selector).signExtendNarrow, unary(movsl)},
	ir.ZExt:   {(*selector).zeroExtend},
	ir.Trunc:  {(*selector).truncate},
	ir.Clz:    {(*selector).leadingZeros},
	ir.Ctz:    {inRegister(bsf)},
	ir.Bswap:  {inRegister(bswap)},

	ir.Cmp:     {(*selector).set},
	ir.CmpPair: {(*selector).set},
	ir.FCmp:    {(*selector).floatEquality, (*selector).set},
	ir.Select:  {(*selector).floatExtreme, (*selector).chooseFloat, (*selector).choose},

	ir.FAdd: {binary(addFloat)}, ir.FSub: {binary(subFloat)},
	ir.FMul: {binary(mulFloat)}, ir.FDiv: {binary(divFloat)},
	ir.FNeg: {(*selector).changeSign}, ir.FAbs: {(*selector).changeSign},
	ir.SToF:     {(*selector).intToFloat},
	ir.FToS:     {(*selector).floatToInt},
	ir.FConvert: {(*selector).convertFloat},
	ir.Bitcast:  {(*selector).bitcast},
	ir.FJoin:    {(*selector).joinFloat},
	ir.FHalf:    {(*selector).splitFloat},

	ir.Load:  {(*selector).load},
	ir.Store: {(*selector).update, (*selector).storeConstant, (*selector).store},
	ir.Copy:  {(*selector).copyBytes},
	ir.Fill:  {(*selector).fillBytes},

	ir.Prefetch: {(*selector).prefetch},

	ir.Asm:       {(*selector).assembly},
	ir.Call:      {(*selector).call},
	ir.Return:    {(*selector).tailCall, (*selector).ret},
	ir.Branch:    {(*selector).branch},
	ir.JumpTable: {(*selector).jumpTable},
}

func (c *cpu) selectFunc(f *ir.Func, passes mir.Passes) *mir.Func {
	m := c.machine
	if f.Module.ChainsFrames {
		m = m.Without(mir.SetOf(m.FramePointer))
	}
	s := &selector{Selector: isel.New(f, m, passes), cpu: c}
	s.PairDivisions()
	return s.Run(s)
}

// Select implements isel.Target.
func (s *selector) Select(v *ir.Value) bool {
	s.block = v.Block
	return rules.Apply(s, v)
}

// Materialize implements isel.Target.
func (s *selector) Materialize(leaf *ir.Value) *mir.Instr {
	switch {
	case leaf.Op == ir.Const:
		return sized(mov.ri, s.sizeOf(leaf.Type), mir.NoReg).WithImm(leaf.Int)
	case leaf.Op == ir.FConst:
		return s.floatConstant(leaf.Type, leaf.Int)
	case leaf.Op == ir.SlotAddr:
		return s.addressOf(mir.Address{Slot: s.Slot(leaf.Slot)})
	}
	return s.symbolAddress(leaf.Sym)
}

// reg returns a register whose low bytes hold v.
func (s *selector) reg(v *ir.Value) mir.Reg {
	if v.Op == ir.Trunc {
		v = v.Args[0]
	}
	return s.Reg(v)
}

// op returns an instruction of v's size that defines v.
func (s *selector) op(op *mir.Opcode, v *ir.Value, uses ...mir.Reg) *mir.Instr {
	return sized(op, s.sizeOf(v.Type), s.Reg(v), uses...)
}

// defining gives v's register to an instruction that lacks its def.
func (s *selector) defining(v *ir.Value, in *mir.Instr) *mir.Instr {
	in.Defs = append(in.Defs, s.Reg(v))
	return in
}

func isImm(v *ir.Value) bool { return v.Op == ir.Const && fitsImm(v.Int) }

// inMemory reports whether the current instruction can read v from memory.
func (s *selector) inMemory(v *ir.Value) bool {
	return v.Op == ir.FConst && v.Int != 0 || s.Matches(v, ir.Load) && !v.Mem.Type.IsNarrow()
}

// from completes in, which lacks its opcode and its last operand, with the best form of f for v.
func (s *selector) from(in *mir.Instr, f *family, v *ir.Value) *mir.Instr {
	switch {
	case f.ri != nil && isImm(v):
		in.Op, in.Imm = f.ri, v.Int
	case !s.inMemory(v):
		in.Op, in.Uses = f.rr, append(in.Uses, s.reg(v))
	case v.Op == ir.FConst:
		s.at(in, literal(v.Int)).Op = f.rm
	default:
		s.accessing(in, v).Op = f.rm
	}
	return in
}

// ordered returns the operands of a commutative operation, with the one that
// need not be in a register last.
func (s *selector) ordered(x, y *ir.Value) (first, second *ir.Value) {
	if !isImm(y) && !s.inMemory(y) && (isImm(x) || s.inMemory(x)) {
		return y, x
	}
	return x, y
}

func binary(f *family) rule {
	return func(s *selector, v *ir.Value) bool {
		x, y := v.Args[0], v.Args[1]
		if f.rr.Is(mir.Commutes) {
			x, y = s.ordered(x, y)
		}
		s.Add(s.from(s.op(nil, v, s.reg(x)), f, y))
		return true
	}
}

func unary(f *family) rule {
	return func(s *selector, v *ir.Value) bool {
		s.Add(s.from(s.op(nil, v), f, v.Args[0]))
		return true
	}
}

func inRegister(op *mir.Opcode) rule {
	return func(s *selector, v *ir.Value) bool {
		s.Add(s.op(op, v, s.reg(v.Args[0])))
		return true
	}
}
