// Package mirtest tests the passes that all targets share. It has a small,
// awkward machine, a generator of random functions for it, and an interpreter.
package mirtest

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The registers. R4 to R6, High1 and F3 survive calls.
const (
	R1 mir.Reg = iota + 1
	R2
	R3
	R4
	R5
	R6
	High1
	High2
	F1
	F2
	F3
	SP
)

var (
	general = mir.Span(R1, R6)
	anyInt  = mir.Span(R1, High2)
	// Scratch holds the registers that a call changes.
	Scratch = mir.Span(R1, R3) | mir.SetOf(High2, F1, F2)
)

// The opcodes. Between them they have every kind of constraint.
var (
	Const     = &mir.Opcode{Name: "const"}
	BigConst  = &mir.Opcode{Name: "bigconst", Latency: 3}
	Add       = &mir.Opcode{Name: "add", Traits: mir.Commutes | mir.PrefersTied}
	AddImm    = &mir.Opcode{Name: "addimm"}
	AddTied   = &mir.Opcode{Name: "addtied", Traits: mir.Commutes, Tied: 1}
	AddHigh   = &mir.Opcode{Name: "addhigh", Traits: mir.Commutes, Tied: 1, DefRegs: []mir.RegSet{anyInt}, UseRegs: []mir.RegSet{anyInt, anyInt}}
	Sub       = &mir.Opcode{Name: "sub", Tied: 1}
	Shift     = &mir.Opcode{Name: "shift", Tied: 1, UseRegs: []mir.RegSet{0, mir.SetOf(R2)}}
	Narrow    = &mir.Opcode{Name: "narrow", DefRegs: []mir.RegSet{mir.SetOf(R1, R4)}, UseRegs: []mir.RegSet{mir.Span(R1, R3)}}
	Mul       = &mir.Opcode{Name: "mul", Traits: mir.Commutes, Latency: 3, Apart: []uint8{1}}
	MulTied   = &mir.Opcode{Name: "multied", Traits: mir.Commutes, Latency: 2, Tied: 1, Apart: []uint8{2}}
	MulWide   = &mir.Opcode{Name: "mulwide", Latency: 4, Apart: []uint8{1, 1}}
	AddWide   = &mir.Opcode{Name: "addwide", Tied: 2}
	Load      = &mir.Opcode{Name: "load", Traits: mir.Loads, Latency: 2}
	Store     = &mir.Opcode{Name: "store", Traits: mir.Stores}
	SubMemory = &mir.Opcode{Name: "submem", Traits: mir.Loads, Tied: 1}
	SubFrom   = &mir.Opcode{Name: "subfrom", Traits: mir.Loads | mir.Stores}
	Call      = &mir.Opcode{Name: "call", Traits: mir.Calls}
	Ignore    = &mir.Opcode{Name: "ignore", Traits: mir.Pinned} // reads a register that may hold anything
	Branch    = &mir.Opcode{Name: "branch", Traits: mir.Terminates | mir.Branches}
	Return    = &mir.Opcode{Name: "return", Traits: mir.Terminates | mir.Returns}
)

// Machine returns the machine, with or without its spare registers.
func Machine(spare bool) *mir.Machine {
	m := &mir.Machine{
		Names:   []string{"", "r1", "r2", "r3", "r4", "r5", "r6", "h1", "h2", "f1", "f2", "f3", "sp"},
		Order:   []mir.Reg{R1, R2, R3, R4, R5, R6, F1, F2, F3},
		General: general, Float: mir.Span(F1, F3),
		Saved: mir.Span(R4, High1) | mir.SetOf(F3), SaveCost: 2,
		LoadCost: 3, StoreCost: 2,
		Load: func(r mir.Reg, _ ir.Type, s *mir.Slot) *mir.Instr { return inSlot(mir.New(Load, r), s) },
		Store: func(r mir.Reg, _ ir.Type, s *mir.Slot) *mir.Instr {
			return inSlot(mir.New(Store, mir.NoReg, r), s)
		},
		Fold: fold,
	}
	if spare {
		m.Order = append(m.Order, High2, High1)
	}
	return m
}

func inSlot(in *mir.Instr, s *mir.Slot) *mir.Instr {
	in.Mem.Type = ir.MemI32
	return in.At(mir.Address{Slot: s}, mir.NoReg, mir.NoReg)
}

func fold(in *mir.Instr, r mir.Reg, _ ir.Type, s *mir.Slot) *mir.Instr {
	switch {
	case in.Op != Sub || in.Uses[0] == in.Uses[1] || (in.Defs[0] == r) != (in.Uses[0] == r):
		return nil
	case in.Defs[0] == r:
		return inSlot(mir.New(SubFrom, mir.NoReg, in.Uses[1]), s)
	}
	return inSlot(mir.New(SubMemory, in.Defs[0], in.Uses[0]), s)
}

// NewFunc returns a function with no blocks, whose argument arrives in R1.
func NewFunc(m *mir.Machine) *mir.Func {
	source := &ir.Func{Module: &ir.Module{Model: ir.DataModel{PointerSize: 4, WideAlign: 4, MaxAlign: 4}}}
	return &mir.Func{Source: source, Machine: m}
}

// Link adds edges from a block.
func Link(from *mir.Block, succs ...*mir.Block) {
	for _, to := range succs {
		from.Succs, to.Preds = append(from.Succs, to), append(to.Preds, from)
	}
}

// Passes runs every pass, or none.
type Passes struct{ Optimize, Size bool }

// Runs implements mir.Passes.
func (p Passes) Runs(string, *ir.Func) bool { return p.Optimize }

// Remark implements mir.Passes.
func (Passes) Remark(string, *ir.Func, ir.Pos, bool, string) {}

// Optimizing implements mir.Passes.
func (p Passes) Optimizing() bool { return p.Optimize }

// ForSize implements mir.Passes.
func (p Passes) ForSize() bool { return p.Size }
