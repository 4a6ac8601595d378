package arm

import (
	"github.com/hoistcc/hoist/backend/internal/isel"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (s selector) access(v *ir.Value) bool {
	in := s.Access(accessOf(v.Op, v.Mem.Type).Opcode, v)
	if a := s.Indexed(v.Args[0]); a.Index != nil {
		s.indexed(in, a)
	} else {
		s.displaced(in, a)
	}
	s.Add(in)
	return true
}

func (s selector) indexed(in *mir.Instr, a isel.Address) {
	mode, index := plainAddress, a.Index
	if index.Op == ir.Sub && index.Args[0].IsConst(0) {
		mode, index = subtractIndex, index.Args[1]
	}
	var o operand
	if (access{in.Op}).scales() && s.isShift(index) && (!index.Op.IsShift() || index.Args[1].Op == ir.Const) {
		o = s.shifter(index)
	} else {
		o = reg(s.Reg(index))
	}
	in.Aux = int32(o.form)
	in.At(mir.Address{Mode: mode}, s.baseAt(a.Base, a.Offset), o.regs[0])
}

func (s selector) displaced(in *mir.Instr, a isel.Address) {
	op := access{in.Op}
	if a.Base.Op == ir.Const { // neighbouring device registers share a base
		a.Base, a.Offset = s.Func.Source.Const(ir.I32, 0), a.Base.Int+a.Offset
	}
	near := a.Offset
	switch {
	case a.Base.Op == ir.SlotAddr && op.reaches(a.Offset):
		in.At(mir.Address{Slot: s.Slot(a.Base.Slot), Offset: near}, mir.NoReg, mir.NoReg)
		return
	case !op.reaches(near):
		near &= op.reach()
	}
	in.At(mir.Address{Offset: near}, s.baseAt(a.Base, a.Offset-near), mir.NoReg)
}

// baseAt returns a register that holds p plus an offset.
func (s selector) baseAt(p *ir.Value, offset int64) mir.Reg {
	switch {
	case isel.IsStatic(p) || p.Op == ir.Const:
		return s.Shared(ir.Ptr, s.Static(p, offset))
	case offset == 0:
		return s.Reg(p)
	}
	sum := s.Temp(ir.Ptr)
	if one, ok := spell(ir.Add, offset); ok {
		s.Add(data(one.op, sum, s.Reg(p), imm(one.n)))
	} else {
		s.Add(data(opAdd, sum, s.Reg(p), reg(s.Shared(ir.I32, constant(offset)))))
	}
	return sum
}

func (s selector) copyWords(v *ir.Value) bool {
	s.CopyThrough(v, 4)
	return true
}
