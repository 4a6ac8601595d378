package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

func isEquality(c ir.Cond) bool { return c == ir.Eq || c == ir.Ne }

func (s *simplifier) compare(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	switch {
	case x == y:
		return s.Bool(v.Cond.Holds(0, 0))
	case x.Type == ir.Ptr:
		return s.comparePointers(v.Cond, x, y)
	}
	if outcome, ok := decide(v.Cond, s.bits.Of(x), s.bits.Of(y)); ok {
		return s.Bool(outcome)
	}
	if x.Type == ir.I64 {
		if w := s.compareNarrow(v); w != nil {
			return w
		}
	}
	if y.Op == ir.Const {
		return s.compareConst(v, x, y.Int)
	}
	if w := s.cancelTerms(v.Cond, x, y); w != nil {
		return w
	}
	return s.cancelTerms(v.Cond.Swapped(), y, x)
}

// decide returns the outcome of a comparison, if the known bits settle it.
func decide(c ir.Cond, x, y bits.Known) (outcome, ok bool) {
	if isEquality(c) {
		return c == ir.Ne, x.Zero&y.One|x.One&y.Zero != 0 || x.Max() < y.Min() || y.Max() < x.Min()
	}
	low, high := c.Holds(x.Min(), y.Max()), c.Holds(x.Max(), y.Min())
	if c.IsUnsigned() {
		low, high = c.Holds(int64(x.UMin()), int64(y.UMax())), c.Holds(int64(x.UMax()), int64(y.UMin()))
	}
	return low, low == high
}

// cancelTerms removes a term that both sides have.
func (s *simplifier) cancelTerms(c ir.Cond, x, y *ir.Value) *ir.Value {
	exact := func(sum *ir.Value) bool { return isEquality(c) || c.IsSigned() && sum.NoWrap }
	if a := partner(x, ir.Add, y); a != nil && exact(x) { // y + a < y
		return s.Compare(c, a, s.Const(a.Type, 0))
	}
	if x.Op == ir.Sub && x.Args[0] == y && exact(x) { // y - a < y
		return s.Compare(c, s.Const(x.Type, 0), x.Args[1])
	}
	if x.Op != y.Op || !single(x) || !single(y) {
		return nil
	}
	if common, a, b := shared(x, y, ir.Add); common != nil && exact(x) && exact(y) {
		return s.Compare(c, a, b)
	}
	if common, a, b := shared(x, y, ir.Xor); common != nil && isEquality(c) {
		return s.Compare(c, a, b)
	}
	if x.Op == ir.PtrToInt && !c.IsSigned() {
		return s.Compare(c, x.Args[0], y.Args[0])
	}
	return nil
}

func (s *simplifier) compareConst(v, x *ir.Value, c int64) *ir.Value {
	if cond, ok := againstZero(v.Cond, c, minInt(x)); ok {
		return s.Compare(cond, x, s.Const(x.Type, 0))
	}
	if x.Op == ir.Select && x.Args[1].Op == ir.Const && x.Args[2].Op == ir.Const {
		return s.Select(x.Args[0], s.Bool(v.Cond.Holds(x.Args[1].Int, c)), s.Bool(v.Cond.Holds(x.Args[2].Int, c)))
	}
	// Cutting off copies of the sign keeps the unsigned order.
	if a, mask, ok := withConst(x, ir.And); ok && mask > 0 && mask&(mask+1) == 0 && c >= 0 && c <= mask/2 && single(x) {
		if k := s.bits.Of(a); k.Min() >= ^(mask/2) && k.Max() <= mask/2 {
			return s.Compare(v.Cond.Unsigned(), a, v.Args[1])
		}
	}
	switch k := s.bits.Of(x); {
	case isEquality(v.Cond):
		return s.equalsConst(v, x, c)
	case c == 0 && k.NonNegative() && v.Cond == ir.Gt:
		return s.Compare(ir.Ne, x, v.Args[1])
	case c == 0 && k.NonNegative() && v.Cond == ir.Le:
		return s.Compare(ir.Eq, x, v.Args[1])
	case !v.Cond.IsSigned() || !x.NoWrap || !single(x):
		return nil
	}
	if a, d, ok := withConst(x, ir.Add); ok && d != minInt(x) && sumFits(x, c, -d) { // a + d < c
		return s.Compare(v.Cond, a, s.Const(x.Type, c-d))
	}
	if x.Op == ir.Sub && c == 0 { // a - b < 0
		return s.Compare(v.Cond, x.Args[0], x.Args[1])
	}
	if a, factor := scaled(x); a != x && factor > 0 && c%factor == 0 { // a * 4 < 12
		return s.Compare(v.Cond, a, s.Const(x.Type, c/factor))
	}
	return nil
}

// againstZero returns a relation to 0 that tests the same as relation c to n.
func againstZero(c ir.Cond, n, least int64) (ir.Cond, bool) {
	switch {
	case c == ir.Ge || c == ir.Le || c == ir.UGe || c == ir.ULe:
		negated, ok := againstZero(c.Negated(), n, least)
		return negated.Negated(), ok
	case c == ir.Lt && n == 1:
		return ir.Le, true
	case c == ir.Gt && n == -1, c == ir.ULt && n == least:
		return ir.Ge, true
	case c == ir.ULt && n == 1:
		return ir.Eq, true
	case c == ir.UGt && n == 0:
		return ir.Ne, true
	}
	return ir.Lt, c == ir.UGt && n == ^least
}

// equalsConst simplifies v, which is x == c or x != c.
func (s *simplifier) equalsConst(v, x *ir.Value, c int64) *ir.Value {
	test := func(a *ir.Value, n int64) *ir.Value { return s.Compare(v.Cond, a, s.Const(a.Type, n)) }
	if c == 0 {
		if w := s.equalsZero(v, x); w != nil {
			return w
		}
	} else if set := s.mayBeSet(x); set&(set-1) == 0 { // x is c or 0
		return s.Compare(v.Cond.Negated(), x, s.Const(x.Type, 0))
	}
	if !single(x) {
		return nil
	}
	if a, d, ok := withConst(x, ir.Add); ok {
		return test(a, c-d)
	}
	if a, d, ok := withConst(x, ir.Xor); ok {
		return test(a, c^d)
	}
	if d, a, ok := constMinus(x); ok {
		return test(a, d-c)
	}
	if a, factor := scaled(x); a != x && x.NoWrap && factor > 0 && c%factor == 0 {
		return test(a, c/factor)
	}
	if x.Op == ir.SExt8 || x.Op == ir.SExt16 {
		if mask := int64(bits.Mask(extendedBits(x.Op))); s.mayBeSet(x.Args[0]) <= uint64(mask) {
			return test(x.Args[0], c&mask)
		}
	}
	if x.Op == ir.PtrToInt {
		return test(x.Args[0], c)
	}
	return nil
}

// equalsZero simplifies v, which is x == 0 or x != 0.
func (s *simplifier) equalsZero(v, x *ir.Value) *ir.Value {
	test := func(c ir.Cond, a *ir.Value) *ir.Value { return s.Compare(c, a, s.Const(a.Type, 0)) }
	switch {
	case isComparison(x) && v.Cond == ir.Ne:
		return x
	case isComparison(x):
		return s.opposite(x)
	case v.Cond == ir.Ne && x.Type == ir.I32 && s.bits.Of(x).IsBoolean() && !feeds(v, ir.Branch) && !feeds(v, ir.Select):
		return x
	case negated(x) != nil:
		return test(v.Cond, negated(x))
	case !single(x):
		return nil
	case x.Op == ir.Sub, x.Op == ir.Xor:
		return s.Compare(v.Cond, x.Args[0], x.Args[1])
	}
	if a := signTested(x); a != nil && v.Cond == ir.Ne {
		return test(ir.Lt, a)
	} else if a != nil {
		return test(ir.Ge, a)
	}
	if a, d, ok := withConst(x, ir.SRem); ok && d > 0 && d&(d-1) == 0 {
		return test(v.Cond, s.Imm(ir.And, a, d-1))
	}
	if a, mask, ok := withConst(x, ir.And); ok && single(a) { // (b >> n) & mask
		if b, n, ok := withConst(a, ir.LShr); ok && s.c.Cost.Immediate(ir.And, mask<<n) {
			return test(v.Cond, s.Imm(ir.And, b, mask<<n))
		}
	}
	return nil
}

// signTested returns x if v is nonzero exactly when x is negative, and otherwise nil.
func signTested(v *ir.Value) *ir.Value {
	if v.Op == ir.And && v.Args[1].IsConst(minInt(v)) || (v.Op == ir.LShr || v.Op == ir.AShr) && v.Args[1].IsConst(width(v)-1) {
		return v.Args[0]
	}
	return nil
}

// opposite returns a comparison that holds when v does not, or nil if there is none.
func (s *simplifier) opposite(v *ir.Value) *ir.Value {
	if !isComparison(v) || v.Op == ir.FCmp && !isEquality(v.Cond) {
		return nil
	}
	return s.Insert(v.Op, ir.I32, ir.Attrs{Cond: v.Cond.Negated()}, v.Args...)
}
