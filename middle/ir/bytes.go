package ir

import (
	"cmp"
	"slices"
)

// UnsignedMem returns the type of an integer access of 1, 2, 4 or 8 bytes.
func UnsignedMem(size int64) MemType {
	return [...]MemType{1: MemU8, 2: MemU16, 4: MemI32, 8: MemI64}[size]
}

// FromMemory returns the constant that a load of type t makes of the low bytes of bits.
func (f *Func) FromMemory(t MemType, bits int64) *Value {
	switch t {
	case MemS8:
		bits = int64(int8(bits))
	case MemU8:
		bits = int64(uint8(bits))
	case MemS16:
		bits = int64(int16(bits))
	case MemU16:
		bits = int64(uint16(bits))
	}
	return f.FromBits(t.Value(), bits)
}

// Repeated returns what a load of type t reads from memory that is filled with one byte.
func (f *Func) Repeated(t MemType, fill byte) *Value {
	return f.FromMemory(t, int64(uint64(fill)*0x0101010101010101))
}

// PartShift returns the number of bits below a part, of a given size and at a
// given offset, in an integer that fills whole bytes of memory.
func (m *DataModel) PartShift(whole, offset, size int64) int64 {
	if m.BigEndian {
		return 8 * (whole - offset - size)
	}
	return 8 * offset
}

// AsInteger returns the integer that has the bits of x.
func (b *Builder) AsInteger(x *Value) *Value {
	switch x.Type {
	case Ptr:
		return b.Unary(PtrToInt, b.Module.Model.Word(), x)
	case F32:
		return b.Unary(Bitcast, I32, x)
	case F64:
		return b.Unary(Bitcast, I64, x)
	}
	return x
}

// Reinterpret returns the value of type t that has the low bits of x, or all of
// them below zeros.
func (b *Builder) Reinterpret(t Type, x *Value) *Value {
	if x.Type == t {
		return x
	}
	x = b.AsInteger(x)
	switch wide := b.Module.Model.Bits(t) == 64; {
	case wide && x.Type == I32:
		x = b.Unary(ZExt, I64, x)
	case !wide && x.Type == I64:
		x = b.Unary(Trunc, I32, x)
	}
	switch {
	case t == Ptr:
		return b.Unary(IntToPtr, t, x)
	case t.IsFloat():
		return b.Unary(Bitcast, t, x)
	}
	return x
}

// ReadOnlyPart returns what a load of type t reads at a constant offset from
// the address base, or nil unless that is the same for the whole run. The
// result is a leaf, plus a number of bytes if it is an address.
func (f *Func) ReadOnlyPart(base *Value, offset int64, t MemType) (leaf *Value, addend int64) {
	if base.Op != Global || base.Sym.Linkage == Weak {
		return nil, 0
	}
	model, object := &f.Module.Model, base.Sym.Object()
	size := model.Size(t)
	if !object.ReadOnly || !object.IsFinal() || object.Data == nil || offset < 0 || offset > object.Size-size {
		return nil, 0
	}
	data := object.Data
	i, _ := slices.BinarySearchFunc(data.Relocs, offset-int64(model.PointerSize)+1,
		func(r Reloc, at int64) int { return cmp.Compare(r.Offset, at) })
	if i < len(data.Relocs) && data.Relocs[i].Offset < offset+size {
		if r := data.Relocs[i]; r.Offset == offset && t == MemPtr {
			return f.Global(r.Sym), r.Addend
		}
		return nil, 0
	}
	var bits int64
	for n := range min(size, int64(len(data.Bytes))-offset) {
		bits |= int64(data.Bytes[offset+n]) << model.PartShift(size, n, 1)
	}
	return f.FromMemory(t, bits), 0
}
