package simplify

import "github.com/hoistcc/hoist/middle/ir"

func (s *simplifier) add(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	switch {
	case y.Op == ir.Const:
		return s.addConst(v, x, y.Int)
	case x == y:
		return s.arithmetic(ir.Shl, x, s.Const(ir.I32, 1), v.NoWrap)
	}
	for range 2 {
		switch {
		case negated(y) != nil: // x + -a
			return s.arithmetic(ir.Sub, x, negated(y), v.NoWrap && y.NoWrap)
		case y.Op == ir.Sub && y.Args[1] == x: // x + (a - x)
			return y.Args[0]
		case x.Op == ir.Sub && y.Op == ir.Sub && x.Args[1] == y.Args[0] && (single(x) || single(y)): // (a - b) + (b - c)
			return s.Binary(ir.Sub, x.Args[0], y.Args[1])
		case inverted(y) == x:
			return s.Const(v.Type, -1)
		}
		x, y = y, x
	}
	return s.combineTerms(v, 1)
}

func (s *simplifier) addConst(v, x *ir.Value, c int64) *ir.Value {
	if a, d, ok := withConst(x, ir.Add); ok && (c+d == 0 || s.keepsCounterShort(x, v)) { // (a + d) + c
		return s.arithmetic(ir.Add, a, s.Const(v.Type, c+d), v.NoWrap && x.NoWrap && sumFits(v, c, d))
	}
	if d, a, ok := constMinus(x); ok { // (d - a) + c
		return s.arithmetic(ir.Sub, s.Const(v.Type, c+d), a, v.NoWrap && x.NoWrap && sumFits(v, c, d))
	}
	if a := inverted(x); a != nil { // ~a + c
		return s.Binary(ir.Sub, s.Const(v.Type, c-1), a)
	}
	return nil
}

// keepsCounterShort reports whether v may bypass x to use its operand. After a
// loop it may not: a counter and its successor would then need a register each.
func (s *simplifier) keepsCounterShort(x, v *ir.Value) bool {
	if x.Block == v.Block || single(x) {
		return true
	}
	l := s.Loops().Of(x.Block)
	return l == nil || l.Contains(v.Block)
}

func (s *simplifier) sub(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	switch {
	case x == y:
		return s.Const(v.Type, 0)
	case y.Op == ir.Const:
		return s.arithmetic(ir.Add, x, s.Const(v.Type, -y.Int), v.NoWrap && y.Int != minInt(v))
	case negated(y) != nil: // x - -a
		return s.arithmetic(ir.Add, x, negated(y), v.NoWrap && y.NoWrap)
	case x.Op == ir.Const:
		return s.subFromConst(v, x.Int, y)
	case partner(x, ir.Add, y) != nil: // (a + y) - y
		return partner(x, ir.Add, y)
	case partner(y, ir.Add, x) != nil: // x - (x + a)
		return s.Neg(partner(y, ir.Add, x))
	case y.Op == ir.Sub && y.Args[0] == x: // x - (x - a)
		return y.Args[1]
	case x.Op == ir.Sub && x.Args[0] == y: // (y - a) - y
		return s.Neg(x.Args[1])
	case x.Op == ir.PtrToInt && y.Op == ir.PtrToInt:
		return s.distance(x.Args[0], y.Args[0])
	}
	if common, a, b := shared(x, y, ir.Add); common != nil && (single(x) || single(y) || isLiteral(a) && isLiteral(b)) {
		return s.arithmetic(ir.Sub, a, b, v.NoWrap && x.NoWrap && y.NoWrap)
	}
	if a, c, ok := withConst(y, ir.And); ok && a == x && single(y) { // x - (x & c)
		return s.Imm(ir.And, x, ^c)
	}
	return s.combineTerms(v, -1)
}

func (s *simplifier) subFromConst(v *ir.Value, c int64, y *ir.Value) *ir.Value {
	if a, d, ok := withConst(y, ir.Add); ok && s.keepsCounterShort(y, v) { // c - (a + d)
		return s.arithmetic(ir.Sub, s.Const(v.Type, c-d), a, v.NoWrap && y.NoWrap && d != minInt(v) && sumFits(v, c, -d))
	}
	if d, a, ok := constMinus(y); ok { // c - (d - a)
		return s.Imm(ir.Add, a, c-d)
	}
	if a, d, ok := withConst(y, ir.Mul); ok && c == 0 && single(y) && d < 0 { // -(a * d)
		return s.Imm(ir.Mul, a, -d)
	}
	if a, n, ok := withConst(y, ir.LShr); ok && c == 0 && n == width(v)-1 {
		return s.Imm(ir.AShr, a, n)
	}
	switch {
	case c == -1:
		return s.Imm(ir.Xor, y, -1)
	case inverted(y) != nil:
		return s.Imm(ir.Add, inverted(y), c+1)
	case c == 0 && y.Op == ir.Sub && single(y): // -(a - b)
		return s.arithmetic(ir.Sub, y.Args[1], y.Args[0], v.NoWrap && y.NoWrap)
	}
	return nil
}

// combineTerms simplifies v, which is x + sign*y, if x and y have parts in common.
func (s *simplifier) combineTerms(v *ir.Value, sign int64) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if a, c, ok := withConst(x, ir.Add); ok && s.mergeable(x, v) {
		if b, d, ok := withConst(y, ir.Add); ok && s.mergeable(y, v) { // (a + c) + (b + d)
			return s.Imm(ir.Add, s.Binary(v.Op, a, b), c+sign*d)
		}
	}
	// Shifts and additions with no Mul among them may be the work of mul-const.
	if !(x.Op == ir.Mul && single(x) || y.Op == ir.Mul && single(y)) {
		return nil
	}
	a, c := scaled(x)
	if b, d := scaled(y); a == b { // a*c + a*d
		return s.Imm(ir.Mul, a, c+sign*d)
	}
	if common, a, b := shared(x, y, ir.Mul); common != nil && s.mergeable(x, v) && s.mergeable(y, v) && v.Type == ir.I32 {
		return s.Binary(ir.Mul, common, s.Binary(v.Op, a, b))
	}
	return nil
}

// scaled returns v as x * factor.
func scaled(v *ir.Value) (x *ir.Value, factor int64) {
	if x, c, ok := withConst(v, ir.Mul); ok {
		return x, c
	}
	if x, n, ok := withConst(v, ir.Shl); ok {
		return x, 1 << n
	}
	return v, 1
}
