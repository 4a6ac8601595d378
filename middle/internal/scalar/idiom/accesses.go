package idiom

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxSpread bounds the values that may lie between the accesses of one word.
const maxSpread = 64

// A wideAccess stands for several narrow ones.
type wideAccess struct {
	base    *ir.Value
	offset  int64
	mem     ir.Access // without a tag, as its bytes may belong to several objects
	swapped bool      // the bytes are not in the machine's order
}

// widen describes one access to the bytes at some offsets from base, lowest
// byte of the value first. It fails unless the machine has one that pays.
func widen(c *pass.Context, known *bits.Analysis, base *ir.Value, offsets []int64) (w wideAccess, ok bool) {
	size := int64(len(offsets))
	least, falling, ok := ordered(offsets)
	mem := ir.Access{Align: min(known.Alignment(base), uint8(size))}.Offset(least, ir.UnsignedMem(size))
	w = wideAccess{base, least, mem, falling != base.Block.Func.Module.Model.BigEndian}
	allowed := c.Cost.Unaligned || c.Cost.UnalignedWords && size >= 4 || int64(mem.Align) >= min(size, 4)
	return w, ok && allowed && (!w.swapped || size > 2)
}

func (w wideAccess) address(b *ir.Builder) *ir.Value { return b.Imm(ir.PtrAdd, w.base, w.offset) }

func (w wideAccess) inOrder(b *ir.Builder, x *ir.Value) *ir.Value {
	if w.swapped {
		return b.Unary(ir.Bswap, x.Type, x)
	}
	return x
}

// mergeLoads reads the parts of v with one load. Nothing may write between theirs and v.
func mergeLoads(c *pass.Context, known *bits.Analysis, v *ir.Value, parts []byteOf) bool {
	model := &v.Block.Func.Module.Model
	var base *ir.Value
	var offsets []int64
	for _, p := range parts {
		if p.v.Op != ir.Load || p.v.Mem.Volatile || p.v.NumUses() > 1 || !readsTheSameAt(p.v, v) {
			return false
		}
		from, offset := p.v.Args[0].SplitOffset()
		size := model.Size(p.v.Mem.Type)
		if base != nil && from != base || p.index >= size {
			return false
		}
		base, offsets = from, append(offsets, offset+model.PartShift(size, p.index, 1)/8)
	}
	w, ok := widen(c, known, base, offsets)
	return ok && replace(c, v, "loads of neighbouring bytes merged", func(b *ir.Builder) *ir.Value {
		return b.Reinterpret(v.Type, w.inOrder(b, b.Load(w.mem, w.address(b))))
	})
}

func readsTheSameAt(load, later *ir.Value) bool {
	for v, n := load, 0; v != nil && n < maxSpread && !v.HasEffect(); v, n = v.Next(), n+1 {
		if v == later {
			return true
		}
	}
	return false
}

// mergeStores joins runs of stores that write a value byte by byte. Nothing
// else may touch memory within a run.
func mergeStores(c *pass.Context, known *bits.Analysis, b *ir.Block) {
	var run []*ir.Value
	flush := func() {
		for len(run) > 1 {
			merged := 1
			for _, size := range []int{8, 4, 2} {
				if size <= len(run) && mergeRun(c, known, run[:size]) {
					merged = size
					break
				}
			}
			run = run[merged:]
		}
		run = nil
	}
	for v := range b.Values() {
		if v.Op == ir.Store && !v.Mem.Volatile && (v.Mem.Type == ir.MemU8 || v.Mem.Type == ir.MemS8) {
			run = append(run, v)
		} else if v.HasEffect() || v.ReadsMemory() {
			flush()
		}
	}
}

func mergeRun(c *pass.Context, known *bits.Analysis, stores []*ir.Value) bool {
	base, _ := stores[0].Args[0].SplitOffset()
	x := lowByte(stores[0].Args[1]).v
	offsets, seen := make([]int64, len(stores)), make([]bool, len(stores))
	for _, s := range stores {
		from, offset := s.Args[0].SplitOffset()
		p := lowByte(s.Args[1])
		if from != base || p.v != x || p.index >= int64(len(stores)) {
			return false
		}
		offsets[p.index], seen[p.index] = offset, true
	}
	if slices.Contains(seen, false) {
		return false
	}
	last := stores[len(stores)-1]
	w, ok := widen(c, known, base, offsets)
	if !ok || !c.Step() {
		return false
	}
	c.Applied(last.Pos, "stores of the bytes of one value merged")
	b := ir.Before(last)
	b.Store(w.mem, w.address(b), w.inOrder(b, b.Reinterpret(w.mem.Type.Value(), x)))
	for _, s := range stores {
		s.Remove()
	}
	return true
}

// lowByte returns where the low byte of v comes from.
func lowByte(v *ir.Value) (p byteOf) {
	if p.v = v; v.Op == ir.Trunc {
		p.v = v.Args[0]
	}
	if shift := p.v; shift.Op == ir.LShr || shift.Op == ir.AShr {
		if n := shift.Args[1]; n.Op == ir.Const && n.Int%8 == 0 && n.Uint() < uint64(widthOf(shift)) {
			return byteOf{shift.Args[0], n.Int / 8}
		}
	}
	return p
}
