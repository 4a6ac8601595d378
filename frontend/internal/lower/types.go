package lower

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// shapeBytes is how much of a record an ir.Shape describes.
const shapeBytes = 16

// memType returns the way a scalar of type t is held in memory.
func memType(t *types.Type) ir.MemType {
	switch size := t.Size(); {
	case t.IsPointer(), t.IsExtended(): // see extended.go
		return ir.MemPtr
	case t.Kind == types.Float:
		return ir.MemF32
	case t.IsFloat():
		return ir.MemF64
	default:
		return intMemType(size, t.IsSigned())
	}
}

func intMemType(size int64, signed bool) ir.MemType {
	switch {
	case size == 1 && signed:
		return ir.MemS8
	case size == 1:
		return ir.MemU8
	case size == 2 && signed:
		return ir.MemS16
	case size == 2:
		return ir.MemU16
	case size == 8:
		return ir.MemI64
	}
	return ir.MemI32
}

// valueType returns the type of the value that holds a scalar of type t.
func valueType(t *types.Type) ir.Type { return memType(t).Value() }

// signature describes a function that takes and returns the given types.
func (u *unit) signature(result *types.Type, params []*types.Type) *ir.Signature {
	sig := &ir.Signature{}
	switch {
	case result.IsRecord():
		sig.Returned = u.shape(result.Record)
		sig.Params = append(sig.Params, ir.Param{Type: ir.Ptr})
	case result.IsExtended():
		sig.Returned, sig.Params = extendedShape(&u.Model), []ir.Param{{Type: ir.Ptr}}
	case result.Kind != types.Void:
		sig.Results = []ir.Param{u.param(result)}
	}
	for _, t := range params {
		sig.Params = append(sig.Params, u.param(t))
	}
	return sig
}

func (u *unit) param(t *types.Type) ir.Param {
	if t.IsRecord() {
		return ir.Param{Type: ir.Ptr, Shape: u.shape(t.Record)}
	}
	if t.IsExtended() {
		return ir.Param{Type: ir.Ptr, Shape: extendedShape(&u.Model)}
	}
	p := ir.Param{Type: valueType(t)}
	if mem := memType(t); mem.IsNarrow() {
		p.Narrow = mem
	}
	return p
}

func (u *unit) shape(r *types.Record) *ir.Shape {
	s := u.shapes[r]
	if s == nil {
		s = &ir.Shape{Size: r.Size, Align: max(r.Align, 1), AlignedScalar: r.Align >= respectedAlign && holdsAlignedScalar(r)}
		if align := memberAlign(r); align != s.Align {
			s.MemberAlign = align
		}
		if classifyFields(s, r, 0); s.X87 {
			settleExtended(s, &u.Model)
		}
		u.shapes[r] = s
	}
	return s
}

func memberAlign(r *types.Record) int64 {
	align := int64(1)
	for _, field := range r.Fields {
		if align = max(align, field.Align); field.BitField {
			align = max(align, field.Type.Align())
		}
	}
	return align
}

// respectedAlign is the least alignment of a scalar that gcc for i386 respects in arguments.
const respectedAlign = 16

func holdsAlignedScalar(r *types.Record) bool {
	return slices.ContainsFunc(r.Fields, func(field *types.Field) bool {
		t := field.Type
		for t.Kind == types.Array && t.Align() >= respectedAlign {
			t = t.Elem
		}
		switch {
		case t.Align() < respectedAlign, t.IsExtended(), field.BitField && int64(field.Width) != 8*t.Size():
			return false
		case t.IsRecord():
			return holdsAlignedScalar(t.Record)
		}
		return true
	})
}

func classifyFields(s *ir.Shape, r *types.Record, offset int64) {
	for _, field := range r.Fields {
		switch size := bytesHolding(field.Width); {
		case !field.BitField:
			classify(s, field.Type, offset+field.Offset)
		case r.Union, int64(field.Width) == 8*size && field.Bit == 0 && field.Offset%size == 0 && field.Align > 1:
			classifyInteger(s, offset+field.Offset, size) // gcc takes these for ordinary members
		case field.Width > 0:
			s.IntBytes |= byteMask(offset+field.Offset, int64(field.Bit+field.Width+7)/8)
		}
	}
}

// classify adds to s an object of type t that lies at an offset in it.
func classify(s *ir.Shape, t *types.Type, offset int64) {
	switch size := t.Size(); {
	case offset < shapeBytes && t.Kind == types.Array && t.Len == 0 && offset%8 != 0:
		var first ir.Shape // gcc counts the element that is not there, up to the end of the eightbyte
		classify(&first, t.Elem, offset)
		s.IntBytes |= first.IntBytes & byteMask(offset, 8-offset%8)
	case offset >= shapeBytes || size == 0:
	case t.IsRecord():
		classifyFields(s, t.Record, offset)
	case t.Kind == types.Array:
		for at := offset; at < min(offset+size, shapeBytes); at += t.Elem.Size() {
			classify(s, t.Elem, at)
		}
	case t.IsExtended():
		s.X87 = true
	case t.IsFloat():
		s.FloatBytes |= byteMask(offset, size)
		s.Irregular = s.Irregular || offset%size != 0
	default:
		classifyInteger(s, offset, size)
	}
}

func classifyInteger(s *ir.Shape, offset, size int64) {
	s.IntBytes |= byteMask(offset, size)
	s.Irregular = s.Irregular || offset%size != 0
}

// bytesHolding returns the size of the smallest integer with so many bits.
func bytesHolding(width int) int64 {
	size := int64(1)
	for 8*size < int64(width) {
		size *= 2
	}
	return size
}

func byteMask(offset, size int64) uint16 { return (uint16(1)<<size - 1) << offset }
