// Package ir is hoist's intermediate representation: typed SSA form with
// explicit loads and stores. docs/ir.md describes it and its text form.
//
// Fields that link values and blocks (Args, Succs, Preds, Block) are for
// reading. Change them only through methods, which keep both ends in step.
package ir

// A Type is the type of a value. There are no narrow integers: a char or a
// short is held in an I32, extended according to its signedness.
type Type uint8

// The types of values.
const (
	Void Type = iota
	I32
	I64
	F32
	F64
	Ptr
	Tuple // several results, read with Extract; only after legalization
)

func (t Type) String() string {
	return [...]string{"void", "i32", "i64", "f32", "f64", "ptr", "tuple"}[t]
}

// IsInt reports whether t is I32 or I64.
func (t Type) IsInt() bool { return t == I32 || t == I64 }

// IsFloat reports whether t is F32 or F64.
func (t Type) IsFloat() bool { return t == F32 || t == F64 }

// Mem returns the way a whole value of type t is held in memory.
func (t Type) Mem() MemType {
	return [...]MemType{I32: MemI32, I64: MemI64, F32: MemF32, F64: MemF64, Ptr: MemPtr, Tuple: 0}[t]
}

// Word returns the integer type that is as wide as a pointer.
func (m *DataModel) Word() Type {
	if m.PointerSize == 8 {
		return I64
	}
	return I32
}

// Bits returns the width of a value of type t.
func (m *DataModel) Bits(t Type) int { return 8 * int(m.Size(t.Mem())) }

// Size returns the number of bytes that an access of type t touches.
func (m *DataModel) Size(t MemType) int64 {
	if t == MemPtr {
		return int64(m.PointerSize)
	}
	return [...]int64{MemS8: 1, MemU8: 1, MemS16: 2, MemU16: 2, MemI32: 4, MemI64: 8, MemF32: 4, MemF64: 8}[t]
}

// A Cond is the relation that a comparison tests.
type Cond uint8

// The relations. Floats use only the first six, with C's meaning: of those,
// just Ne holds for a NaN.
const (
	Eq Cond = iota
	Ne
	Lt
	Ge
	Gt
	Le
	ULt
	UGe
	UGt
	ULe
)

func (c Cond) String() string {
	return [...]string{"eq", "ne", "lt", "ge", "gt", "le", "ult", "uge", "ugt", "ule"}[c]
}

// Negated returns the relation between integers that holds when c does not.
func (c Cond) Negated() Cond { return c ^ 1 }

// Swapped returns the relation that tests the same with the operands exchanged.
func (c Cond) Swapped() Cond {
	return [...]Cond{Eq, Ne, Gt, Le, Lt, Ge, UGt, ULe, ULt, UGe}[c]
}

// IsSigned reports whether c orders its operands as signed numbers.
func (c Cond) IsSigned() bool { return c >= Lt && c <= Le }

// IsUnsigned reports whether c orders its operands as unsigned numbers.
func (c Cond) IsUnsigned() bool { return c >= ULt }

// Unsigned returns the same ordering of unsigned numbers.
func (c Cond) Unsigned() Cond {
	if c.IsSigned() {
		return c + (ULt - Lt)
	}
	return c
}

// Signed returns the same ordering of signed numbers.
func (c Cond) Signed() Cond {
	if c.IsUnsigned() {
		return c - (ULt - Lt)
	}
	return c
}

// Holds reports whether two integer constants are in relation c. Extending the
// sign keeps the unsigned order, so their width does not matter.
func (c Cond) Holds(a, b int64) bool {
	switch c {
	case Eq:
		return a == b
	case Lt:
		return a < b
	case Gt:
		return a > b
	case ULt:
		return uint64(a) < uint64(b)
	case UGt:
		return uint64(a) > uint64(b)
	}
	return !c.Negated().Holds(a, b)
}
