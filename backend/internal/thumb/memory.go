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
	in := s.Access(arm7.AccessOf(v.Op, v.Mem.Type), v)
	a, size := s.Indexed(v.Args[0]), sizeOf(v.Mem.Type)
	if a.Base.Op == ir.Const && a.Index == nil { // neighbouring device registers share a base
		a.Base, a.Offset = s.Func.Source.Const(ir.I32, 0), a.Base.Int+a.Offset
	}
	switch signed := needsIndex(in.Op); {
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

func needsIndex(op *mir.Opcode) bool { return op == arm7.Ldrsb || op == arm7.Ldrsh }

// isStackWord reports whether a is a multiple of 4 from the stack pointer, and may be in reach.
// A word access alone does not prove that: it may be on a path that this slot never takes.
func isStackWord(a isel.Address) bool {
	return a.Base.Op == ir.SlotAddr && a.Base.Slot.Align >= 4 && a.Offset%4 == 0 && a.Offset >= 0 && a.Offset <= stackReach
}

func (s selector) displace(in *mir.Instr, base mir.Reg, offset int64, byIndex bool) {
	switch {
	case !byIndex:
		in.At(mir.Address{Offset: offset}, base, mir.NoReg)
	case offset < 0 && offset >= -0xff && !needsIndex(in.Op):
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
