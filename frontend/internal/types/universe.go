package types

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Universe holds the predefined types of one target.
type Universe struct {
	Model ir.DataModel

	Invalid, Void, Bool, Char, Int, UInt, Long, Float, Double *Type

	Size, Ptrdiff         *Type // size_t and ptrdiff_t
	Wchar, Char16, Char32 *Type
	VaList                *Type

	basic [LongDouble + 1]*Type
}

// NewUniverse returns the predefined types of a data model.
func NewUniverse(m ir.DataModel) *Universe {
	u := &Universe{Model: m}
	define := func(k Kind, size, align int, signed bool) *Type {
		u.basic[k] = &Type{Kind: k, size: int64(size), align: int64(align), signed: signed}
		return u.basic[k]
	}
	pair := func(k Kind, size, align int) (signed, unsigned *Type) {
		return define(k, size, align, true), define(k+1, size, align, false)
	}
	u.Invalid = define(Invalid, 1, 1, false)
	u.Void = define(Void, 1, 1, false)
	u.Bool = define(Bool, 1, 1, false)
	u.Char = define(Char, 1, 1, !m.UnsignedChar)
	pair(SChar, 1, 1)
	_, u.Char16 = pair(Short, 2, 2)
	u.Int, u.UInt = pair(Int, 4, 4)
	u.Long, _ = pair(Long, m.PointerSize, m.PointerSize)
	pair(LongLong, 8, m.WideAlign)
	u.Float = define(Float, 4, 4, false)
	u.Double = define(Double, 8, m.WideAlign, false)
	define(LongDouble, m.LongDoubleSize, m.LongDoubleAlign, false)

	u.Size, u.Ptrdiff = u.Integer(m.PointerSize, false), u.Integer(m.PointerSize, true)
	u.Wchar, u.Char32 = u.Integer(4, !m.UnsignedWchar), u.UInt
	if m.LongWchar {
		u.Wchar = u.Long
	}
	if m.LongInt32 {
		u.Char32 = u.basic[ULong]
	}
	u.VaList = u.vaList().Named("__builtin_va_list")
	return u
}

func (u *Universe) vaList() *Type {
	address := u.PointerTo(u.Void)
	if !u.Model.VaListRecord {
		return address
	}
	r := &Record{Tag: "__va_list_tag", Fields: []*Field{
		{Name: "gp_offset", Type: u.UInt},
		{Name: "fp_offset", Type: u.UInt},
		{Name: "overflow_arg_area", Type: address},
		{Name: "reg_save_area", Type: address},
	}}
	u.LayOut(r, Packing{})
	return ArrayOf(&Type{Kind: Struct, Record: r}, 1)
}

// Basic returns void or the arithmetic type of kind k.
func (u *Universe) Basic(k Kind) *Type { return u.basic[k] }

// PointerTo returns the type of a pointer to elem.
func (u *Universe) PointerTo(elem *Type) *Type {
	size := int64(u.Model.PointerSize)
	return &Type{Kind: Pointer, Elem: elem, size: size, align: size}
}

// Integer returns the integer type of lowest rank that has the given size, or nil.
func (u *Universe) Integer(size int, signed bool) *Type {
	for _, t := range u.basic[SChar : ULongLong+1] {
		if t.size == int64(size) && t.signed == signed {
			return t
		}
	}
	return nil
}

// MaxObjectSize returns the size in bytes of the largest type.
func (u *Universe) MaxObjectSize() int64 {
	if u.Model.PointerSize == 4 {
		return math.MaxInt32
	}
	return 1 << 56 // so that offsets in bits cannot overflow
}

// Promote applies the integer promotions to t.
func (u *Universe) Promote(t *Type) *Type {
	if base := t.Underlying(); base.IsInteger() && base.Kind < Int {
		return u.Int
	}
	return t.Underlying().Unqualified()
}

// PromoteArgument applies the default argument promotions to t.
func (u *Universe) PromoteArgument(t *Type) *Type {
	if t.Kind == Float {
		return u.Double
	}
	return u.Promote(t)
}

// Common returns the result of the usual arithmetic conversions.
func (u *Universe) Common(a, b *Type) *Type {
	a, b = u.Promote(a), u.Promote(b)
	if a.Kind < b.Kind {
		a, b = b, a
	}
	if !a.IsFloat() && (a.precision != 0 || b.precision != 0) {
		if b.Precision() > a.Precision() || b.Precision() == a.Precision() && !b.signed {
			return b
		}
		return a
	}
	if a.signed && !b.signed && a.size == b.size {
		return u.basic[a.Kind+1]
	}
	return a
}
