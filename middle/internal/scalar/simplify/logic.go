package simplify

import (
	mathbits "math/bits"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// logic simplifies And, Or and Xor.
func (s *simplifier) logic(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if x == y && v.Op == ir.Xor {
		return s.Const(v.Type, 0)
	}
	// Programs set the bits of a fresh variable a few at a time, which works only if its uses agree.
	if x.Op == ir.Undef {
		return s.Imm(v.Op, y, 0)
	}
	if y.Op == ir.Undef {
		return s.Imm(v.Op, x, 0)
	}
	if w := s.decidingOperand(v, allBits(v)); w != nil {
		return w
	}
	if w := s.logicOfExtensions(v); w != nil {
		return w
	}
	if y.Op == ir.Const {
		return s.logicConst(v, x, y.Int)
	}
	if w := s.absorb(v, x, y); w != nil {
		return w
	}
	if w := s.absorb(v, y, x); w != nil {
		return w
	}
	if x.Op == ir.Cmp && y.Op == ir.Cmp && v.Op != ir.Xor {
		return s.mergeComparisons(v.Op, x, y)
	}
	return s.factor(v, x, y)
}

func (s *simplifier) logicConst(v, x *ir.Value, c int64) *ir.Value {
	if a, d, ok := withConst(x, v.Op); ok { // (a op d) op c
		n, _ := ir.Evaluate(v.Op, int(width(v)), c, d)
		return s.Imm(v.Op, a, n)
	}
	if v.Op == ir.Xor {
		return s.xorConst(v, x, c)
	}
	if a := s.forBits(x, bits.DemandOn(v, 0, allBits(v))); a != x {
		return s.Imm(v.Op, a, c)
	}
	if v.Op != ir.And || !single(x) {
		return nil
	}
	// A field is read from a word that was put together from several.
	if x.Op == ir.LShr || x.Op == ir.AShr {
		if a := s.forBits(x.Args[0], bits.DemandOn(x, 0, uint64(c)&allBits(v))); a != x.Args[0] {
			return s.Imm(ir.And, s.Binary(x.Op, a, x.Args[1]), c)
		}
	}
	// The same, or a field is written for the second time.
	if x.Op == ir.Or {
		a, b := s.forBits(x.Args[0], uint64(c)), s.forBits(x.Args[1], uint64(c))
		if a != x.Args[0] || b != x.Args[1] {
			return s.Imm(ir.And, s.Binary(ir.Or, a, b), c)
		}
		if inner, d, ok := withConst(a, ir.And); ok && single(a) && s.mayBeSet(b)&^uint64(c) == 0 {
			return s.Binary(ir.Or, s.Imm(ir.And, inner, c&d), b)
		}
	}
	return nil
}

func (s *simplifier) xorConst(v, x *ir.Value, c int64) *ir.Value {
	if c == 1 && single(x) {
		return s.opposite(x)
	}
	if d, a, ok := constMinus(x); ok && c == -1 { // ~(d - a)
		return s.Imm(ir.Add, a, ^d)
	}
	if a, d, ok := withConst(x, ir.Add); ok && c == -1 && single(x) { // ~(a + d)
		return s.Binary(ir.Sub, s.Const(v.Type, ^d), a)
	}
	return nil
}

// absorb simplifies x op y, where y is computed from x.
func (s *simplifier) absorb(v, x, y *ir.Value) *ir.Value {
	switch {
	case inverted(y) == x && v.Op == ir.And:
		return s.Const(v.Type, 0)
	case inverted(y) == x:
		return s.Const(v.Type, -1)
	case v.Op == ir.Xor: // x ^ (x ^ a)
		return partner(y, ir.Xor, x)
	case partner(y, v.Op, x) != nil: // x & (x & a)
		return y
	case partner(y, dual(v.Op), x) != nil: // x & (x | a)
		return x
	}
	return nil
}

func dual(op ir.Op) ir.Op { return ir.And + ir.Or - op }

// factor does once what both operands of v do.
func (s *simplifier) factor(v, x, y *ir.Value) *ir.Value {
	if x.Op != y.Op || !s.mergeable(x, v) || !s.mergeable(y, v) {
		return nil
	}
	switch a, b := inverted(x), inverted(y); {
	case a != nil && b != nil && v.Op != ir.Xor: // ~a & ~b
		return s.Imm(ir.Xor, s.Binary(dual(v.Op), a, b), -1)
	case x.Op.IsShift() && x.Args[1] == y.Args[1]: // (a << n) & (b << n)
		return s.Binary(x.Op, s.Binary(v.Op, x.Args[0], y.Args[0]), x.Args[1])
	case x.Op != ir.And && x.Op != ir.Or && x.Op != ir.Xor:
		return nil
	}
	switch common, a, b := shared(x, y, x.Op); {
	case common == nil:
	case x.Op == ir.Xor && v.Op == ir.Xor: // (c ^ a) ^ (c ^ b)
		return s.Binary(ir.Xor, a, b)
	case x.Op == ir.And, x.Op == ir.Or && v.Op != ir.Xor: // (c & a) | (c & b)
		return s.Binary(x.Op, s.Binary(v.Op, a, b), common)
	}
	return s.blend(v, x, y)
}

// blend turns (m & a) | (~m & b) into ((a ^ b) & m) ^ b.
func (s *simplifier) blend(v, x, y *ir.Value) *ir.Value {
	if x.Op != ir.And || v.Op == ir.And {
		return nil
	}
	for range 2 {
		for i, notMask := range y.Args {
			mask, b := inverted(notMask), y.Args[1-i]
			if a := partner(x, ir.And, mask); a != nil && s.mergeable(notMask, v) {
				return s.Binary(ir.Xor, s.Binary(ir.And, s.Binary(ir.Xor, a, b), mask), b)
			}
		}
		x, y = y, x
	}
	return nil
}

// forBits returns a value that exists, agrees with v in the wanted bits, and
// takes as little work as can be found.
func (s *simplifier) forBits(v *ir.Value, wanted uint64) *ir.Value {
	const maxSteps = 16
	for range maxSteps {
		w := s.decidingOperand(v, wanted&allBits(v))
		if w == nil || !s.keepsCounterShort(v, s.Block.Terminator()) {
			break
		}
		v = w
	}
	return v
}

// decidingOperand returns an operand that agrees with v in the wanted bits, or nil.
func (s *simplifier) decidingOperand(v *ir.Value, wanted uint64) *ir.Value {
	switch v.Op {
	case ir.SExt8, ir.SExt16:
		if wanted>>extendedBits(v.Op) == 0 {
			return v.Args[0]
		}
	case ir.And, ir.Or, ir.Xor, ir.Add:
		for i, kept := range v.Args {
			k, other := s.bits.Of(kept), s.bits.Of(v.Args[1-i])
			var neutral uint64
			switch {
			case v.Op == ir.And:
				neutral = k.Zero | other.One
			case v.Op == ir.Or:
				neutral = k.One | other.Zero
			case v.Op == ir.Xor:
				neutral = other.Zero
			default:
				neutral = bits.Mask(mathbits.TrailingZeros64(^other.Zero))
			}
			if wanted&^neutral == 0 || kept == v.Args[1-i] && (v.Op == ir.And || v.Op == ir.Or) {
				return kept
			}
		}
	}
	return nil
}
