package legalizer

import "github.com/hoistcc/hoist/middle/ir"

// A pair holds a value in words. A soft F32 has only lo.
type pair struct{ lo, hi *ir.Value }

// A splitter replaces each value that fits no register of a 32-bit machine by words.
type splitter struct {
	*Legalizer
	b     *ir.Builder
	pairs []pair // by value ID
}

// isSplit reports whether a value of type t is held as a pair.
func (l *Legalizer) isSplit(t ir.Type) bool { return l.isPair(t) || t.IsFloat() && l.rules.SoftFloat }

func (l *Legalizer) splitPairs() {
	l.Func.RemoveUnreachable() // definitions now come before their uses, phis aside
	s := &splitter{Legalizer: l, pairs: make([]pair, l.Func.NumValues())}
	var old []*ir.Value
	for v := range l.Func.Values() {
		switch {
		case l.isSplit(v.Type):
			s.b = ir.Before(v)
			s.pairs[v.ID] = s.define(v)
		case len(v.Args) > 0 && l.isSplit(v.Args[len(v.Args)-1].Type):
			s.b = ir.Before(v)
			s.consume(v)
		default:
			continue
		}
		old = append(old, v)
	}
	for _, v := range old {
		if v.Op == ir.Phi {
			s.fillPhis(v)
		}
	}
	for _, v := range old {
		v.Remove()
	}
}

func (s *splitter) word(n int64) *ir.Value { return s.Func.Const(ir.I32, n) }

func (s *splitter) of(v *ir.Value) pair {
	switch v.Op {
	case ir.Const, ir.FConst:
		return pair{s.word(v.Int), s.word(v.Int >> 32)}
	case ir.Undef:
		return pair{s.Func.Undef(ir.I32), s.Func.Undef(ir.I32)}
	}
	return s.pairs[v.ID]
}

// each builds the words of a value of type t, for which half picks the matching word of a pair.
func each(t ir.Type, build func(half func(pair) *ir.Value) *ir.Value) pair {
	p := pair{lo: build(func(p pair) *ir.Value { return p.lo })}
	if t != ir.F32 {
		p.hi = build(func(p pair) *ir.Value { return p.hi })
	}
	return p
}

func (s *splitter) fillPhis(v *ir.Value) {
	for _, arg := range v.Args {
		s.pairs[v.ID].lo.AddArg(s.of(arg).lo)
		if hi := s.pairs[v.ID].hi; hi != nil {
			hi.AddArg(s.of(arg).hi)
		}
	}
}

// define returns the words of v.
func (s *splitter) define(v *ir.Value) pair {
	b := s.b
	switch v.Op {
	case ir.Phi:
		return each(v.Type, func(func(pair) *ir.Value) *ir.Value { return v.Block.NewPhi(ir.I32) })
	case ir.Load:
		return s.access(v, pair{})
	case ir.Select:
		return s.choose(v.Type, v.Args[0], s.of(v.Args[1]), s.of(v.Args[2]))
	case ir.SExt:
		return pair{v.Args[0], b.Imm(ir.AShr, v.Args[0], 31)}
	case ir.ZExt:
		return pair{v.Args[0], s.word(0)}
	case ir.Bitcast:
		return s.bitsOf(v.Args[0])
	case ir.Shl, ir.LShr, ir.AShr:
		return s.shift(v.Op, s.of(v.Args[0]), v.Args[1])
	case ir.Add, ir.Sub:
		return s.add(v.Op, s.of(v.Args[0]), s.of(v.Args[1]))
	case ir.Mul:
		return s.multiply(s.of(v.Args[0]), s.of(v.Args[1]))
	case ir.And, ir.Or, ir.Xor:
		return each(v.Type, func(half func(pair) *ir.Value) *ir.Value {
			return b.Binary(v.Op, half(s.of(v.Args[0])), half(s.of(v.Args[1])))
		})
	}
	panic("cannot split " + v.Op.String())
}

func (s *splitter) choose(t ir.Type, c *ir.Value, x, y pair) pair {
	return each(t, func(half func(pair) *ir.Value) *ir.Value { return s.b.Select(c, half(x), half(y)) })
}

func (s *splitter) bitsOf(x *ir.Value) pair {
	switch {
	case s.isSplit(x.Type):
		return s.of(x)
	case x.Type == ir.I32:
		return pair{lo: x}
	}
	return pair{s.b.Insert(ir.FHalf, ir.I32, ir.Attrs{}, x), s.b.Insert(ir.FHalf, ir.I32, ir.Attrs{Int: 1}, x)}
}

// consume does v, whose arguments are split but whose result is not.
func (s *splitter) consume(v *ir.Value) {
	last := s.of(v.Args[len(v.Args)-1])
	switch {
	case v.Op == ir.Store:
		s.access(v, last)
	case v.Op == ir.Cmp:
		v.ReplaceUses(s.compare(v.Cond, s.of(v.Args[0]), last))
	case v.Type == ir.F64:
		v.ReplaceUses(s.b.Insert(ir.FJoin, ir.F64, ir.Attrs{}, last.lo, last.hi))
	default: // Trunc, or the bits of a soft F32
		v.ReplaceUses(last.lo)
	}
}

// access does a load or a store word by word, in the order of their addresses.
func (s *splitter) access(v *ir.Value, p pair) pair {
	words := []**ir.Value{&p.lo, &p.hi}
	if v.Mem.Type == ir.MemF32 {
		words = words[:1]
	} else if s.model.BigEndian {
		words[0], words[1] = words[1], words[0]
	}
	base, offset := v.Args[0].SplitOffset()
	for i, word := range words {
		at, access := s.b.Imm(ir.PtrAdd, base, offset+4*int64(i)), v.Mem.Offset(4*int64(i), ir.MemI32)
		if v.Op == ir.Load {
			*word = s.b.Load(access, at)
		} else {
			s.b.Store(access, at, *word)
		}
	}
	return p
}
