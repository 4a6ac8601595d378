package ir

import "github.com/hoistcc/hoist/middle/ir/debug"

// A MemType is the width of a memory access, and how a narrow load extends.
// A store ignores the signedness.
type MemType uint8

// The types of accesses. The zero MemType is none.
const (
	MemS8 MemType = iota + 1
	MemU8
	MemS16
	MemU16
	MemI32
	MemI64
	MemF32
	MemF64
	MemPtr
)

func (t MemType) String() string {
	return [...]string{"none", "s8", "u8", "s16", "u16", "i32", "i64", "f32", "f64", "ptr"}[t]
}

// Value returns the type of the value that is loaded or stored.
func (t MemType) Value() Type {
	return [...]Type{Void, I32, I32, I32, I32, I32, I64, F32, F64, Ptr}[t]
}

// IsNarrow reports whether t is smaller than its value.
func (t MemType) IsNarrow() bool { return t >= MemS8 && t <= MemU16 }

// An Access describes a load, a store, a copy or a fill.
type Access struct {
	Type     MemType // none for a copy or a fill
	Align    uint8   // in bytes; the addresses are multiples of it
	Volatile bool
	Tag      AliasTag
}

// Offset returns the description of a part, of type t, that lies n bytes into the access.
func (a Access) Offset(n int64, t MemType) Access {
	a.Type = t
	if low := n & -n; low != 0 && low < int64(a.Align) {
		a.Align = uint8(low)
	}
	return a
}

// An AliasClass is a set of C types through which one object may be accessed.
type AliasClass uint8

// The alias classes. Signedness never matters, and all pointers are one class.
const (
	AnyClass  AliasClass = iota // may overlap an object of any type
	CharClass                   // a member of character type, but not an element of one
	ShortClass
	IntClass
	LongLongClass
	FloatClass
	DoubleClass
	PointerClass
)

// An AliasTag says through which C type memory is accessed. The zero tag
// promises nothing.
type AliasTag struct {
	Class AliasClass
	// Field and Record name the innermost struct member that is accessed, or
	// of which an element is. Record is a hash of the struct's type that is the
	// same in every unit, or 0 if the access names no member. Field is the low
	// bits of the member's offset.
	Field  uint16
	Record uint32
}

// MayOverlap reports whether C allows accesses with these tags to touch the same bytes.
func (t AliasTag) MayOverlap(u AliasTag) bool {
	members := t.Record != 0 && u.Record != 0
	switch {
	case members && t.Record == u.Record:
		return t.Field == u.Field
	case t.Class == AnyClass || u.Class == AnyClass:
		return true
	case t.Class != u.Class:
		return false
	}
	// Programs read the kind byte of a common header through any of its structs.
	return !members || t.Class == CharClass
}

// Merge returns a tag that promises only what both t and u do.
func (t AliasTag) Merge(u AliasTag) AliasTag {
	switch {
	case t == u:
		return t
	case t.Class == u.Class:
		return AliasTag{Class: t.Class}
	}
	return AliasTag{}
}

// A SlotKind says in which part of the stack a slot lies.
type SlotKind uint8

// The kinds of slots. Only legalization makes the last two.
const (
	LocalSlot    SlotKind = iota
	IncomingSlot          // at Offset from the first argument that the caller put on the stack
	OutgoingSlot          // at Offset from the stack pointer, where a callee finds its arguments
)

// A Slot is stack memory that lasts for one call of its function.
type Slot struct {
	ID          int
	Name        string // of the C variable, if any
	Size, Align int64
	Variable    *debug.Variable // what a debugger finds here, or nil
	Kind        SlotKind
	Offset      int64
	Layer       uint8 // a local slot lies above those of lower layers; only the back end sets it
}
