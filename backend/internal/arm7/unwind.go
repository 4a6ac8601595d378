package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Unwinder completes an instruction set's account of its own arithmetic with push and pop.
func Unwinder(arithmetic func(*mir.Instr) dwarf.Effect) dwarf.Unwinder {
	return dwarf.Unwinder{Link: LR, Effect: func(in *mir.Instr) dwarf.Effect {
		regs := mir.RegSet(in.Imm)
		switch size := 4 * int64(regs.Len()); in.Op {
		case Push:
			return dwarf.Effect{Stored: regs, Base: SP, Offset: -size, To: SP, From: SP, Add: -size}
		case Pop:
			return dwarf.Effect{To: SP, From: SP, Add: size}
		}
		return arithmetic(in)
	}}
}
