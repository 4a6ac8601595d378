package idiom

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A byteOf is one byte of a value, counted from its low end. The zero byteOf is the byte 0.
type byteOf struct {
	v     *ir.Value
	index int64
}

// A layout says where each byte of an integer comes from, the lowest first.
type layout [8]byteOf

const maxByteDepth = 10

// layoutOf follows the bytes of v back through operations that only move them.
func layoutOf(v *ir.Value, depth int) (l layout) {
	size := widthOf(v) / 8
	if depth > 0 && (depth == maxByteDepth || v.NumUses() == 1) {
		if moved, ok := movedBytes(v, size, depth-1); ok {
			return moved
		}
	}
	if v.Op == ir.Load && (v.Mem.Type == ir.MemU8 || v.Mem.Type == ir.MemU16) {
		size = v.Block.Func.Module.Model.Size(v.Mem.Type)
	}
	for i := range size {
		l[i] = byteOf{v, i}
	}
	return l
}

func movedBytes(v *ir.Value, size int64, depth int) (l layout, ok bool) {
	switch v.Op {
	case ir.ZExt, ir.Trunc:
		l = layoutOf(v.Args[0], depth)
		clear(l[4:])
		return l, true
	case ir.Or, ir.Xor, ir.Add:
		l = layoutOf(v.Args[0], depth)
		for i, other := range layoutOf(v.Args[1], depth) {
			if l[i].v == nil {
				l[i] = other
			} else if other.v != nil {
				return l, false
			}
		}
		return l, true
	case ir.And:
		if v.Args[1].Op != ir.Const {
			return l, false
		}
		l = layoutOf(v.Args[0], depth)
		for i := range size {
			if mask := byte(v.Args[1].Int >> (8 * i)); mask == 0 {
				l[i] = byteOf{}
			} else if mask != 0xff {
				return l, false
			}
		}
		return l, true
	case ir.Shl, ir.LShr, ir.AShr, ir.RotR:
		if n := v.Args[1]; n.Op == ir.Const && n.Int%8 == 0 && n.Uint() < uint64(8*size) {
			return shiftedBytes(v, layoutOf(v.Args[0], depth), size), true
		}
	}
	return l, false
}

func shiftedBytes(shift *ir.Value, from layout, size int64) (l layout) {
	n := shift.Args[1].Int / 8
	if shift.Op == ir.Shl {
		n = -n
	}
	for i := range size {
		if i+n >= 0 && i+n < size || shift.Op == ir.RotR {
			l[i] = from[(i+n)%size]
		} else if shift.Op == ir.AShr {
			l[i] = byteOf{shift, i}
		}
	}
	return l
}

// ordered reports whether the positions are consecutive, and if so the least of them and whether they fall.
func ordered(positions []int64) (least int64, falling, ok bool) {
	step := positions[1] - positions[0]
	for i, p := range positions {
		if step*step != 1 || p != positions[0]+int64(i)*step {
			return 0, false, false
		}
	}
	return slices.Min(positions), step < 0, true
}

// gatherBytes matches a value that is put together from the bytes of another, or of memory.
func gatherBytes(c *pass.Context, known *bits.Analysis, v *ir.Value) bool {
	if v.Args[1].Op == ir.Const || v.NumUses() == 0 {
		return false
	}
	l := layoutOf(v, maxByteDepth)
	parts := l[:]
	for len(parts) > 0 && parts[len(parts)-1].v == nil {
		parts = parts[:len(parts)-1]
	}
	if len(parts) != 2 && len(parts) != 4 && len(parts) != 8 || slices.Contains(parts, byteOf{}) {
		return false
	}
	if slices.ContainsFunc(parts, func(p byteOf) bool { return p.v != parts[0].v }) {
		return mergeLoads(c, known, v, parts)
	}
	x := parts[0].v
	for i, p := range parts {
		if p.index != widthOf(x)/8-1-int64(i) || x.Type != v.Type || int64(len(parts)) != widthOf(x)/8 {
			return false
		}
	}
	return replace(c, v, "shifts and masks joined into a byte swap", func(b *ir.Builder) *ir.Value { return b.Unary(ir.Bswap, v.Type, x) })
}
