package dse

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxPending bounds the earlier stores that a store may be merged with.
const maxPending = 16

// A merger joins the stores of constants to neighbouring bytes.
type merger struct {
	c     *pass.Context
	alias *alias.Analysis
	bits  *bits.Analysis // nil until needed
	// pending holds the writes of constants in this block that could as well happen now.
	pending []*ir.Value
}

func mergeStores(c *pass.Context, f *ir.Func, a *alias.Analysis) {
	m := merger{c: c, alias: a}
	for v := range f.Values() {
		switch {
		case v.Op == ir.Call || v.Op.IsTerminator() || v.Mem.Volatile:
			m.pending = m.pending[:0]
		case v.Op >= ir.Load:
			m.pending = slices.DeleteFunc(m.pending, func(w *ir.Value) bool {
				l := alias.Of(w).Untyped()
				return a.Reads(v, l) || a.Writes(v, l)
			})
			if (v.Op == ir.Store || v.Op == ir.Fill) && v.Args[1].Op == ir.Const {
				m.absorbNeighbours(v)
				m.pending = append(m.pending[max(len(m.pending)-maxPending, 0):], v)
			}
		}
	}
}

// absorbNeighbours makes v do the work of the pending writes next to it.
func (m *merger) absorbNeighbours(v *ir.Value) {
	for i := 0; i < len(m.pending); i++ {
		low, high := m.pending[i], v
		if alias.Of(high).Offset < alias.Of(low).Offset {
			low, high = high, low
		}
		if l, h := alias.Of(low), alias.Of(high); l.Base != h.Base || l.End() != h.Offset {
			continue
		}
		if op, attrs, value := m.joined(low, high); value != nil && m.c.Step() {
			m.c.Applied(v.Pos, "stores of constants to neighbouring bytes merged")
			v.Reset(op, attrs, low.Args[0], value)
			remove(m.pending[i])
			m.pending, i = slices.Delete(m.pending, i, i+1), -1
		}
	}
}

// joined describes one write that is cheaper than two neighbours, or returns no value.
func (m *merger) joined(low, high *ir.Value) (op ir.Op, attrs ir.Attrs, value *ir.Value) {
	f, size := low.Block.Func, alias.Of(low).Size
	if m.bits == nil {
		m.bits = bits.New(f)
	}
	mem := ir.Access{Align: max(low.Mem.Align, min(m.bits.Alignment(low.Args[0]), uint8(m.c.Cost.WordBits/8)))}
	if low.Op == ir.Fill || high.Op == ir.Fill {
		if fill, ok := repeatedByte(low); ok && mem.Align >= high.Mem.Align && !m.c.Legalized {
			if other, ok := repeatedByte(high); ok && other == fill {
				return ir.Fill, ir.Attrs{Int: size + alias.Of(high).Size, Mem: mem}, f.Const(ir.I32, int64(fill))
			}
		}
		return op, attrs, nil
	}
	// A merged store has no type to tell it from others, so it waits until that matters little.
	if !m.c.Legalized && (low.Mem.Tag != ir.AliasTag{} || high.Mem.Tag != ir.AliasTag{}) {
		return op, attrs, nil
	}
	if size > 2 || alias.Of(high).Size != size || int64(mem.Align) < 2*size && !m.c.Cost.Unaligned {
		return op, attrs, nil
	}
	place := func(v *ir.Value, offset int64) int64 {
		return v.Args[1].Int & int64(bits.Mask(int(8*size))) << f.Module.Model.PartShift(2*size, offset, size)
	}
	value = f.Const(ir.I32, place(low, 0)|place(high, size))
	if price := m.c.Cost.Constant; price(value.Int) >= price(low.Args[1].Int)+price(high.Args[1].Int)+m.c.Cost.Store {
		return op, attrs, nil
	}
	mem.Type, mem.Align = ir.UnsignedMem(2*size), min(mem.Align, uint8(2*size))
	return ir.Store, ir.Attrs{Mem: mem}, value
}

// repeatedByte returns the byte that v writes, if it writes no other.
func repeatedByte(v *ir.Value) (fill byte, ok bool) {
	f, n := v.Block.Func, v.Args[1].Int
	return byte(n), v.Op == ir.Fill || f.FromMemory(v.Mem.Type, n) == f.Repeated(v.Mem.Type, byte(n))
}
