package x86

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func loadOpcode(t ir.MemType) *mir.Opcode {
	if t.IsNarrow() {
		return [...]*family{ir.MemS8: movsb, ir.MemU8: movzb, ir.MemS16: movsw, ir.MemU16: movzw}[t].rm
	}
	return moves(t.Value()).rm
}

func (s *selector) load(v *ir.Value) bool {
	s.Add(s.accessing(s.op(loadOpcode(v.Mem.Type), v), v))
	return true
}

func (s *selector) store(v *ir.Value) bool {
	x := v.Args[1]
	if s.Matches(x, ir.Bitcast) && !v.Mem.Type.IsNarrow() {
		x = x.Args[0]
	}
	s.toMemory(moves(x.Type), v, x)
	return true
}

// prefetch ignores whether the line will be written, as not every processor has prefetchw.
func (s *selector) prefetch(v *ir.Value) bool {
	s.Add(s.accessing(mir.New(prefetches[v.Int&ir.PrefetchSkips], mir.NoReg), v))
	return true
}

// toMemory emits the form of f that has x as its source, and the memory of the store v as its destination.
func (s *selector) toMemory(f *family, v, x *ir.Value) *mir.Instr {
	size := s.accessSize(v.Mem.Type)
	if isImm(x) {
		return s.Add(s.accessing(sized(f.mi, size, mir.NoReg), v).WithImm(cut(x.Int, size)))
	}
	return s.Add(s.accessing(sized(f.toMemory(size), size, mir.NoReg, s.reg(x)), v))
}

// cut returns the low bytes of n, extended by their sign.
func cut(n int64, size int32) int64 { return n << (64 - 8*size) >> (64 - 8*size) }

// storeConstant stores a float or an address that an immediate can hold.
func (s *selector) storeConstant(v *ir.Value) bool {
	switch x, size := v.Args[1], s.accessSize(v.Mem.Type); {
	case x.Op == ir.FConst && fitsImm(x.Int) && size <= s.word:
		s.Add(s.accessing(sized(mov.mi, size, mir.NoReg), v).WithImm(x.Int))
	case x.Op == ir.Global && !s.is64() && !s.isPIC32(s.module()):
		s.Add(s.accessing(sized(storeAddress, size, mir.NoReg), v)).Sym = x.Sym
	default:
		return false
	}
	return true
}

// updaters are the operations that can work on memory in place. The low bytes of
// their results depend only on the low bytes of their operands.
var updaters = [ir.NumOps]*family{ir.Add: add, ir.PtrAdd: add, ir.Sub: sub, ir.And: and, ir.Or: or, ir.Xor: xor}

// update selects *p = *p op y.
func (s *selector) update(v *ir.Value) bool {
	x := v.Args[1]
	f := updaters[x.Op]
	if f == nil || v.Mem.Volatile || !s.Covers(x) {
		return false
	}
	for i, old := range x.Args {
		if (i == 0 || x.Op.IsCommutative()) && s.Matches(old, ir.Load) && old.Args[0] == v.Args[0] &&
			s.accessSize(old.Mem.Type) == s.accessSize(v.Mem.Type) {
			s.toMemory(f, v, x.Args[1-i]).Mem.Tag = v.Mem.Tag.Merge(old.Mem.Tag)
			return true
		}
	}
	return false
}
