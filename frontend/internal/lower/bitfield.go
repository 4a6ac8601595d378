package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// A piece is one access to a bit-field, and the bits of the field that it holds.
type piece struct {
	offset, size int64 // of the access, in bytes
	width        int64
	inUnit       int64 // the number of less significant bits in the accessed unit
	inValue      int64 // and in the field's value
}

func (c piece) fillsUnit() bool { return c.width == 8*c.size }

// pieces returns the accesses to the bit-field p: one if an aligned unit covers
// it, and otherwise several. None reaches a member that is no bit-field.
func (f *function) pieces(p place) []piece {
	field := p.bitField
	first := field.Offset*8 + int64(field.Bit)
	last := first + int64(field.Width)
	end := (last + 7) / 8
	pieceAt := func(offset, size int64) piece {
		lo, hi := max(first, 8*offset), min(last, 8*(offset+size))
		if f.Model.BigEndian {
			return piece{offset, size, hi - lo, 8*(offset+size) - hi, last - hi}
		}
		return piece{offset, size, hi - lo, lo - 8*offset, lo - first}
	}
	covers := func(size int64) bool {
		start := field.Offset &^ (size - 1)
		return size <= p.align && field.RunStart <= start && end <= start+size && start+size <= field.RunEnd
	}

	if size := field.Type.Size(); p.isVolatile() && covers(size) {
		return []piece{pieceAt(field.Offset&^(size-1), size)}
	}
	widest := min(p.align, int64(f.Model.PointerSize))
	for size := int64(1); size <= widest; size *= 2 {
		if covers(size) {
			return []piece{pieceAt(field.Offset&^(size-1), size)}
		}
	}
	var pieces []piece
	for offset := field.Offset; offset < end; {
		size := alignAfter(widest, offset)
		for offset+size > end {
			size /= 2
		}
		pieces = append(pieces, pieceAt(offset, size))
		offset += size
	}
	return pieces
}

// unitOf returns the address of a piece of p, and the way to access it.
func (f *function) unitOf(p place, c piece, signed bool) (*ir.Value, ir.Access) {
	return f.b.Imm(ir.PtrAdd, p.addr, c.offset), f.access(p, intMemType(c.size, signed))
}

func (f *function) loadBitField(p place) *ir.Value {
	t := valueType(p.typ)
	v := f.b.Const(t, 0)
	for _, c := range f.pieces(p) {
		signed := p.bitField.Type.IsSigned() && c.inValue+c.width == int64(p.bitField.Width)
		// Bits at the top of a unit are extended by the load, and need one shift.
		atTop := c.inUnit+c.width == 8*c.size
		addr, access := f.unitOf(p, c, signed && atTop)
		bits := f.b.Load(access, addr)
		if atTop {
			bits = f.b.Imm(rightShift(signed), bits, c.inUnit)
		} else {
			bits = f.extractBits(bits, c.inUnit, c.width, signed)
		}
		v = f.b.Binary(ir.Or, v, f.b.Imm(ir.Shl, f.resize(bits, t, signed), c.inValue))
	}
	return v
}

func (f *function) storeBitField(p place, v *ir.Value) {
	for _, c := range f.pieces(p) {
		addr, access := f.unitOf(p, c, false)
		bits := f.resize(f.b.Imm(ir.LShr, v, c.inValue), access.Type.Value(), false)
		if !c.fillsUnit() {
			mask := int64(1)<<c.width - 1
			others := f.b.Imm(ir.And, f.b.Load(access, addr), ^(mask << c.inUnit))
			bits = f.b.Binary(ir.Or, others, f.b.Imm(ir.Shl, f.b.Imm(ir.And, bits, mask), c.inUnit))
		}
		f.b.Store(access, addr, bits)
	}
}

// wrapped reduces v to the range of t, if that is the type of a wide bit-field.
func (f *function) wrapped(v *ir.Value, t *types.Type) *ir.Value {
	if t.Precision() == t.Bits() {
		return v
	}
	return f.extractBits(v, 0, int64(t.Precision()), t.IsSigned())
}

// extractBits returns the width bits of v above the lowest skip.
func (f *function) extractBits(v *ir.Value, skip, width int64, signed bool) *ir.Value {
	if !signed {
		return f.b.Imm(ir.And, f.b.Imm(ir.LShr, v, skip), 1<<width-1)
	}
	spare := int64(f.Model.Bits(v.Type)) - width
	return f.b.Imm(ir.AShr, f.b.Imm(ir.Shl, v, spare-skip), spare)
}

func rightShift(signed bool) ir.Op {
	if signed {
		return ir.AShr
	}
	return ir.LShr
}
