package mips

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s selector) access(v *ir.Value) bool {
	t := v.Mem.Type
	aligned := int64(v.Mem.Align) >= s.Func.Source.Module.Model.Size(t)
	var in *mir.Instr
	switch {
	case v.Op == ir.Load && aligned:
		in = mir.New(loads[t], s.Reg(v))
	case v.Op == ir.Load:
		in = mir.New(opLoadUnaligned, s.Reg(v))
	case aligned:
		in = mir.New(stores[t], mir.NoReg, s.operand(v.Args[1]))
	default:
		in = mir.New(opStoreUnaligned, mir.NoReg, s.operand(v.Args[1]))
	}
	in.Mem = v.Mem
	if a := isel.Offset(v.Args[0]); !aligned || isPIC(s.Func.Source) || !s.addsLowHalf(in, a) {
		s.displace(in, a)
	}
	s.Add(in)
	return true
}

func (s selector) prefetch(v *ir.Value) bool {
	const store, streamed = 1, 4
	in := mir.New(opPref, mir.NoReg)
	if v.Int&ir.PrefetchToWrite != 0 {
		in.Imm |= store
	}
	if v.Int&ir.PrefetchSkips == ir.PrefetchSkips {
		in.Imm |= streamed
	}
	s.displace(in, isel.Offset(v.Args[0]))
	s.Add(in)
	return true
}

// addsLowHalf makes the access in add the low half of a symbol's address, where
// that is better than having the whole address in a register.
func (s selector) addsLowHalf(in *mir.Instr, a isel.Address) bool {
	base, offset := a.Base, a.Offset
	var index *ir.Value
	if s.Matches(base, ir.PtrAdd) {
		sum := base
		base, offset = sum.Args[0].SplitOffset()
		index, offset = sum.Args[1], int64(int32(offset+a.Offset))
		if base.Op != ir.Global || !soleAccess(sum) || s.InLoop() && base.NumUses() > 1 {
			return false
		}
	}
	if base.Op != ir.Global || index == nil && isSpread(base) {
		return false
	}
	high := s.Shared(ir.Ptr, symbolic(opHigh, base.Sym, offset&-sharedSpan(base.Sym), mir.NoReg))
	if index != nil {
		high = s.word(opAddu, 0, high, s.operand(index))
	}
	in.At(mir.Address{Sym: base.Sym, Offset: offset}, high, mir.NoReg)
	return true
}

// soleAccess reports whether the pointer p, which has one use, leads to one access only.
func soleAccess(p *ir.Value) bool {
	user := p.Uses()[0].User
	return user.Op == ir.Load || user.Op == ir.Store || user.NumUses() == 1 && soleAccess(user)
}

// sharedSpan returns the size of the aligned parts of an object within which
// the high half of the address cannot change.
func sharedSpan(sym *ir.Symbol) int64 { return min(max(sym.Align, 1), 8) }

// isSpread reports whether the function uses so many parts of a global that one
// whole address serves better than a high half for each.
func isSpread(global *ir.Value) bool {
	const mostUsesChecked = 16
	parts := 0
	for _, u := range global.Uses()[:min(global.NumUses(), mostUsesChecked)] {
		if sum := u.User; sum.Op == ir.PtrAdd && sum.Args[1].Op == ir.Const && sum.Args[1].Int >= sharedSpan(global.Sym) {
			parts++
		}
	}
	return parts > 2
}

// displace gives the access in a base register or a slot, and an offset.
func (s selector) displace(in *mir.Instr, a isel.Address) {
	if a.Base.Op == ir.SlotAddr {
		in.At(mir.Address{Slot: s.Slot(a.Base.Slot), Offset: a.Offset}, mir.NoReg, mir.NoReg)
		return
	}
	offset := a.Offset
	if a.Base.Op == ir.Const { // neighbouring device registers share a base
		offset += a.Base.Int
	}
	far, near := splitOffset(offset)
	var base mir.Reg
	switch {
	case a.Base.Op == ir.Const:
		base = s.Shared(ir.Ptr, constant(mir.NoReg, far))
	case a.Base.Op == ir.Global:
		base = s.Shared(ir.Ptr, s.static(a.Base, far))
	case far != 0:
		base = s.word(opAddu, 0, s.Reg(a.Base), s.Shared(ir.I32, constant(mir.NoReg, far)))
	default:
		base = s.Reg(a.Base)
	}
	in.At(mir.Address{Offset: near}, base, mir.NoReg)
}

// expandUnaligned appends the two accesses that do a misaligned word.
func expandUnaligned(out []*mir.Instr, in *mir.Instr, bigEndian bool) []*mir.Instr {
	if !reaches(in.Addr.Offset) {
		out = expandFarSum(out, mir.New(opFarSum, at, in.Base()).WithImm(in.Addr.Offset))
		in.Readdress(mir.Address{}, at, mir.NoReg)
	}
	left, right := in.Clone(), in.Clone()
	if left.Op, right.Op = opSwl, opSwr; in.Op == opLoadUnaligned {
		left.Op, right.Op = opLwl, opLwr
		right.Uses = []mir.Reg{in.Defs[0], in.Base()}
	}
	left.Mem.Type, right.Mem.Type = 0, 0 // which bytes each touches is unknown
	if bigEndian {
		right.Addr.Offset += 3
	} else {
		left.Addr.Offset += 3
	}
	return append(out, left, right)
}

func isFarAccess(in *mir.Instr) bool {
	return in.Addr.HasBase && in.Addr.Sym == nil && !isSigned16(in.Addr.Offset)
}

// expandFarAccess reaches through $at what is too far from the stack pointer.
func expandFarAccess(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	far, near := splitOffset(in.Addr.Offset)
	out = expandFarSum(out, mir.New(opFarSum, at, in.Base()).WithImm(far))
	return append(out, in.Readdress(mir.Address{Offset: near}, at, mir.NoReg))
}
