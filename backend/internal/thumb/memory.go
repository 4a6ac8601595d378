package thumb

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// stackReach is the largest offset from the stack pointer, which only words can use.
const stackReach = 1020

func (s selector) access(v *ir.Value) bool {
	in := s.Access(accessOf(v.Op, v.Mem.Type), v)
	a, size := s.Indexed(v.Args[0]), sizeOf(v.Mem.Type)
	if a.Base.Op == ir.Const && a.Index == nil { // neighbouring device registers share a base
		a.Base, a.Offset = s.Func.Source.Const(ir.I32, 0), a.Base.Int+a.Offset
	}
	switch signed := in.Op == opLdrsb || in.Op == opLdrsh; {
	case a.Index != nil:
		in.At(mir.Address{}, s.baseAt(a.Base, a.Offset), s.Reg(a.Index))
	case size == 4 && isStackWord(a):
		in.At(mir.Address{Slot: s.Slot(a.Base.Slot), Offset: a.Offset}, mir.NoReg, mir.NoReg)
	case isel.IsStatic(a.Base) || a.Base.Op == ir.Const:
		near := a.Offset & (31 * size)
		s.displace(in, s.baseAt(a.Base, a.Offset-near), near, signed)
	default:
		s.displace(in, s.Reg(a.Base), a.Offset, signed || !reaches(size, a.Offset))
	}
	s.Add(in)
	return true
}

// isStackWord reports whether a is a multiple of 4 from the stack pointer, and may be in reach.
// A word access alone does not prove that: it may be on a path that this slot never takes.
func isStackWord(a isel.Address) bool {
	return a.Base.Op == ir.SlotAddr && a.Base.Slot.Align >= 4 && a.Offset%4 == 0 && a.Offset >= 0 && a.Offset <= stackReach
}

func (s selector) displace(in *mir.Instr, base mir.Reg, offset int64, byIndex bool) {
	switch {
	case !byIndex:
		in.At(mir.Address{Offset: offset}, base, mir.NoReg)
	case offset < 0 && offset >= -0xff && in.Op != opLdrsb && in.Op != opLdrsh:
		in.At(mir.Address{}, s.then(opAddByte, offset, base), mir.NoReg)
	default:
		in.At(mir.Address{}, base, s.constant(offset))
	}
}

// baseAt returns a register that holds p plus an offset, which is 0 unless p is a leaf.
func (s selector) baseAt(p *ir.Value, offset int64) mir.Reg {
	if offset == 0 {
		return s.Reg(p)
	}
	return s.Shared(ir.Ptr, s.Static(p, offset))
}

func (s selector) copyWords(v *ir.Value) bool {
	s.CopyThrough(v, 3)
	return true
}

// frameAddress is like stackAddress, but the base may be the frame pointer.
func frameAddress(out []*mir.Instr, to, base mir.Reg, offset int64) []*mir.Instr {
	switch {
	case base == arm7.SP:
		return stackAddress(out, to, offset)
	case takesImmediate(ir.Add, offset):
		return addByte(out, to, base, offset)
	}
	return append(out, mir.New(arm7.LoadLiteral, to).WithImm(offset), mir.New(opAdds, to, to, base))
}

// stackAddress appends instructions that put sp plus an offset in a low register.
func stackAddress(out []*mir.Instr, to mir.Reg, offset int64) []*mir.Instr {
	near := max(0, min(offset, stackReach)) &^ 3
	rest := offset - near
	if !takesImmediate(ir.Add, rest) {
		return append(out, mir.New(arm7.LoadLiteral, to).WithImm(offset), mir.New(opAddHigh, to, to, arm7.SP))
	}
	if out = append(out, mir.New(opAddSP, to, arm7.SP).WithImm(near)); rest != 0 {
		out = addByte(out, to, to, rest)
	}
	return out
}

// reachFarSlots gives a base of its own to each access that is too far into the frame.
func reachFarSlots(f *mir.Func) {
	isFar := func(in *mir.Instr) bool {
		if in.Base() == arm7.SP {
			return in.Addr.Offset > stackReach
		}
		return f.IsFrameBase(in.Base()) && !reaches(4, in.Addr.Offset)
	}
	f.RewriteSome(isFar, func(out []*mir.Instr, in *mir.Instr, live mir.RegSet) []*mir.Instr {
		through := func(base mir.Reg, moved int64) []*mir.Instr {
			code := frameAddress(nil, base, in.Base(), in.Addr.Offset+moved)
			return append(code, in.Readdress(mir.Address{}, base, mir.NoReg))
		}
		if in.Op.Is(mir.Loads) {
			return append(out, through(in.Defs[0], 0)...)
		}
		return arm7.BorrowRegister(out, arm7.Arguments, live, in, through)
	})
}
