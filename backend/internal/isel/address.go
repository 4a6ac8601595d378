package isel

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Address is a pointer taken apart: Base + Index + Offset.
type Address struct {
	Base   *ir.Value
	Index  *ir.Value // or nil
	Offset int64
}

// Offset takes from the pointer p the constant that an access does well to add itself.
func Offset(p *ir.Value) Address {
	p = Origin(p)
	base, offset := p.SplitOffset()
	if !IsStatic(base) { // a sum that is needed anyway is the better base
		for base, offset = p, 0; base.Op == ir.PtrAdd && base.Args[1].Op == ir.Const && OnlyAddresses(base); base = base.Args[0] {
			offset += base.Args[1].Int
		}
	}
	return Address{Base: Origin(base), Offset: int64(int32(offset))}
}

// Indexed takes p apart for a 32-bit machine that adds a register or a constant
// to a base, but not both. It returns both only if the base is static, and the
// offset is best made a part of it.
func (s *Selector) Indexed(p *ir.Value) Address {
	a := Offset(p)
	sum := a.Base
	if sum.Op != ir.PtrAdd || sum.Args[1].Op == ir.Const || !s.Near(sum) {
		return a
	}
	base, inner := sum.Args[0].SplitOffset()
	switch {
	case a.Offset == 0 && !slices.ContainsFunc(sum.Uses(), notAccess):
		return Address{Base: Origin(sum.Args[0]), Index: Origin(sum.Args[1])}
	case IsStatic(base) && sum.NumUses() == 1 && (s.InLoop() || base.NumUses() == 1):
		return Address{Base: base, Index: Origin(sum.Args[1]), Offset: a.Offset + inner}
	}
	return a
}

func notAccess(u ir.Use) bool {
	return u.Index != 0 || u.User.Op != ir.Load && u.User.Op != ir.Store && u.User.Op != ir.Prefetch
}

// IsStatic reports whether p is the address of a symbol or a slot.
func IsStatic(p *ir.Value) bool { return p.Op == ir.Global || p.Op == ir.SlotAddr }

// Access returns the instruction op for the load or store v, still without its address.
func (s *Selector) Access(op *mir.Opcode, v *ir.Value) *mir.Instr {
	in := mir.New(op, mir.NoReg)
	if in.Mem = v.Mem; v.Op == ir.Load {
		in.Defs = append(in.Defs, s.Reg(v))
	} else {
		in.Uses = append(in.Uses, s.Reg(v.Args[1]))
	}
	return in
}
