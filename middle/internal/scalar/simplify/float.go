package simplify

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// floating holds the rules for floats, all of which keep every result's bits.
func (s *simplifier) floating(v *ir.Value) *ir.Value {
	if s.c.Legalized {
		return nil
	}
	x := v.Args[0]
	switch v.Op {
	case ir.FAbs:
		if x.Op == ir.FNeg || x.Op == ir.FAbs {
			return s.Unary(ir.FAbs, v.Type, x.Args[0])
		}
	case ir.FConvert:
		return s.roundToSingle(v, x)
	case ir.FCmp:
		if a, b := s.asSingle(x), s.asSingle(v.Args[1]); a != nil && b != nil {
			return s.Compare(v.Cond, a, b)
		}
	case ir.SToF, ir.UToF:
		return s.intToFloat(v, x)
	case ir.FToS:
		if x.Op == ir.SToF && x.Type == ir.F64 && v.Type == ir.I32 && x.Args[0].Type == ir.I32 {
			return x.Args[0]
		}
		if a := s.asSingle(x); a != nil {
			return s.Unary(ir.FToS, v.Type, a)
		}
	default:
		if y := v.Args[1]; y.Op == ir.FConst {
			return s.floatWithConst(v, x, y.Float())
		}
	}
	return nil
}

func (s *simplifier) floatWithConst(v, x *ir.Value, c float64) *ir.Value {
	const safeExponent = 120 // both 2^n and 2^-n are normal floats
	switch fraction, exponent := math.Frexp(c); {
	case c == 1 && (v.Op == ir.FMul || v.Op == ir.FDiv),
		c == 0 && (v.Op == ir.FSub && !math.Signbit(c) || v.Op == ir.FAdd && math.Signbit(c)):
		return x
	case c == 2 && v.Op == ir.FMul:
		return s.Binary(ir.FAdd, x, x)
	case v.Op == ir.FDiv && math.Abs(fraction) == 0.5 && max(exponent, -exponent) < safeExponent:
		return s.Binary(ir.FMul, x, s.Float(v.Type, 1/c))
	}
	return nil
}

// asSingle returns the F32 that equals the F64 x, or nil.
func (s *simplifier) asSingle(x *ir.Value) *ir.Value {
	switch {
	case x.Type != ir.F64:
	case x.Op == ir.FConvert:
		return x.Args[0]
	case x.Op == ir.FConst && float64(float32(x.Float())) == x.Float():
		return s.Float(ir.F32, x.Float())
	}
	return nil
}

// roundToSingle does one operation on floats in single precision. A double has
// enough digits that rounding twice gives the same.
func (s *simplifier) roundToSingle(v, x *ir.Value) *ir.Value {
	if a := s.asSingle(x); a != nil {
		return a
	}
	if v.Type == ir.F32 && x.Op >= ir.FAdd && x.Op <= ir.FDiv && single(x) {
		if a, b := s.asSingle(x.Args[0]), s.asSingle(x.Args[1]); a != nil && b != nil {
			return s.Binary(x.Op, a, b)
		}
	}
	return nil
}

func (s *simplifier) intToFloat(v, x *ir.Value) *ir.Value {
	switch {
	case x.Op == ir.SExt && v.Op == ir.SToF:
		return s.Unary(ir.SToF, v.Type, x.Args[0])
	case x.Op == ir.ZExt && s.c.Cost.WordBits == 32:
		return s.Unary(ir.UToF, v.Type, x.Args[0])
	case v.Op == ir.UToF && s.bits.Of(x).NonNegative():
		return s.Unary(ir.SToF, v.Type, x)
	}
	return nil
}
