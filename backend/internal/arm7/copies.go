package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// copiesByRegisterLists reports whether v is a copy that ldm and stm do best.
func copiesByRegisterLists(v *ir.Value) bool {
	const most = 128
	return v.Op == ir.Copy && v.Mem.Align >= 4 && v.Int%4 == 0 && v.Int >= 8 && v.Int <= most && !v.Mem.Volatile
}

// CopyThrough selects the copy v, through at most a number of registers.
func (s Selector) CopyThrough(v *ir.Value, most int64) {
	in := s.Emit(CopyWords, mir.NoReg, s.Reg(v.Args[0]), s.Reg(v.Args[1])).WithImm(v.Int / 4)
	for range 2 + min(in.Imm, most) {
		in.Defs = append(in.Defs, s.Temp(ir.I32))
	}
}

// ExpandCopy appends the instructions that CopyWords stands for.
func ExpandCopy(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	carriers := in.Defs[2:]
	for left := int(in.Imm); left > 0; left -= len(carriers) {
		regs := mir.SetOf(carriers[:min(left, len(carriers))]...)
		out = append(out, Transfer(LoadWords, in.Uses[1], regs), Transfer(StoreWords, in.Uses[0], regs))
	}
	return out
}
