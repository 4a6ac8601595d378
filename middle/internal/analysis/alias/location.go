package alias

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Location is Size bytes at Offset from the pointer Base.
type Location struct {
	Base         *ir.Value
	Offset, Size int64
	Tag          ir.AliasTag
}

// unbounded is the Size of a location whose end is unknown.
const unbounded = math.MaxInt64 / 4

// At returns the location of some bytes at p, of any type.
func At(p *ir.Value, size int64) Location {
	base, offset := p.SplitOffset()
	if p.Block.Func.Module.Model.PointerSize == 4 {
		offset = int64(int32(offset))
	}
	return Location{Base: base, Offset: offset, Size: size}
}

// Of returns what a load reads, or what a store, a fill or a copy writes.
func Of(v *ir.Value) Location {
	size := v.Int
	if v.Mem.Type != 0 {
		size = v.Block.Func.Module.Model.Size(v.Mem.Type)
	}
	l := At(v.Args[0], size)
	l.Tag = v.Mem.Tag
	return l
}

// Source returns what a copy reads.
func Source(v *ir.Value) Location { return At(v.Args[1], v.Int) }

// End returns the offset just past l.
func (l Location) End() int64 { return l.Offset + l.Size }

// Covers reports whether all of m surely lies in l.
func (l Location) Covers(m Location) bool {
	return l.Base == m.Base && l.Offset <= m.Offset && m.End() <= l.End()
}

// Untyped returns the same bytes, whatever type they are accessed by.
func (l Location) Untyped() Location {
	l.Tag = ir.AliasTag{}
	return l
}

// Address computes the address of l.
func (l Location) Address(b *ir.Builder) *ir.Value { return b.Imm(ir.PtrAdd, l.Base, l.Offset) }
