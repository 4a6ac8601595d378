package arm

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Beyond arm7's, formats use %o for the flexible operand. An instruction that
// has Flags among its Clobbers is the variant that sets them.

func arithmetic(name string, traits mir.Traits) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %u0, %o", Traits: traits}
}

func comparison(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%u0, %o", Traits: mir.SetsFlags}
}

// On ARMv4 no result of a multiplication may go to the register of its first factor.
func longMultiply(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %d1, %u0, %u1", Apart: []uint8{1, 1}}
}

func longAccumulate(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %d1, %u2, %u3", Tied: 2, Apart: []uint8{1 << 2, 1 << 2}}
}

func pairArithmetic(name string) *mir.Opcode {
	return &mir.Opcode{Name: name, Traits: mir.PrefersTied, Apart: []uint8{^uint8(1)}}
}

var (
	opMov = &mir.Opcode{Name: "mov", Format: "%d0, %o"}
	opMvn = &mir.Opcode{Name: "mvn", Format: "%d0, %o"}

	opAdd, opAdc = arithmetic("add", 0), arithmetic("adc", mir.ReadsFlags)
	opSub, opSbc = arithmetic("sub", 0), arithmetic("sbc", mir.ReadsFlags)
	opRsb, opRsc = arithmetic("rsb", 0), arithmetic("rsc", mir.ReadsFlags)
	opAnd, opBic = arithmetic("and", 0), arithmetic("bic", 0)
	opOrr, opEor = arithmetic("orr", 0), arithmetic("eor", 0)

	opCmp, opCmn, opTst, opTeq = comparison("cmp"), comparison("cmn"), comparison("tst"), comparison("teq")

	opMul            = &mir.Opcode{Name: "mul", Format: "%d0, %u0, %u1", Apart: []uint8{1}}
	opMla            = &mir.Opcode{Name: "mla", Format: "%d0, %u0, %u1, %u2", Apart: []uint8{1}}
	opSmull, opUmull = longMultiply("smull"), longMultiply("umull")
	opSmlal, opUmlal = longAccumulate("smlal"), longAccumulate("umlal")

	// A jump table follows its instruction, a word further on.
	opJumpTable = &mir.Opcode{Name: "ldr", Format: "pc, [pc, %u0, lsl #2]", Traits: mir.Terminates}
	// This one jumps only if Cond holds. The word between is a jump to its block's last successor.
	opCheckedTable = &mir.Opcode{Name: "ldr", Format: opJumpTable.Format, Traits: mir.Terminates | mir.ReadsFlags}
	// ARMv4T has no blx, so lr is set first, and cannot hold the callee.
	opCallRegister = &mir.Opcode{
		Name: "mov", Format: "lr, pc\n\tbx\t%u0", Traits: mir.Calls,
		UseRegs: []mir.RegSet{arm7.Arguments | arm7.Preserved | 1<<arm7.IP},
	}
	opReturn   = &mir.Opcode{Name: "bx", Format: "lr", Traits: mir.Terminates | mir.Returns}
	opResume   = &mir.Opcode{Name: "subs", Format: "pc, lr, #%i", Traits: mir.Terminates | mir.Returns} // also restores the mode
	opTailCall = &mir.Opcode{Name: "b", Format: "%s", Traits: mir.Terminates | mir.Returns}
)

// These stand for several instructions until after allocation.
var (
	// The uses are a pair, and then two flexible operands.
	opAddPair, opSubPair, opRsbPair = pairArithmetic("addpair"), pairArithmetic("subpair"), pairArithmetic("rsbpair")
	// These make a test, and then branch or give 0 or 1.
	opBranchIf = &mir.Opcode{Name: "branchif", Traits: mir.Terminates | mir.Branches}
	opSetIf    = &mir.Opcode{Name: "setif"}
)

// An access is the opcode of a load or a store.
type access struct{ *mir.Opcode }

func accessOf(op ir.Op, t ir.MemType) access { return access{arm7.AccessOf(op, t)} }

// scales reports whether the access can shift its index. Those also reach further.
func (a access) scales() bool {
	return a.Opcode == arm7.Ldr || a.Opcode == arm7.Str || a.Opcode == arm7.Ldrb || a.Opcode == arm7.Strb
}

func (a access) reach() int64 {
	if a.scales() {
		return 4095
	}
	return 255
}

func (a access) reaches(offset int64) bool { return max(offset, -offset) <= a.reach() }

// The modes of an address. With the last two, the base is the last def and Imm is added to it.
const (
	plainAddress uint8 = iota
	subtractIndex
	updateFirst
	updateAfter
)
