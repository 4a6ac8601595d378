package edit

import "github.com/hoistcc/hoist/middle/ir"

// A Constant is a number or the address of a global, apart from any function.
// Constants can be compared, and the zero Constant is none.
type Constant struct {
	Type ir.Type
	Sym  *ir.Symbol
	Bits int64 // of the number, or the offset from Sym
}

// ConstantOf returns the constant that v is, if any.
func ConstantOf(v *ir.Value) Constant {
	if base, offset := v.SplitOffset(); base.Op == ir.Global {
		return Constant{ir.Ptr, base.Sym, offset}
	}
	if v.Op == ir.Const || v.Op == ir.FConst {
		return Constant{v.Type, nil, v.Int}
	}
	return Constant{}
}

// Exists reports whether k is a constant.
func (k Constant) Exists() bool { return k.Type != ir.Void }

// Build returns k as a value.
func (k Constant) Build(at *ir.Builder) *ir.Value {
	if k.Sym != nil {
		return at.Imm(ir.PtrAdd, at.Global(k.Sym), k.Bits)
	}
	return at.FromBits(k.Type, k.Bits)
}
