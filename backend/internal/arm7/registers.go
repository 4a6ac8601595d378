package arm7

import (
	"strings"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The registers.
const (
	R0 mir.Reg = iota + 1
	R1
	R2
	R3
	R4
	R5
	R6
	R7
	R8
	R9
	R10
	R11
	IP
	SP
	LR
	PC
)

// Sets of registers.
const (
	Low       mir.RegSet = 0xff << R0
	Arguments mir.RegSet = 0xf << R0
	Preserved mir.RegSet = 0xff << R4
	Linkage   mir.RegSet = 1<<IP | 1<<LR       // the linker's veneers use ip
	Scratch              = Arguments | Linkage // what a call may change
)

// Names holds the name of each register.
var Names = []string{"", "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "ip", "sp", "lr", "pc"}

// List returns a set of registers as ldm and push write it.
func List(regs mir.RegSet) string {
	var names []string
	for r := range regs.All() {
		names = append(names, Names[r])
	}
	return "{" + strings.Join(names, ", ") + "}"
}

// Machine completes m with all that is the same in both states.
func Machine(m mir.Machine) *mir.Machine {
	m.Names, m.Linkage, m.StackPointer, m.MoveStack = Names, Linkage, SP, MoveStack
	m.Saved, m.SaveCost = Preserved|mir.SetOf(LR), 2
	m.Load = func(r mir.Reg, _ ir.Type, s *mir.Slot) *mir.Instr { return atSlot(mir.New(Ldr, r), s) }
	m.Store = func(r mir.Reg, _ ir.Type, s *mir.Slot) *mir.Instr { return atSlot(mir.New(Str, mir.NoReg, r), s) }
	m.LoadCost, m.StoreCost = loadCycles, storeCycles
	return &m
}

func atSlot(in *mir.Instr, s *mir.Slot) *mir.Instr {
	in.Mem = ir.Access{Type: ir.MemI32, Align: 4}
	return in.At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
}
