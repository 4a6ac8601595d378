// Package arm generates code for the ARM7TDMI in ARM state: ARMv4T and nothing later.
package arm

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/shrinkwrap"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// ISA returns the ARM instruction set.
func ISA() *machine.ISA {
	return &machine.ISA{
		Costs: &cost.Model{
			WordBits: 32, Registers: 14, SavedRegisters: 8,
			Load: 3, Store: 2, Branch: 3, Call: 10, Mul: 3, MulHigh: 4, Div: 60, Select: 1,
			Predicated: true, ShiftedOperand: 31, FreeZeroTest: true, LoadMultiple: true, DistantGlobals: true,
			PostIncrement: func(t ir.MemType, step int64) bool { return accessOf(ir.Load, t).reaches(step) },
			Immediate:     takesImmediate,
			Constant:      func(n int64) int { return max(1, constant(n).Op.Latency) },
			Addressable:   addressable,
		},
		Rules:       arm7.Rules(arm7.Divide),
		NoLatencies: true,
		Dialect:     func(*ir.Module) *inlineasm.Dialect { return dialect },
		Select:      selectFunc,
		Unwinder:    arm7.Unwinder(effectOnFrame),
		Finish:      finish,
		Emit:        emit,
	}
}

var registers = arm7.Machine(mir.Machine{
	Order: []mir.Reg{
		arm7.R0, arm7.R1, arm7.R2, arm7.R3, arm7.IP, arm7.LR,
		arm7.R4, arm7.R5, arm7.R6, arm7.R7, arm7.R8, arm7.R9, arm7.R10, arm7.R11,
	},
	General: arm7.Scratch | arm7.Preserved, FramePointer: arm7.R11,
})

func addressable(t ir.MemType, a cost.Address) bool {
	access := accessOf(ir.Load, t)
	switch {
	case t == ir.MemI64 || t == ir.MemF64:
		return a.Scale == 0 && access.reaches(a.Offset) && access.reaches(a.Offset+4)
	case a.Scale == 0:
		return access.reaches(a.Offset)
	}
	return a.Offset == 0 && (a.Scale == 1 || access.scales() && a.Scale > 0 && a.Scale&(a.Scale-1) == 0)
}

func finish(f *mir.Func, passes mir.Passes) {
	shrinkwrap.Run(f, passes)
	peephole := passes.Runs("peephole", f.Source)
	if peephole {
		lister.FormLists(f)
	}
	addFrame(f)
	f.Rewrite(expand)
	reachFarSlots(f)
	layout.Simplify(f)
	if peephole {
		improve(f, passes)
	}
}
