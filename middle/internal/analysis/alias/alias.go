// Package alias says which accesses may touch the same memory. Every pass that
// moves or removes an access asks here.
//
// Two accesses are apart if they lie at different offsets from one pointer, if
// they are in different objects, or if C's rules on types keep them so. Types
// count last, and little where both plainly reach one object, so that programs
// which pun through a visible cast still work. A store may give allocated memory
// a new type, so a pass that moves an access past a later store must ask Untyped.
//
// Offsets from one pointer are comparable only while it holds one value. A
// question about different trips of a loop needs a Base from outside the loop.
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

// An Analysis answers for one function, and remembers what it finds. It stays
// right while no new use lets an address escape.
type Analysis struct {
	f            *ir.Func
	returnsTwice bool
	origins      [][]*ir.Value // by value ID; nil until asked for
	escapes      map[*ir.Value]bool
}

// New returns an analysis of f.
func New(f *ir.Func) *Analysis {
	return &Analysis{f: f, returnsTwice: f.CallsReturnsTwice(), escapes: map[*ir.Value]bool{}}
}

// MayOverlap reports whether l and m may have a byte in common.
func (a *Analysis) MayOverlap(l, m Location) bool {
	if l.Base == m.Base {
		return l.Offset < m.End() && m.Offset < l.End()
	}
	if isArgumentArea(l.Base) && isArgumentArea(m.Base) && l.Base.Slot.Kind == m.Base.Slot.Kind {
		distance := m.Base.Slot.Offset - l.Base.Slot.Offset
		return l.Offset < m.End()+distance && m.Offset+distance < l.End()
	}
	typesOverlap := l.Tag.MayOverlap(m.Tag)
	if !typesOverlap && l.Tag.Record != 0 && m.Tag.Record != 0 {
		return false
	}
	for _, p := range a.roots(l.Base) {
		for _, q := range a.roots(m.Base) {
			if sameObject(p, q) || typesOverlap && !a.distinct(p, q) && fitsIn(l, q) && fitsIn(m, p) {
				return true
			}
		}
	}
	return false
}

// fitsIn reports whether the object at root is large enough for the struct member l.
func fitsIn(l Location, root *ir.Value) bool {
	switch {
	case l.Tag.Record == 0:
	case isLocal(root):
		return int64(l.Tag.Field) < root.Slot.Size
	case root.Op == ir.Global && root.Sym.IsFinal():
		return int64(l.Tag.Field) < root.Sym.Size
	}
	return true
}

// Writes reports whether v may change a byte of l.
func (a *Analysis) Writes(v *ir.Value, l Location) bool {
	switch v.Op {
	case ir.Store, ir.Copy, ir.Fill:
		return a.MayOverlap(Of(v), l) && !a.IsReadOnly(l)
	case ir.StackRestore:
		return a.some(l, mayBeDynamic)
	case ir.Asm:
		return a.assemblyWrites(v, l)
	case ir.VaStart, ir.VaArg:
		return a.MayOverlap(At(v.Args[0], unbounded), l) && !a.IsReadOnly(l)
	case ir.Call:
		switch {
		case a.IsReadOnly(l):
			return false
		case a.some(l, isArgumentArea), v.Sig.Returned != nil && a.MayOverlap(At(v.Args[1], v.Sig.Returned.Size), l):
			return true
		case isBlockCall(v):
			return a.MayOverlap(At(v.Args[1], unbounded), l)
		}
		return a.IsShared(l) && a.reaches(v, footprintOf(v).Writes, l)
	}
	return false
}

// Reads reports whether what l holds may matter to v. That includes a device
// that a volatile access starts, and whoever goes on after a call that does not return.
func (a *Analysis) Reads(v *ir.Value, l Location) bool {
	if v.Mem.Volatile && a.IsShared(l) {
		return true
	}
	switch v.Op {
	case ir.Load:
		return a.MayOverlap(Of(v), l)
	case ir.Copy:
		return a.MayOverlap(Source(v), l)
	case ir.VaArg:
		return a.MayOverlap(At(v.Args[0], unbounded), l)
	case ir.Call:
		return a.callReads(v, l)
	case ir.StackRestore: // so that no store sinks into memory that has been given back
		return a.some(l, mayBeDynamic)
	case ir.Return:
		return !a.DiesOnReturn(l)
	}
	return false
}

func (a *Analysis) assemblyWrites(v *ir.Value, l Location) bool {
	for i, p := range v.Args {
		if (ir.Use{User: v, Index: i}).IsAsmOutput() && a.MayOverlap(At(p, unbounded), l) {
			return true
		}
	}
	return v.Asm.TouchesMemory() && a.IsShared(l) && !a.IsReadOnly(l)
}

func (a *Analysis) callReads(v *ir.Value, l Location) bool {
	for i, p := range v.Sig.Params {
		if p.Shape != nil && a.MayOverlap(At(v.Args[i+1], p.Shape.Size), l) {
			return true
		}
	}
	switch {
	case a.some(l, isArgumentArea):
		return true
	case isBlockCall(v):
		return v.Args[2].Type == ir.Ptr && a.MayOverlap(At(v.Args[2], unbounded), l)
	case v.MayNotReturn() && !a.DiesOnReturn(l): // the caller may have called setjmp
		return true
	}
	return a.IsShared(l) && (v.MayNotReturn() || a.reaches(v, footprintOf(v).Reads, l))
}

// isBlockCall reports whether v calls one of the C library's functions that
// write only through their first argument, and read only through their second.
func isBlockCall(v *ir.Value) bool {
	s := v.Callee()
	if s == nil || s.Func != nil || s.AliasOf != nil || len(v.Args) != 4 || v.Args[1].Type != ir.Ptr || v.Block.Func.Module.NoBuiltin {
		return false
	}
	return s.Name == "memset" || (s.Name == "memcpy" || s.Name == "memmove") && v.Args[2].Type == ir.Ptr
}

// IsReadOnly reports whether nothing ever changes l.
func (a *Analysis) IsReadOnly(l Location) bool {
	return !a.some(l, func(root *ir.Value) bool { return root.Op != ir.Global || !root.Sym.Object().ReadOnly })
}

// IsShared reports whether code outside the function may reach l while it runs.
func (a *Analysis) IsShared(l Location) bool {
	return a.some(l, func(root *ir.Value) bool { return root.Op == ir.Global || a.isExposed(root) })
}

// DiesOnReturn reports whether l is in the function's own frame.
func (a *Analysis) DiesOnReturn(l Location) bool {
	return !a.some(l, func(root *ir.Value) bool {
		return !isLocal(root) && (root.Op != ir.Arg || a.f.Sig.Params[root.Int].Shape == nil)
	})
}

// MayPointIntoFrame reports whether the function may have computed p from the address of one of its slots.
func (a *Analysis) MayPointIntoFrame(p *ir.Value) bool {
	return p.Type == ir.Ptr && a.some(Location{Base: p}, func(root *ir.Value) bool { return root.Op == ir.SlotAddr || isMerge(root) })
}

// some reports whether l may lie in an object with a property.
func (a *Analysis) some(l Location, has func(root *ir.Value) bool) bool {
	for _, root := range a.roots(l.Base) {
		if has(root) {
			return true
		}
	}
	return false
}
