package x86

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// literalMode is the Mode of the address of a constant, whose bits are in Offset.
const literalMode = 1

const maxScaleShift = 3

// fitsOffset reports whether n can be a displacement, with room left for the
// place of a slot in its frame.
func fitsOffset(n int64) bool { return -1<<30 < n && n < 1<<30 }

// fitsSymbolOffset reports whether a symbol plus n is sure to be within reach of the code.
func fitsSymbolOffset(n int64) bool { return -1<<24 < n && n < 1<<24 }

// An address is a mir.Address whose registers have not been asked for yet.
type address struct {
	mir.Address
	base, index *ir.Value
}

func literal(bits int64) address {
	return address{Address: mir.Address{Mode: literalMode, Offset: bits}}
}

// at gives in an address.
func (s *selector) at(in *mir.Instr, a address) *mir.Instr {
	base, index := mir.NoReg, mir.NoReg
	if a.base != nil {
		base = s.reg(a.base)
	}
	if a.index != nil {
		index = s.reg(a.index)
	}
	return in.At(a.Address, base, index)
}

// accessing makes in access the memory that the load or the store v does.
func (s *selector) accessing(in *mir.Instr, v *ir.Value) *mir.Instr {
	in.Mem = v.Mem
	return s.at(in, s.memory(v.Args[0]))
}

// memory returns the richest address for an access at p. Arithmetic that was
// done outside the current loop stays there.
func (s *selector) memory(p *ir.Value) address {
	return s.decompose(p, func(v *ir.Value) bool {
		switch {
		case v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const:
			return true
		case v.Block.Freq < s.block.Freq/2:
			return false
		case v.Op == ir.PtrAdd:
			return isel.OnlyAddresses(v)
		}
		return v.Op == ir.Shl || v.NumUses() == 1
	})
}

// decompose writes v as an address, looking inside the operations that absorbs accepts.
func (s *selector) decompose(v *ir.Value, absorbs func(*ir.Value) bool) address {
	var a address
	a.base = a.strip(v, absorbs)
	scaled := func(v *ir.Value) bool {
		return v.Op == ir.Shl && v.Args[1].Op == ir.Const && v.Args[1].Uint() <= maxScaleShift && absorbs(v)
	}
	switch v := a.base; {
	case isSum(v) && v.Args[1].Op != ir.Const && absorbs(v):
		a.base, a.index = a.strip(v.Args[0], absorbs), a.strip(v.Args[1], absorbs)
		if scaled(a.base) && !scaled(a.index) {
			a.base, a.index = a.index, a.base
		}
	case scaled(v):
		a.base, a.index = nil, v
	}
	if v := a.index; v != nil && scaled(v) {
		a.Shift = uint8(v.Args[1].Int)
		a.index = a.strip(v.Args[0], absorbs)
	}
	switch base := a.base; {
	case base == nil:
	case base.Op == ir.SlotAddr:
		a.Slot, a.base = s.Slot(base.Slot), nil
	case base.Op == ir.Global && s.holdsSymbol(a, base.Sym):
		a.Sym, a.base = base.Sym, nil
	}
	return a
}

// strip moves the constants that v adds, scaled by a's Shift, to a's Offset, and returns the rest.
func (a *address) strip(v *ir.Value, absorbs func(*ir.Value) bool) *ir.Value {
	for v = isel.Origin(v); isSum(v) && v.Args[1].Op == ir.Const && absorbs(v); v = isel.Origin(v.Args[0]) {
		n := v.Args[1].Int
		if !fitsOffset(n) || !fitsOffset(a.Offset+n<<a.Shift) {
			break
		}
		a.Offset += n << a.Shift
	}
	return v
}

func isSum(v *ir.Value) bool { return v.Op == ir.Add || v.Op == ir.PtrAdd }

// addressOf returns the instruction, without its def, that computes an address with no register in it.
func (s *selector) addressOf(a mir.Address) *mir.Instr {
	op := lea
	if a.Sym != nil && !s.is64() {
		op = movAddress
	}
	return sized(op, s.word, mir.NoReg).At(a, mir.NoReg, mir.NoReg)
}

// loadAddress selects a sum that lea computes in fewer instructions than add.
func (s *selector) loadAddress(v *ir.Value) bool {
	a := s.decompose(v, func(w *ir.Value) bool {
		return w == v || s.Covers(w) || w.Op == ir.Shl && w.Block == v.Block
	})
	switch {
	case a.base == nil && a.index == nil:
		s.Add(s.defining(v, s.addressOf(a.Address))).Remat = true
	case a.Slot != nil, a.Sym != nil, a.Shift != 0, a.index != nil && a.Offset != 0:
		s.Add(s.at(s.op(lea, v), a))
	default:
		return false
	}
	return true
}

// scaleAndAdd selects a multiplication by 3, 5 or 9.
func (s *selector) scaleAndAdd(v *ir.Value) bool {
	for shift := uint8(1); shift <= maxScaleShift; shift++ {
		if v.Args[1].IsConst(1<<shift + 1) {
			s.Add(s.at(s.op(lea, v), address{mir.Address{Shift: shift}, v.Args[0], v.Args[0]}))
			return true
		}
	}
	return false
}
