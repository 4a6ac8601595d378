// Package thumb generates code for the ARM7TDMI in Thumb state.
//
// Most instructions reach only r0 to r7, and change the flags. The high
// registers can be copied, added and compared, and so serve as cheap spill space.
package thumb

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/inlineasm"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/machine"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/shrinkwrap"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// ISA returns the Thumb instruction set.
func ISA() *machine.ISA {
	return &machine.ISA{
		Costs: &cost.Model{
			WordBits: 32, Registers: 8, SavedRegisters: 4,
			Load: 3, Store: 2, Branch: 3, Call: 12, Mul: 3, MulHigh: 12, Div: 70,
			FreeZeroTest: true, DistantGlobals: true, SignedLoadsNeedIndex: true,
			PostIncrement: func(t ir.MemType, step int64) bool { return step == 4 && sizeOf(t) == 4 },
			Immediate:     takesImmediate,
			Constant:      func(n int64) int { return max(1, constant(n).Op.Latency) },
			Addressable:   addressable,
		},
		Rules:       arm7.Rules(callHelper),
		NoLatencies: true,
		Dialect:     func(*ir.Module) *inlineasm.Dialect { return dialect },
		Select:      selectFunc,
		Unwinder:    arm7.Unwinder(effectOnFrame),
		Finish:      finish,
		Emit:        emit,
	}
}

const (
	high   = arm7.Preserved &^ arm7.Low
	anyReg = arm7.Low | high | 1<<arm7.IP
)

// lr is never allocated, so that a far jump can be a bl. Inline assembly may still change it.
var registers = arm7.Machine(mir.Machine{
	Order: []mir.Reg{
		arm7.R0, arm7.R1, arm7.R2, arm7.R3, arm7.R4, arm7.R5, arm7.R6, arm7.R7,
		arm7.IP, arm7.R8, arm7.R9, arm7.R10, arm7.R11,
	},
	General: arm7.Low, FramePointer: arm7.R7, ForwardOffsets: true, BranchReach: 128,
})

// callHelper also leaves 64-bit products to the library where size matters most.
func callHelper(l *legalizer.Legalizer, v *ir.Value) bool {
	if !l.ForSize || v.Op != ir.Mul || v.Type != ir.I64 {
		return arm7.Divide(l, v)
	}
	l.CallHelper(v, "__aeabi_lmul", v.Args...)
	return true
}

func takesImmediate(op ir.Op, n int64) bool {
	switch op {
	case ir.Add, ir.PtrAdd, ir.Sub:
		return isByte(n) || isByte(-n)
	case ir.Cmp:
		return isByte(n)
	}
	return op.IsShift() && op != ir.RotR || op == ir.Xor && n == -1
}

func isByte(n int64) bool { return n >= 0 && n <= 0xff }

// addressable allows offsets for ldrsb and ldrsh too. They need a register for any offset,
// even 0, and the separate pointers that a refusal would bring measure slower.
func addressable(t ir.MemType, a cost.Address) bool {
	if a.Scale != 0 {
		return a.Scale == 1 && a.Offset == 0 && sizeOf(t) <= 4
	}
	return reaches(min(sizeOf(t), 4), a.Offset)
}

func sizeOf(t ir.MemType) int64 { return (&ir.DataModel{PointerSize: 4}).Size(t) }

// reaches reports whether an access of some size can add an offset to a low register.
func reaches(size, offset int64) bool { return offset >= 0 && offset < 32*size && offset%size == 0 }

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
		improve(f)
	}
}
