// Package alias says which accesses may touch the same memory. Every pass that
// moves or removes an access asks here.
//
// Two accesses are apart if they lie at different offsets from one pointer, if
// they are in different objects, or if C's rules on types keep them so. Types
// count last, and little where both plainly reach one object, so that programs
// which pun through a visible cast still work. A store may give memory a new
// type, if it is allocated or is a variable that serves as an arena. So a pass
// that moves an access past a later store must ask MayReuse, or use Untyped.
//
// Offsets from one pointer are comparable only while it holds one value. A
// question about different trips of a loop needs a Base from outside the loop.
package alias

import "github.com/hoistcc/hoist/middle/ir"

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

// MayReuse reports whether a store to later may change a byte of l, if only by
// using it for another type. Two members of one type of struct still count as apart.
func (a *Analysis) MayReuse(l, later Location) bool {
	if l.Tag.Record != 0 && l.Tag.Record == later.Tag.Record {
		return a.MayOverlap(l, later)
	}
	return a.MayOverlap(l.Untyped(), later.Untyped())
}

// fitsIn reports whether the object at root is large enough for the struct member l.
func fitsIn(l Location, root *ir.Value) bool {
	switch {
	case l.Tag.Record == 0:
	case IsLocal(root):
		return int64(l.Tag.Field) < root.Slot.Size
	case root.Op == ir.Global && root.Sym.IsFinal():
		return int64(l.Tag.Field) < root.Sym.Size
	}
	return true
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
		return !IsLocal(root) && (root.Op != ir.Arg || a.f.Sig.Params[root.Int].Shape == nil)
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
