package simplify

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// pair simplifies the operations that legalization makes of 64-bit values.
func (s *simplifier) pair(v *ir.Value) *ir.Value {
	switch x := v.Args[0]; {
	case v.Op == ir.CmpPair:
		return s.comparePairs(v.Cond, v.Args[0], v.Args[1], v.Args[2], v.Args[3])
	case v.Op == ir.FJoin:
		if y := v.Args[1]; x.Op == ir.FHalf && y.Op == ir.FHalf && x.Int == 0 && y.Int != 0 && x.Args[0] == y.Args[0] {
			return x.Args[0]
		}
	case x.Op == ir.FJoin:
		return x.Args[v.Int]
	case x.Op == ir.FConst:
		return s.Const(ir.I32, x.Int>>(32*v.Int))
	case x.Op == ir.AddPair, x.Op == ir.SubPair:
		return s.halfOfSum(v, x)
	case x.Op == ir.SMulWide, x.Op == ir.UMulWide:
		return s.halfOfProduct(v, x)
	}
	return nil
}

// onlyLowUsed reports whether nothing reads the upper half of a pair.
func onlyLowUsed(pair *ir.Value) bool {
	for _, u := range pair.Uses() {
		if u.User.Int != 0 {
			return false
		}
	}
	return true
}

// halfOfSum computes the half v by itself if the carry is known, or not needed.
func (s *simplifier) halfOfSum(v, sum *ir.Value) *ir.Value {
	a, b := s.bits.Of(sum.Args[0]), s.bits.Of(sum.Args[2])
	op, never, always := ir.Add, a.UMax()+b.UMax() <= math.MaxUint32 || a.UMax()&b.UMax() == 0, a.UMin()+b.UMin() > math.MaxUint32
	if sum.Op == ir.SubPair {
		op, never, always = ir.Sub, a.UMin() >= b.UMax() || sum.Args[0] == sum.Args[2], a.UMax() < b.UMin()
	}
	if !never && !always && !onlyLowUsed(sum) {
		return nil
	}
	half := s.Binary(op, sum.Args[v.Int], sum.Args[2+v.Int])
	if always && v.Int == 1 {
		return s.Imm(op, half, 1)
	}
	return half
}

func (s *simplifier) halfOfProduct(v, product *ir.Value) *ir.Value {
	x, y := product.Args[0], product.Args[1]
	if x.Op == ir.Const {
		x, y = y, x
	}
	upper, right := ir.UMulHi, ir.LShr
	if product.Op == ir.SMulWide {
		upper, right = ir.SMulHi, ir.AShr
	}
	kx, ky := s.bits.Of(x), s.bits.Of(y)
	n, isPower := powerOfTwo(y)
	isPower = isPower && y.Int > 0
	fitsUnsigned := kx.LeadingZeros()+ky.LeadingZeros() >= 32 && (upper == ir.UMulHi || kx.NonNegative() && ky.NonNegative())
	fitsSigned := upper == ir.SMulHi && kx.SignBits+ky.SignBits > 33
	switch {
	case x.Op != ir.Const && !isPower && !fitsUnsigned && !fitsSigned && !onlyLowUsed(product):
		return nil
	case v.Int == 0:
		return s.Binary(ir.Mul, x, y)
	case x.Op == ir.Const:
		return s.Binary(upper, x, y)
	case fitsUnsigned, upper == ir.UMulHi && y.IsConst(1):
		return s.Const(ir.I32, 0)
	case isPower: // n is 0 only for a signed product
		return s.Imm(right, x, min(32-n, 31))
	}
	return s.Imm(ir.AShr, s.Binary(ir.Mul, x, y), 31)
}

// comparePairs compares one half, where the other cannot matter.
func (s *simplifier) comparePairs(c ir.Cond, xLow, xHigh, yLow, yHigh *ir.Value) *ir.Value {
	if xHigh == yHigh {
		return s.Compare(c.Unsigned(), xLow, yLow)
	}
	if differ, ok := decide(ir.Ne, s.bits.Of(xHigh), s.bits.Of(yHigh)); ok && differ || xLow == yLow {
		return s.Compare(c, xHigh, yHigh)
	}
	onTie, ok := decide(c.Unsigned(), s.bits.Of(xLow), s.bits.Of(yLow))
	if !ok {
		return s.comparePairWithConst(c, xLow, xHigh, yLow, yHigh)
	}
	if onTie != c.Holds(0, 0) {
		c = c.Swapped().Negated() // the same order, with the other outcome for a tie
	}
	return s.Compare(c, xHigh, yHigh)
}

// comparePairWithConst turns x <= n into x < n+1. A subtraction with carry tests
// that directly, where the former would need n in registers.
func (s *simplifier) comparePairWithConst(c ir.Cond, xLow, xHigh, yLow, yHigh *ir.Value) *ir.Value {
	if order := c.Signed(); order != ir.Le && order != ir.Gt || yLow.Op != ir.Const || yHigh.Op != ir.Const || yLow.Int == -1 {
		return nil
	}
	return s.Insert(ir.CmpPair, ir.I32, ir.Attrs{Cond: c.Swapped().Negated()}, xLow, xHigh, s.Imm(ir.Add, yLow, 1), yHigh)
}
