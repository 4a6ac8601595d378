package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// extendedBits returns how many bits SExt8 or SExt16 keeps.
func extendedBits(op ir.Op) int {
	if op == ir.SExt8 {
		return 8
	}
	return 16
}

func isExtension(v *ir.Value) bool { return v.Op == ir.SExt || v.Op == ir.ZExt }

// low returns the low word of the I64 x.
func (s *simplifier) low(x *ir.Value) *ir.Value {
	if isExtension(x) {
		return x.Args[0]
	}
	return s.Unary(ir.Trunc, ir.I32, x)
}

// extendNarrow simplifies SExt8 and SExt16.
func (s *simplifier) extendNarrow(v *ir.Value) *ir.Value {
	x, n := v.Args[0], extendedBits(v.Op)
	switch k := s.bits.Of(x); {
	case int(k.SignBits) > 32-n:
		return x
	case k.Zero>>(n-1)&1 != 0:
		return s.Imm(ir.And, x, int64(bits.Mask(n)))
	}
	if a := s.forBits(x, bits.Mask(n)); a != x {
		return s.Unary(v.Op, ir.I32, a)
	}
	if a, m, ok := withConst(x, ir.LShr); ok && int(m) == 32-n {
		return s.Imm(ir.AShr, a, m)
	}
	return nil
}

// extendWord simplifies SExt and ZExt. The operands of a product stay as they
// are, since the back end multiplies two like extensions in one step.
func (s *simplifier) extendWord(v *ir.Value) *ir.Value {
	x, wide := v.Args[0], s.c.Cost.WordBits == 64
	if !wide && feeds(v, ir.Mul) {
		return nil
	}
	if x.Op == ir.Trunc {
		if k := s.bits.Of(x.Args[0]); v.Op == ir.SExt && k.SignBits > 32 || v.Op == ir.ZExt && k.LeadingZeros() >= 32 {
			return x.Args[0]
		}
	}
	switch {
	case v.Op != ir.SExt:
	case !wide && s.bits.Of(x).NonNegative():
		return s.Unary(ir.ZExt, ir.I64, x)
	case wide && x.NoWrap && (x.Op == ir.Shl || x.Op == ir.Mul) && x.Args[1].Op == ir.Const && s.mergeable(x, v):
		a, factor := scaled(x) // the scale may then join that of an address
		if a != x && factor > 0 {
			return s.arithmetic(ir.Mul, s.Unary(ir.SExt, ir.I64, a), s.Const(ir.I64, factor), true)
		}
	}
	return nil
}

// truncate does in 32 bits the arithmetic whose upper half is dropped.
func (s *simplifier) truncate(v *ir.Value) *ir.Value {
	x := s.forBits(v.Args[0], bits.Mask(32))
	if x != v.Args[0] || isExtension(x) {
		return s.low(x)
	}
	if !s.mergeable(x, v) {
		return nil
	}
	// Where I64 fills one register, narrowing pays only if a conversion vanishes.
	pays := func(a, b *ir.Value) bool {
		return s.c.Cost.WordBits == 32 || isExtension(a) || isExtension(b) || b.Op == ir.Const && isNarrowable(a)
	}
	switch x.Op {
	case ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor:
		if a, b := x.Args[0], x.Args[1]; pays(a, b) {
			return s.Binary(x.Op, s.low(a), s.low(b))
		}
	case ir.Shl:
		if a, n := x.Args[0], x.Args[1]; s.mayBeSet(n) < 32 && pays(a, n) {
			return s.Binary(ir.Shl, s.low(a), n)
		}
	case ir.Select:
		if a, b := x.Args[1], x.Args[2]; pays(a, b) {
			return s.Select(x.Args[0], s.low(a), s.low(b))
		}
	}
	return nil
}

// isNarrowable reports whether v is arithmetic on an extension, and has no other use.
func isNarrowable(v *ir.Value) bool {
	return (v.Op == ir.Add || v.Op == ir.Sub || v.Op == ir.Mul) && single(v) && (isExtension(v.Args[0]) || isExtension(v.Args[1]))
}

// logicOfExtensions does And, Or or Xor before the extension of its operands.
func (s *simplifier) logicOfExtensions(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if !isExtension(x) || !single(x) {
		return nil
	}
	switch isConst := y.Op == ir.Const; {
	case isConst && y.Int>>32 == 0 && (x.Op == ir.ZExt || v.Op == ir.And):
		return s.narrowed(v, ir.ZExt)
	case y.Op == x.Op, isConst && x.Op == ir.SExt && y.Int == int64(int32(y.Int)):
		return s.narrowed(v, x.Op)
	}
	return nil
}

// shiftOfExtension shifts x right by n before it is extended.
func (s *simplifier) shiftOfExtension(v, x *ir.Value, n int64) *ir.Value {
	switch {
	case !single(x):
	case v.Op == ir.LShr && x.Op == ir.ZExt && n < 32, v.Op == ir.AShr && x.Op == ir.SExt:
		return s.Unary(x.Op, ir.I64, s.Imm(v.Op, x.Args[0], min(n, 31)))
	}
	return nil
}

// compareNarrow compares in 32 bits two I64s that are plainly extensions.
func (s *simplifier) compareNarrow(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if s.c.Cost.WordBits == 64 && (!isExtension(x) || !isExtension(y) && y.Op != ir.Const) {
		return nil
	}
	switch kx, ky := s.bits.Of(x), s.bits.Of(y); {
	case kx.SignBits > 32 && ky.SignBits > 32:
		return s.Compare(v.Cond, s.low(x), s.low(y))
	case kx.LeadingZeros() >= 32 && ky.LeadingZeros() >= 32:
		return s.Compare(v.Cond.Unsigned(), s.low(x), s.low(y))
	}
	return nil
}
