package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The opcodes here are written alike in both instruction sets. Beyond mir's own,
// formats use %a for the address, %l for the registers in Imm, %p for the
// literal and %s for the symbol.

const loadCycles, storeCycles = 3, 2

// The transfers of one register.
var (
	Ldr, Ldrb, Ldrh = load("ldr"), load("ldrb"), load("ldrh")
	Ldrsb, Ldrsh    = load("ldrsb"), load("ldrsh")
	Str, Strb, Strh = store("str"), store("strb"), store("strh")
	// LoadLiteral loads Sym plus Imm from a pool.
	LoadLiteral = &mir.Opcode{Name: "ldr", Format: "%d0, %p", Latency: loadCycles}
)

func load(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %a", Traits: mir.Loads}
}

func store(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%u0, %a", Traits: mir.Stores}
}

// AccessOf returns the opcode for a load or a store of type t, or of each word of it.
func AccessOf(op ir.Op, t ir.MemType) *mir.Opcode {
	choice := [2]*mir.Opcode{Ldr, Str}
	if t.IsNarrow() {
		choice = [...][2]*mir.Opcode{
			ir.MemS8: {Ldrsb, Strb}, ir.MemU8: {Ldrb, Strb}, ir.MemS16: {Ldrsh, Strh}, ir.MemU16: {Ldrh, Strh},
		}[t]
	}
	if op == ir.Load {
		return choice[0]
	}
	return choice[1]
}

// The transfers of several words that advance their base, which is their first
// def and first use. Imm is the set of the other registers.
var (
	LoadWords  = &mir.Opcode{Name: "ldmia", Format: "%u0!, %l", Traits: mir.Loads | mir.Pinned}
	StoreWords = &mir.Opcode{Name: "stmia", Format: "%u0!, %l", Traits: mir.Stores | mir.Pinned}
	Push       = &mir.Opcode{Name: "push", Format: "%l", Traits: mir.Stores | mir.Pinned}
	Pop        = &mir.Opcode{Name: "pop", Format: "%l", Traits: mir.Loads | mir.Pinned}
)

// Transfer returns one of the instructions above.
func Transfer(op *mir.Opcode, base mir.Reg, regs mir.RegSet) *mir.Instr {
	in := mir.New(op, base, base).WithImm(int64(regs))
	if op.Is(mir.Loads) {
		in.Defs = slices.AppendSeq(in.Defs, regs.All())
	} else {
		in.Uses = slices.AppendSeq(in.Uses, regs.All())
	}
	return in
}

// The transfers of several words that leave their base alone.
var (
	loadList  = &mir.Opcode{Name: "ldmia", Format: "%u0, %l", Traits: mir.Loads | mir.Pinned}
	storeList = &mir.Opcode{Name: "stmia", Format: "%u0, %l", Traits: mir.Stores | mir.Pinned}
)

func transferList(op *mir.Opcode, base mir.Reg, regs mir.RegSet) *mir.Instr {
	in := Transfer(op, base, regs)
	in.Defs = in.Defs[1:]
	return in
}

// The transfers of control.
var (
	Branch = &mir.Opcode{Name: "b", Traits: mir.Terminates | mir.Branches | mir.ReadsFlags}
	Call   = &mir.Opcode{Name: "bl", Format: "%s", Traits: mir.Calls}
	// PopReturn does not change state on ARMv4T, so it serves only a caller in the same one.
	PopReturn = &mir.Opcode{Name: "pop", Format: "%l", Traits: mir.Terminates | mir.Returns | mir.Loads}
	// JumpThroughIP is a tail call, of either state.
	JumpThroughIP = &mir.Opcode{Name: "bx", Format: "ip", Traits: mir.Terminates | mir.Returns}
)

// MoveStack copies sp to or from a register.
var MoveStack = &mir.Opcode{Name: "mov", Format: "%d0, %u0", Traits: mir.Pinned}

// These stand for several instructions until after allocation.
var (
	SlotAddress     = &mir.Opcode{Name: "address", Traits: mir.Addresses}
	TwoStepConstant = &mir.Opcode{Name: "constant", Latency: 2}
	// CopyWords copies Imm words. Its first two defs are the pointers, which it
	// advances; the others carry the data.
	CopyWords = &mir.Opcode{Name: "copywords", Traits: mir.Loads | mir.Stores | mir.Pinned, Tied: 2}
)
