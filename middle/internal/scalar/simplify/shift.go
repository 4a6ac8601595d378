package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s *simplifier) shift(v *ir.Value) *ir.Value {
	x, count := v.Args[0], v.Args[1]
	switch k := s.bits.Of(x); {
	case v.Op == ir.AShr && k.SignBits == k.Width:
		return x
	case v.Op == ir.AShr && k.NonNegative():
		return s.Binary(ir.LShr, x, count)
	}
	_, n, ok := withConst(v, v.Op)
	if !ok {
		return nil
	}
	if a := s.forBits(x, bits.DemandOn(v, 0, allBits(v))); a != x {
		return s.Imm(v.Op, a, n)
	}
	if x.Op.IsShift() && x.Op != ir.RotR {
		if a, m, ok := withConst(x, x.Op); ok {
			return s.shiftTwice(v, a, m, n)
		}
	}
	if a, c, ok := withConst(x, ir.Mul); ok && v.Op == ir.Shl && single(x) && !feeds(v, ir.PtrAdd) {
		return s.arithmetic(ir.Mul, a, s.Const(v.Type, c<<n), v.NoWrap && x.NoWrap && productFits(v, c, 1<<n))
	}
	if a, c, ok := withConst(x, ir.And); ok && single(x) {
		return s.shiftMasked(v, a, c, n)
	}
	return s.shiftOfExtension(v, x, n)
}

// shiftTwice simplifies v, which shifts a by m and then by n.
func (s *simplifier) shiftTwice(v, a *ir.Value, m, n int64) *ir.Value {
	first, k, top := v.Args[0], s.bits.Of(a), width(v)-1
	switch {
	case first.Op == v.Op && (m+n <= top || v.Op == ir.AShr):
		return s.arithmetic(v.Op, a, s.Const(ir.I32, min(m+n, top)), v.NoWrap && first.NoWrap)
	case first.Op == ir.AShr && v.Op == ir.LShr && n == top:
		return s.Imm(ir.LShr, a, top)
	case first.Op == ir.Shl && v.Op == ir.LShr && int64(k.LeadingZeros()) >= m,
		first.Op == ir.Shl && v.Op == ir.AShr && (int64(k.SignBits) > m || first.NoWrap && m < top),
		first.Op != ir.Shl && v.Op == ir.Shl && int64(k.TrailingZeros()) >= m:
		// The first shift loses nothing.
		if m > n {
			return s.Imm(first.Op, a, m-n)
		}
		return s.Imm(v.Op, a, n-m)
	case m != n:
	case first.Op == ir.Shl && v.Op == ir.LShr:
		return s.mask(a, int64(allBits(v)>>n))
	case first.Op != ir.Shl && v.Op == ir.Shl && !feeds(v, ir.PtrAdd): // an address may shift for free
		return s.mask(a, -1<<n)
	case s.c.Legalized: // the back end may have chosen two shifts
	case first.Op == ir.Shl && v.Op == ir.AShr && v.Type == ir.I32 && n == 24:
		return s.Unary(ir.SExt8, ir.I32, a)
	case first.Op == ir.Shl && v.Op == ir.AShr && v.Type == ir.I32 && n == 16:
		return s.Unary(ir.SExt16, ir.I32, a)
	}
	return nil
}

// mask returns x & c in place of two shifts, unless the back end chose those.
func (s *simplifier) mask(x *ir.Value, c int64) *ir.Value {
	if s.c.Legalized && !s.c.Cost.Immediate(ir.And, c) {
		return nil
	}
	return s.Imm(ir.And, x, c)
}

// shiftMasked simplifies v, which shifts a & c by n.
func (s *simplifier) shiftMasked(v, a *ir.Value, c, n int64) *ir.Value {
	shifted, _ := ir.Evaluate(v.Op, int(width(v)), c, n)
	if v.Op != ir.Shl {
		if s.c.Cost.Immediate(ir.And, c) && s.c.Cost.ShiftedOperand > 0 || c < 0 {
			return nil
		}
		return s.Imm(ir.And, s.Imm(v.Op, a, n), shifted) // the smaller mask is the cheaper
	}
	if b, m, ok := withConst(a, ir.LShr); ok && m == n && single(a) && s.c.Cost.Immediate(ir.And, shifted) {
		return s.Imm(ir.And, b, shifted)
	}
	return nil
}
