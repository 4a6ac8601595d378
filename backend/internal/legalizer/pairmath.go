package legalizer

import "github.com/hoistcc/hoist/middle/ir"

func (s *splitter) tuple(op ir.Op, args ...*ir.Value) pair {
	t := s.b.Insert(op, ir.Tuple, ir.Attrs{}, args...)
	return pair{s.b.Extract(ir.I32, t, 0), s.b.Extract(ir.I32, t, 1)}
}

// add does an Add or a Sub.
func (s *splitter) add(op ir.Op, x, y pair) pair {
	b, whole := s.b, s.rules.Carry || s.rules.Accumulates && (y.isProduct() || op == ir.Add && x.isProduct())
	switch {
	case y.lo.IsConst(0) || op == ir.Add && x.lo.IsConst(0):
		return pair{b.Binary(op, x.lo, y.lo), b.Binary(op, x.hi, y.hi)}
	case whole && op == ir.Add:
		return s.tuple(ir.AddPair, x.lo, x.hi, y.lo, y.hi)
	case whole:
		return s.tuple(ir.SubPair, x.lo, x.hi, y.lo, y.hi)
	}
	lo := b.Binary(op, x.lo, y.lo)
	var carry *ir.Value
	if op == ir.Add {
		carry = b.Compare(ir.ULt, lo, y.lo)
	} else {
		carry = b.Compare(ir.ULt, x.lo, y.lo)
	}
	return pair{lo, b.Binary(op, b.Binary(op, x.hi, y.hi), carry)}
}

// isProduct reports whether p is the full product of two words.
func (p pair) isProduct() bool {
	if p.lo.Op != ir.Extract || p.hi.Op != ir.Extract || p.lo.Args[0] != p.hi.Args[0] {
		return false
	}
	op := p.lo.Args[0].Op
	return op == ir.SMulWide || op == ir.UMulWide
}

// extendsSign reports whether p is plainly a signed word.
func (p pair) extendsSign() bool {
	if p.lo.Op == ir.Const {
		return p.hi.IsConst(p.lo.Int >> 31)
	}
	return p.hi.Op == ir.AShr && p.hi.Args[0] == p.lo && p.hi.Args[1].IsConst(31)
}

func (s *splitter) multiply(x, y pair) pair {
	if x.extendsSign() && y.extendsSign() {
		return s.tuple(ir.SMulWide, x.lo, y.lo)
	}
	b, p := s.b, s.tuple(ir.UMulWide, x.lo, y.lo)
	p.hi = b.Binary(ir.Add, p.hi, b.Binary(ir.Mul, x.lo, y.hi))
	p.hi = b.Binary(ir.Add, p.hi, b.Binary(ir.Mul, x.hi, y.lo))
	return p
}

// shift moves bits from the word `from` towards the word `to`.
func (s *splitter) shift(op ir.Op, x pair, n *ir.Value) pair {
	if op == ir.Shl && n.IsConst(1) && s.rules.Carry {
		return s.add(ir.Add, x, x)
	}
	b := s.b
	from, to, along, against := x.hi, x.lo, ir.LShr, ir.Shl
	arrange := func(from, to *ir.Value) pair { return pair{to, from} }
	if op == ir.Shl {
		from, to, along, against = x.lo, x.hi, ir.Shl, ir.LShr
		arrange = func(from, to *ir.Value) pair { return pair{from, to} }
	}
	within := b.Imm(ir.And, n, 31)
	moved := b.Binary(op, from, within)
	far := func() pair {
		if op == ir.AShr {
			return arrange(b.Imm(ir.AShr, from, 31), moved)
		}
		return arrange(s.word(0), moved)
	}
	near := func(crossing *ir.Value) pair {
		return arrange(moved, b.Binary(ir.Or, b.Binary(along, to, within), crossing))
	}
	switch {
	case n.Op != ir.Const: // two steps, as a count of 0 must move nothing across
		crossing := b.Binary(against, b.Imm(against, from, 1), b.Imm(ir.Xor, within, 31))
		return s.choose(ir.I64, b.Imm(ir.And, n, 32), far(), near(crossing))
	case n.Int&32 != 0:
		return far()
	case within.IsConst(0):
		return x
	}
	return near(b.Imm(against, from, 32-within.Int))
}

func (s *splitter) compare(c ir.Cond, x, y pair) *ir.Value {
	b := s.b
	switch order := c.Signed(); {
	case c == ir.Eq || c == ir.Ne:
		return b.Compare(c, b.Binary(ir.Or, b.Binary(ir.Xor, x.lo, y.lo), b.Binary(ir.Xor, x.hi, y.hi)), s.word(0))
	case y.lo.IsConst(0) && (order == ir.Lt || order == ir.Ge), y.lo.IsConst(-1) && (order == ir.Gt || order == ir.Le):
		return b.Compare(c, x.hi, y.hi)
	case s.rules.Carry:
		return b.Insert(ir.CmpPair, ir.I32, ir.Attrs{Cond: c}, x.lo, x.hi, y.lo, y.hi)
	}
	if c.Holds(0, 0) { // one inversion, which a branch does for free, in place of two
		return b.Compare(ir.Eq, s.compare(c.Negated(), x, y), s.word(0))
	}
	low, high := b.Compare(c.Unsigned(), x.lo, y.lo), b.Compare(c, x.hi, y.hi)
	return b.Select(b.Compare(ir.Eq, x.hi, y.hi), low, high)
}
