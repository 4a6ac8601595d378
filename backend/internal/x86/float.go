package x86

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// floatConstant returns the instruction, without its def, that makes a float with the given bits.
func (s *selector) floatConstant(t ir.Type, bits int64) *mir.Instr {
	if bits == 0 {
		return mir.New(zeroFloat, mir.NoReg)
	}
	return s.at(sized(loadLiteral, s.sizeOf(t), mir.NoReg), literal(bits))
}

// changeSign selects FNeg and FAbs.
func (s *selector) changeSign(v *ir.Value) bool {
	op, mask := xorps, int64(-1)<<(s.bits(v)-1)
	if v.Op == ir.FAbs {
		op, mask = andps, ^mask
	}
	s.Add(s.op(op, v, s.reg(v.Args[0]), s.Shared(v.Type, s.floatConstant(v.Type, mask))))
	return true
}

func byPrecision(t ir.Type, single, double *family) *family {
	if t == ir.F32 {
		return single
	}
	return double
}

func (s *selector) intToFloat(v *ir.Value) bool {
	x := v.Args[0]
	s.Add(s.from(sized(nil, s.sizeOf(x.Type), s.Reg(v)), byPrecision(v.Type, intToSingle, intToDouble), x))
	return true
}

func (s *selector) floatToInt(v *ir.Value) bool {
	return unary(byPrecision(v.Args[0].Type, singleToInt, doubleToInt))(s, v)
}

func (s *selector) convertFloat(v *ir.Value) bool {
	return unary(byPrecision(v.Type, doubleToSingle, singleToDouble))(s, v)
}

func (s *selector) bitcast(v *ir.Value) bool {
	if x := v.Args[0]; s.Matches(x, ir.Load) && s.inMemory(x) {
		s.Add(s.accessing(s.op(moves(v.Type).rm, v), x))
		return true
	}
	return inRegister(moveBits)(s, v)
}

func (s *selector) joinFloat(v *ir.Value) bool {
	low, high := s.Temp(ir.F64), s.Temp(ir.F64)
	s.Add(sized(moveBits, 4, low, s.reg(v.Args[0])))
	s.Add(sized(moveBits, 4, high, s.reg(v.Args[1])))
	s.Add(s.op(unpcklps, v, low, high))
	return true
}

func (s *selector) splitFloat(v *ir.Value) bool {
	x := s.reg(v.Args[0])
	if v.Int == 1 {
		x = s.Emit(pshufd, s.Temp(ir.F64), x).WithImm(1).Defs[0]
	}
	s.Add(s.op(moveBits, v, x))
	return true
}

func isFloatEquality(v *ir.Value) bool {
	return v.Op == ir.FCmp && (v.Cond == ir.Eq || v.Cond == ir.Ne)
}

// floatEquality makes a 0 or 1 of a test that no single condition expresses.
func (s *selector) floatEquality(v *ir.Value) bool {
	if !isFloatEquality(v) {
		return false
	}
	f := equalFloat
	if v.Cond == ir.Ne {
		f = unequalFloat
	}
	x, y := s.ordered(v.Args[0], v.Args[1])
	mask, bits := s.Temp(x.Type), s.Temp(ir.I32)
	s.Add(s.from(sized(nil, s.sizeOf(x.Type), mask, s.reg(x)), f, y))
	s.Add(sized(moveBits, 4, bits, mask))
	s.Add(s.op(and.ri, v, bits).WithImm(1))
	return true
}

// extreme returns the instruction that does the Select v, if that is a<b ? a : b
// or a>b ? a : b. Like them, it gives b for a NaN and for two zeros.
func extreme(v *ir.Value) *family {
	c, a, b := v.Args[0], v.Args[1], v.Args[2]
	if c.Op != ir.FCmp {
		return nil
	}
	cond := c.Cond
	switch {
	case c.Args[0] == b && c.Args[1] == a:
		cond = cond.Swapped()
	case c.Args[0] != a || c.Args[1] != b:
		return nil
	}
	switch cond {
	case ir.Lt:
		return minFloat
	case ir.Gt:
		return maxFloat
	}
	return nil
}

func (s *selector) floatExtreme(v *ir.Value) bool {
	f := extreme(v)
	if f != nil {
		s.Add(s.from(s.op(nil, v, s.reg(v.Args[1])), f, v.Args[2]))
	}
	return f != nil
}

// chooseFloat selects between two floats through a mask. The legalizer
// makes a branch of such a Select, but one that was an extreme may change later.
func (s *selector) chooseFloat(v *ir.Value) bool {
	if !v.Type.IsFloat() {
		return false
	}
	size := s.sizeOf(v.Type)
	mask, both, kept := s.Temp(v.Type), s.Temp(v.Type), s.Temp(v.Type)
	truth, ones := s.Temp(ir.I32), s.Temp(ir.I32)
	s.Add(fuse(s.comparison(v.Args[0], false), setting, []mir.Reg{truth}, nil))
	s.Add(sized(neg, 4, ones, truth))
	s.Add(sized(moveBits, 4, mask, ones))
	if size == 8 {
		mask = s.Emit(pshufd, s.Temp(v.Type), mask).Defs[0]
	}
	s.Emit(xorps, both, s.reg(v.Args[1]), s.reg(v.Args[2]))
	s.Emit(andps, kept, both, mask)
	s.Emit(xorps, s.Reg(v), kept, s.reg(v.Args[2]))
	return true
}
