// Package types represents C's types: their layout on a target, the relations
// between them, and their spelling in messages.
package types

// A Kind classifies a type. The integer kinds ascend in conversion rank, and
// each signed kind comes just before its unsigned twin.
type Kind uint8

// The kinds of type.
const (
	Invalid Kind = iota // of something already reported as a mistake
	Void
	Bool
	Char
	SChar
	UChar
	Short
	UShort
	Int
	UInt
	Long
	ULong
	LongLong
	ULongLong
	Enum
	Float
	Double
	LongDouble
	Pointer
	Array
	Function
	Struct
	Union
)

// Quals is a set of type qualifiers.
type Quals uint8

// The qualifiers.
const (
	Const Quals = 1 << iota
	Volatile
	Restrict
)

// UnknownLen is the length of an array declared with empty brackets.
const UnknownLen = -1

// A Type is a qualified C type. It never changes, except that its Record or
// Enum may be completed.
type Type struct {
	Kind  Kind
	Quals Quals // of an array, those of its elements

	Prototype bool // a function whose Params are declared
	Variadic  bool
	signed    bool

	mayAlias, transparent bool
	precision             uint8 // 0 if all the bits count

	Elem   *Type // what a pointer points to, an array holds or a function returns
	Len    int64
	Extent *Extent // of an array whose Len is a stand-in, since it is known only at run time
	Params []*Type
	Record *Record
	Enum   *Enumeration

	size, align int64
	forcedAlign int64 // from an attribute on a typedef

	alias      string // the typedef name that the user wrote
	aliasQuals Quals  // the qualifiers that the name already implies
}

// An Enumeration is the identity of an enum type.
type Enumeration struct {
	Tag       string
	Base      *Type // the compatible integer type; nil while incomplete
	Constants []Enumerator
}

// An Enumerator is a named value of an enum type.
type Enumerator struct {
	Name  string
	Value int64
}

// ArrayOf returns the type of an array of n elements.
func ArrayOf(elem *Type, n int64) *Type {
	return &Type{Kind: Array, Quals: elem.Quals, Elem: elem, Len: n}
}

// An Extent is the identity of a length that is computed at run time.
type Extent struct{ _ byte }

// VariableArrayOf returns a new type of variable-length array.
func VariableArrayOf(elem *Type) *Type {
	t := ArrayOf(elem, 1)
	t.Extent = &Extent{}
	return t
}

// HasVariableSize reports whether t is a variable-length array, or an array of them. Size is then a stand-in.
func (t *Type) HasVariableSize() bool {
	for t.Kind == Array && t.Extent == nil {
		t = t.Elem
	}
	return t.Extent != nil
}

// IsVariablyModified reports whether t is derived from a variable-length array.
func (t *Type) IsVariablyModified() bool {
	for t != nil && t.Extent == nil {
		t = t.Elem
	}
	return t != nil
}

// Qualified returns t with q added.
func (t *Type) Qualified(q Quals) *Type {
	if t.Kind == Function {
		return t
	}
	return t.withQuals(t.Quals | q)
}

// Unqualified returns t without its qualifiers.
func (t *Type) Unqualified() *Type { return t.withQuals(0) }

func (t *Type) withQuals(q Quals) *Type {
	if q == t.Quals {
		return t
	}
	u := *t
	u.Quals = q
	if u.aliasQuals&^q != 0 {
		u.alias, u.aliasQuals = "", 0
	}
	if u.Kind == Array {
		u.Elem = u.Elem.withQuals(q)
	}
	return &u
}

// Named returns a copy of t that is printed as a typedef name.
func (t *Type) Named(name string) *Type {
	u := *t
	u.alias, u.aliasQuals = name, t.Quals
	return &u
}

// Alias returns the typedef name that t was written with, if any, and the qualifiers that the name implies.
func (t *Type) Alias() (string, Quals) { return t.alias, t.aliasQuals }

// Aligned returns a copy of t with another alignment, higher or lower.
func (t *Type) Aligned(align int64) *Type {
	u := *t
	u.forcedAlign = align
	return &u
}

// Aliasing returns a copy of t whose accesses may touch an object of any type.
func (t *Type) Aliasing() *Type {
	u := *t
	if u.mayAlias = true; t.Kind == Array {
		u.Elem = t.Elem.Aliasing()
	}
	return &u
}

// MayAlias reports whether accesses of type t may touch an object of any type.
func (t *Type) MayAlias() bool { return t.mayAlias || t.IsRecord() && t.Record.MayAlias }

// AsTransparent returns a copy of the union t that is passed as its first member.
func (t *Type) AsTransparent() *Type {
	u := *t
	u.transparent = true
	return &u
}

// IsTransparent reports whether t is a union that is passed as its first member.
func (t *Type) IsTransparent() bool { return t.transparent || t.IsRecord() && t.Record.Transparent }

// WithPrecision returns the integer type t with only so many bits of value.
// As in gcc, arithmetic on a bit-field that is wider than an int wraps at its width.
func (t *Type) WithPrecision(bits int) *Type {
	if bits == t.Precision() {
		return t
	}
	u := *t
	u.precision = uint8(bits)
	return &u
}

// Precision returns the number of bits in the values of an integer type, with the sign.
func (t *Type) Precision() int {
	if t.precision != 0 {
		return int(t.precision)
	}
	return t.Bits()
}

// Underlying returns the integer type of a complete enum, and otherwise t.
func (t *Type) Underlying() *Type {
	if t.Kind == Enum && t.Enum.Base != nil {
		return t.Enum.Base
	}
	return t
}

// Size returns the size in bytes. As in GNU C, void and functions measure 1.
// Other incomplete types measure 0.
func (t *Type) Size() int64 {
	switch t.Kind {
	case Array:
		return max(t.Len, 0) * t.Elem.Size()
	case Struct, Union:
		return t.Record.Size
	case Function:
		return 1
	}
	return t.Underlying().size
}

// Bits returns the size in bits.
func (t *Type) Bits() int { return int(t.Size()) * 8 }

// Align returns the alignment in bytes.
func (t *Type) Align() int64 {
	switch {
	case t.forcedAlign != 0:
		return t.forcedAlign
	case t.Kind == Array:
		return t.Elem.Align()
	case t.IsRecord():
		return max(t.Record.Align, 1)
	}
	return max(t.Underlying().align, 1)
}

// PreferredAlign returns the alignment of a variable of the type, which on
// i386 can exceed that of a member.
func (t *Type) PreferredAlign() int64 {
	switch {
	case t.forcedAlign != 0:
		return t.forcedAlign
	case t.Kind == Array:
		return t.Elem.PreferredAlign()
	case t.IsArithmetic() && t.Kind != LongDouble:
		return max(t.Size(), 1)
	}
	return t.Align()
}

// IsComplete reports whether t is an object type of known size.
func (t *Type) IsComplete() bool {
	switch t.Kind {
	case Void, Function:
		return false
	case Array:
		return t.Len != UnknownLen
	case Struct, Union:
		return t.Record.Complete
	case Enum:
		return t.Enum.Base != nil
	}
	return true
}

// IsInteger reports whether t is an integer type, _Bool and enums included.
func (t *Type) IsInteger() bool { return Bool <= t.Kind && t.Kind <= Enum }

// IsCharacter reports whether t is one of the three char types.
func (t *Type) IsCharacter() bool { return Char <= t.Kind && t.Kind <= UChar }

// IsSigned reports whether t is an integer type with negative values.
func (t *Type) IsSigned() bool { return t.Underlying().signed }

// IsFloat reports whether t is a floating type.
func (t *Type) IsFloat() bool { return Float <= t.Kind && t.Kind <= LongDouble }

// IsExtended reports whether t is x87's 80-bit long double.
func (t *Type) IsExtended() bool { return t.Kind == LongDouble && t.size > 8 }

// IsArithmetic reports whether t is an integer or floating type.
func (t *Type) IsArithmetic() bool { return Bool <= t.Kind && t.Kind <= LongDouble }

// IsPointer reports whether t is a pointer type.
func (t *Type) IsPointer() bool { return t.Kind == Pointer }

// PointsTo reports whether t is a pointer to a type of kind k.
func (t *Type) PointsTo(k Kind) bool { return t.Kind == Pointer && t.Elem.Kind == k }

// IsScalar reports whether t is an arithmetic or pointer type.
func (t *Type) IsScalar() bool { return Bool <= t.Kind && t.Kind <= Pointer }

// IsRecord reports whether t is a struct or a union.
func (t *Type) IsRecord() bool { return t.Kind == Struct || t.Kind == Union }

// IsAggregate reports whether t is an array, a struct or a union.
func (t *Type) IsAggregate() bool { return t.Kind == Array || t.IsRecord() }

// Is reports whether t itself has any of the qualifiers q.
func (t *Type) Is(q Quals) bool { return t.Quals&q != 0 }

// Holds reports whether t or any part of it has any of the qualifiers q.
func (t *Type) Holds(q Quals) bool {
	for t.Kind == Array {
		t = t.Elem
	}
	return t.Is(q) || t.IsRecord() && t.Record.memberQuals&q != 0
}
