package x86

import (
	"math"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s *selector) negate(v *ir.Value) bool {
	if !v.Args[0].IsConst(0) {
		return false
	}
	s.Add(s.op(neg, v, s.reg(v.Args[1])))
	return true
}

func (s *selector) complement(v *ir.Value) bool {
	return v.Args[1].IsConst(-1) && inRegister(not)(s, v)
}

func (s *selector) multiplyMemory(v *ir.Value) bool {
	if !isImm(v.Args[1]) || !s.Matches(v.Args[0], ir.Load) || !s.inMemory(v.Args[0]) {
		return false
	}
	s.Add(s.accessing(s.op(imulMemory, v).WithImm(v.Args[1].Int), v.Args[0]))
	return true
}

// mask selects an And that leaves at most the low 32 bits. Any result of that
// size clears the upper half of its register.
func (s *selector) mask(v *ir.Value) bool {
	x, y := v.Args[0], v.Args[1]
	if y.Op != ir.Const || y.Uint() > math.MaxUint32 {
		return false
	}
	in := sized(nil, 4, s.Reg(v))
	switch y.Int {
	case math.MaxUint8:
		s.from(in, movzb, x)
	case math.MaxUint16:
		s.from(in, movzw, x)
	case math.MaxUint32:
		s.from(in, movzl, x)
	default:
		in.Op, in.Uses, in.Imm = and.ri, append(in.Uses, s.reg(x)), int64(int32(y.Int))
	}
	s.Add(in)
	return true
}

func (s *selector) bits(v *ir.Value) int64 { return 8 * int64(s.sizeOf(v.Type)) }

// double selects x<<1 as x+x, which needs no copy of x.
func (s *selector) double(v *ir.Value) bool {
	if !v.Args[1].IsConst(1) {
		return false
	}
	x := s.reg(v.Args[0])
	s.Add(s.op(sum.rr, v, x, x))
	return true
}

func shifted(f *family) rule {
	return func(s *selector, v *ir.Value) bool {
		s.shift(f, v, v.Args[1])
		return true
	}
}

func (s *selector) shift(f *family, v, count *ir.Value) {
	x, used := s.reg(v.Args[0]), s.bits(v)-1
	if count.Op == ir.And && count.Args[1].Op == ir.Const && count.Args[1].Int&used == used {
		count = count.Args[0] // the processor masks the count too
	}
	if count.Op == ir.Const {
		s.Add(s.op(f.ri, v, x).WithImm(count.Int & used))
		return
	}
	s.Emit(mir.Copy, cx, s.reg(count))
	s.Add(s.op(f.rr, v, x, cx))
}

// rotateLeft selects a rotation by the width less n.
func (s *selector) rotateLeft(v *ir.Value) bool {
	count := v.Args[1]
	if count.Op != ir.Sub || count.Args[0].Op != ir.Const || count.Args[0].Int%s.bits(v) != 0 {
		return false
	}
	s.shift(rol, v, count.Args[1])
	return true
}

// doubleShift selects low>>n | high<<(32-n), which is how a pair is shifted.
func (s *selector) doubleShift(v *ir.Value) bool {
	low, high := v.Args[0], v.Args[1]
	if low.Op == ir.Shl {
		low, high = high, low
	}
	if s.is64() || !s.Matches(low, ir.LShr) || !s.Matches(high, ir.Shl) {
		return false
	}
	n := low.Args[1]
	if n.Op != ir.Const || n.Int <= 0 || n.Int >= 32 || !high.Args[1].IsConst(32-n.Int) {
		return false
	}
	s.Add(s.op(shrd, v, s.reg(low.Args[0]), s.reg(high.Args[0])).WithImm(n.Int))
	return true
}

func (s *selector) leadingZeros(v *ir.Value) bool {
	highest := s.Temp(v.Type)
	s.Add(sized(bsr, s.sizeOf(v.Type), highest, s.reg(v.Args[0])))
	s.Add(s.op(xor.ri, v, highest).WithImm(s.bits(v) - 1))
	return true
}

func (s *selector) truncate(v *ir.Value) bool {
	s.Add(s.from(s.op(nil, v), movzl, v.Args[0]))
	return true
}

// signExtendNarrow extends a char or a short to 64 bits in one step.
func (s *selector) signExtendNarrow(v *ir.Value) bool {
	switch x := v.Args[0]; {
	case s.Matches(x, ir.Load) && x.Mem.Type.IsNarrow():
		s.Add(s.accessing(s.op(loadOpcode(x.Mem.Type), v), x))
	case s.Matches(x, ir.SExt8):
		s.Add(s.op(movsb.rr, v, s.reg(x.Args[0])))
	case s.Matches(x, ir.SExt16):
		s.Add(s.op(movsw.rr, v, s.reg(x.Args[0])))
	case x.Op == ir.Cmp, x.Op == ir.And && x.Args[1].Op == ir.Const && x.Args[1].Int >= 0:
		return s.zeroExtend(v)
	default:
		return false
	}
	return true
}

func (s *selector) zeroExtend(v *ir.Value) bool {
	if x := v.Args[0]; s.Matches(x, ir.Load) {
		s.Add(s.accessing(sized(loadOpcode(x.Mem.Type), 4, s.Reg(v)), x))
	} else {
		s.Add(sized(movzl.rr, 4, s.Reg(v), s.reg(x)))
	}
	return true
}

// accumulate emits the form of f that takes y, and has its other operands in
// the registers fixed and its results in ax and dx.
func (s *selector) accumulate(f *family, y *ir.Value, fixed ...mir.Reg) {
	in := s.from(sized(nil, s.sizeOf(y.Type), ax), f, y)
	base, index := in.Base(), in.Index()
	in.Defs, in.Uses = append(in.Defs, dx), append(in.Operands(), fixed...)
	s.Add(in.At(in.Addr, base, index))
}

// widening returns the rule for the upper half of a product, or for both halves.
func widening(f *family) rule {
	return func(s *selector, v *ir.Value) bool {
		x, y := s.ordered(v.Args[0], v.Args[1])
		if y.Op == ir.Const {
			x, y = y, x
		}
		s.CopyTo(ax, x)
		s.accumulate(f, y, ax)
		if v.Type == ir.Tuple {
			s.Emit(mir.Copy, s.Part(v, 0), ax)
			s.Emit(mir.Copy, s.Part(v, 1), dx)
		} else {
			s.Emit(mir.Copy, s.Reg(v), dx)
		}
		return true
	}
}

func (s *selector) divide(v *ir.Value) bool {
	quotient, remainder, ok := s.Division(v)
	if !ok {
		return true
	}
	s.CopyTo(ax, v.Args[0])
	f := divSigned
	switch {
	case v.Op == ir.UDiv || v.Op == ir.URem:
		f = divUnsigned
		s.Add(sized(mov.ri, 4, dx))
	case v.Type == ir.I64:
		s.Add(sized(cqto, 8, dx, ax))
	default:
		s.Add(sized(cltd, 4, dx, ax))
	}
	s.accumulate(f, v.Args[1], ax, dx)
	if quotient != mir.NoReg {
		s.Emit(mir.Copy, quotient, ax)
	}
	if remainder != mir.NoReg {
		s.Emit(mir.Copy, remainder, dx)
	}
	return true
}

func paired(f *family) rule {
	return func(s *selector, v *ir.Value) bool {
		in := s.fromPair(sized(nil, 4, s.Part(v, 0), s.reg(v.Args[0]), s.reg(v.Args[1])), f, v.Args[2:])
		in.Defs = append(in.Defs, s.Part(v, 1))
		s.Add(in)
		return true
	}
}

// fromPair is like from, for the two halves of a value.
func (s *selector) fromPair(in *mir.Instr, f *family, pair []*ir.Value) *mir.Instr {
	if low, high := pair[0], pair[1]; low.Op == ir.Const && high.Op == ir.Const {
		in.Op, in.Imm = f.ri, high.Int<<32|int64(low.Uint())
	} else {
		in.Op, in.Uses = f.rr, append(in.Uses, s.reg(low), s.reg(high))
	}
	return in
}
