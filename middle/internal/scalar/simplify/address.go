package simplify

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/ir"
)

// address moves the constant part of an address outermost, where an access adds it for free.
func (s *simplifier) address(v *ir.Value) *ir.Value {
	p, offset := v.Args[0], v.Args[1]
	base, c, hasConst := withConst(p, ir.PtrAdd)
	switch {
	case s.c.Legalized:
		return nil
	case hasConst && offset.Op == ir.Const:
		if c+offset.Int != 0 && !s.keepsCounterShort(p, v) {
			return nil
		}
		return s.Imm(ir.PtrAdd, base, c+offset.Int)
	case offset.Op == ir.Const:
		return nil
	case hasConst && s.sameLoop(p, v):
		return s.Imm(ir.PtrAdd, s.Binary(ir.PtrAdd, base, offset), c)
	case p.Op == ir.PtrAdd && (negated(offset) == p.Args[1] || negated(p.Args[1]) == offset):
		return p.Args[0]
	case s.hasConstTerm(offset, v, false, maxIndexDepth):
		rest, c := s.splitIndex(offset, v, false, maxIndexDepth)
		return s.Imm(ir.PtrAdd, s.Binary(ir.PtrAdd, p, rest), c)
	}
	return nil
}

const maxIndexDepth = 6

// hasConstTerm reports whether splitIndex finds a constant in x, which is part
// of the address v. Under an extension, only sums that do not wrap come apart.
func (s *simplifier) hasConstTerm(x, v *ir.Value, extended bool, depth int) bool {
	if depth == 0 || x.Op.IsLeaf() || extended && !x.NoWrap || !s.sameLoop(x, v) {
		return false
	}
	switch x.Op {
	case ir.SExt:
		return s.hasConstTerm(x.Args[0], v, true, depth-1)
	case ir.Shl, ir.Mul:
		a, _ := scaled(x)
		return a != x && s.hasConstTerm(a, v, extended, depth-1)
	case ir.Add:
		if c := x.Args[1]; c.Op == ir.Const {
			return c.Int == int64(int16(c.Int))
		}
		return single(x) && (s.hasConstTerm(x.Args[0], v, extended, depth-1) || s.hasConstTerm(x.Args[1], v, extended, depth-1))
	case ir.Sub:
		return single(x) && s.hasConstTerm(x.Args[0], v, extended, depth-1)
	}
	return false
}

// splitIndex returns x, or its extension, as a word plus a constant.
func (s *simplifier) splitIndex(x, v *ir.Value, extended bool, depth int) (rest *ir.Value, c int64) {
	switch {
	case x.Op == ir.Const:
		return s.Word(0), x.Int
	case !s.hasConstTerm(x, v, extended, depth):
		if extended {
			return s.Unary(ir.SExt, ir.I64, x), 0
		}
		return x, 0
	case x.Op == ir.SExt:
		return s.splitIndex(x.Args[0], v, true, depth-1)
	}
	if a, factor := scaled(x); a != x {
		rest, c = s.splitIndex(a, v, extended, depth-1)
		return s.Imm(ir.Mul, rest, factor), c * factor
	}
	rest, c = s.splitIndex(x.Args[0], v, extended, depth-1)
	other, d := s.splitIndex(x.Args[1], v, extended, depth-1)
	if x.Op == ir.Sub {
		d = -d
	}
	return s.Binary(x.Op, rest, other), c + d
}

// distance returns p - q if one is computed from the other, or both from a third.
func (s *simplifier) distance(p, q *ir.Value) *ir.Value {
	p, c := p.SplitOffset()
	q, d := q.SplitOffset()
	switch {
	case p == q:
		return s.Word(c - d)
	case p.Op == ir.PtrAdd && p.Args[0] == q:
		return s.Imm(ir.Add, p.Args[1], c-d)
	case q.Op == ir.PtrAdd && q.Args[0] == p:
		return s.Binary(ir.Sub, s.Word(c-d), q.Args[1])
	case p.Op == ir.PtrAdd && q.Op == ir.PtrAdd && p.Args[0] == q.Args[0] && c == d:
		return s.Binary(ir.Sub, p.Args[1], q.Args[1])
	}
	return nil
}

func (s *simplifier) comparePointers(cond ir.Cond, x, y *ir.Value) *ir.Value {
	p, c := x.SplitOffset()
	q, d := y.SplitOffset()
	switch {
	case p == q && isEquality(cond):
		return s.Bool(cond.Holds(s.Word(c).Int, s.Word(d).Int))
	case p == q && cond.IsUnsigned() && isInside(p, c-min(c, 1)) && isInside(p, d-min(d, 1)) && min(c, d) >= 0:
		return s.Bool(cond.Holds(c, d))
	case x.Op == ir.IntToPtr && y.Op == ir.Const:
		return s.Compare(cond, x.Args[0], s.Word(y.Int))
	case !isEquality(cond):
		return nil
	case y.IsConst(0) && (isInside(p, c) || c == 0 && p.Op == ir.Global && p.Sym.Linkage != ir.Weak),
		p != q && isInside(p, c) && isInside(q, d) && hasOwnAddress(p) && hasOwnAddress(q):
		return s.Bool(cond == ir.Ne)
	case x.Op == ir.PtrAdd && x.Args[0] == y && single(x):
		return s.Compare(cond, x.Args[1], s.Word(0))
	case x.Op == ir.PtrAdd && y.Op == ir.PtrAdd && x.Args[0] == y.Args[0] && single(x) && single(y):
		return s.Compare(cond, x.Args[1], y.Args[1])
	}
	return nil
}

// isInside reports whether base plus an offset is a byte of a variable that surely exists.
func isInside(base *ir.Value, offset int64) bool {
	if base.Op == ir.SlotAddr {
		return offset >= 0 && offset < base.Slot.Size
	}
	return base.Op == ir.Global && base.Sym.Linkage != ir.Weak && offset >= 0 && offset < base.Sym.Size
}

// hasOwnAddress reports whether no other slot or symbol names the object at base.
func hasOwnAddress(base *ir.Value) bool {
	if base.Op == ir.SlotAddr {
		return alias.IsLocal(base)
	}
	return base.Sym.IsFinal() && base.Sym.AliasOf == nil && !base.Sym.Literal
}
