package simplify

import "github.com/hoistcc/hoist/middle/ir"

func (s *simplifier) mul(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if y.Op == ir.Const {
		return s.mulConst(v, x, y)
	}
	if negated(x) != nil && negated(y) != nil {
		return s.Binary(ir.Mul, negated(x), negated(y))
	}
	for range 2 {
		switch {
		case y.Op == ir.Shl && y.Args[0].IsConst(1): // x * (1 << n)
			return s.Binary(ir.Shl, x, y.Args[1])
		case isComparison(y) && s.c.Cost.Mul > 2:
			return s.Binary(ir.And, x, s.Neg(y))
		}
		x, y = y, x
	}
	return nil
}

func (s *simplifier) mulConst(v, x, c *ir.Value) *ir.Value {
	if n, ok := powerOfTwo(c); ok {
		return s.arithmetic(ir.Shl, x, s.Const(ir.I32, n), v.NoWrap && c.Int > 0)
	}
	if c.Int == -1 {
		return s.arithmetic(ir.Sub, s.Const(v.Type, 0), x, v.NoWrap)
	}
	if a, d := scaled(x); a != x && single(x) { // (a * d) * c
		return s.arithmetic(ir.Mul, a, s.Const(v.Type, c.Int*d), v.NoWrap && x.NoWrap && productFits(v, c.Int, d))
	}
	if a := negated(x); a != nil && c.Int < 0 {
		return s.Imm(ir.Mul, a, -c.Int)
	}
	return nil
}

func (s *simplifier) signedDivision(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	kx, ky := s.bits.Of(x), s.bits.Of(y)
	quotient := v.Op == ir.SDiv
	if y.Op == ir.Const && y.Int != 0 {
		a, factor := scaled(x)
		n, isPower := powerOfTwo(y)
		multiple := a != x && x.NoWrap && factor > 0 && factor%y.Int == 0
		exact := isPower && y.Int > 0 && int64(kx.TrailingZeros()) >= n
		switch {
		case !quotient && (multiple || exact || y.Int == -1):
			return s.Const(v.Type, 0)
		case y.Int == -1:
			return s.Neg(x)
		case multiple && y.Int > 0:
			return s.arithmetic(ir.Mul, a, s.Const(v.Type, factor/y.Int), true)
		case exact:
			return s.Imm(ir.AShr, x, n)
		}
	}
	switch {
	case kx.NonNegative() && ky.NonNegative() && quotient:
		return s.Binary(ir.UDiv, x, y)
	case kx.NonNegative() && ky.NonNegative():
		return s.Binary(ir.URem, x, y)
	case ky.SignBits > 32 && (kx.SignBits > 33 || kx.SignBits > 32 && ky.Zero != 0): // never INT_MIN / -1
		return s.narrowed(v, ir.SExt)
	}
	return nil
}

func (s *simplifier) unsignedDivision(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	kx, ky := s.bits.Of(x), s.bits.Of(y)
	n, isPower := powerOfTwo(y)
	isShiftedOne := y.Op == ir.Shl && y.Args[0].IsConst(1)
	switch quotient := v.Op == ir.UDiv; {
	case !quotient && (isPower || isShiftedOne):
		return s.Binary(ir.And, x, s.Imm(ir.Add, y, -1))
	case isPower:
		return s.Imm(ir.LShr, x, n)
	case isShiftedOne:
		return s.Binary(ir.LShr, x, y.Args[1])
	case !quotient && kx.UMax() < ky.UMin():
		return x
	case v.Type == ir.I64 && kx.LeadingZeros() >= 32 && ky.LeadingZeros() >= 32:
		return s.narrowed(v, ir.ZExt)
	}
	return nil
}

// narrowed does the I64 operation v in 32 bits, and extends the result.
func (s *simplifier) narrowed(v *ir.Value, extension ir.Op) *ir.Value {
	return s.Unary(extension, ir.I64, s.Binary(v.Op, s.low(v.Args[0]), s.low(v.Args[1])))
}
