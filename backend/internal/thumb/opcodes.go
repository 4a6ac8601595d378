package thumb

import (
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Beyond arm7's, formats use %c for the condition, %r for the last use and %v for
// the label of a bx through the first. An opcode of several lines is a sequence
// that nothing may come between.

func twoAddress(name string, traits mir.Traits) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: "%d0, %u1", Traits: mir.SetsFlags | traits, Tied: 1}
}

func flagged(name, format string) *mir.Opcode {
	return &mir.Opcode{Name: name, Format: format, Traits: mir.SetsFlags}
}

// sequence returns an opcode whose mnemonics are all in its format.
func sequence(lines string, op mir.Opcode) *mir.Opcode {
	op.Format, op.Traits = lines, op.Traits|mir.SetsFlags
	return &op
}

// inARMState visits ARM state for a long multiplication, which Thumb lacks. The
// way back goes through ip.
func inARMState(name string) *mir.Opcode {
	return sequence(".balign\t4\n\tbx\tpc\n\tnop\n\t.arm\n\t"+name+"\t%d0, %d1, %u0, %u1\n\tadd\tip, pc, #1\n\tbx\tip\n\t.thumb",
		mir.Opcode{Apart: []uint8{1, 1}})
}

var (
	eitherHigh = []mir.RegSet{anyReg, anyReg}

	opMovImm = flagged("movs", "%d0, #%i")
	opMovs   = flagged("movs", "%d0, %u0")
	opMov    = &mir.Opcode{Name: "mov", Format: "%d0, %u0"} // at least one is high

	opAdds, opSubs       = flagged("adds", "%d0, %u0, %u1"), flagged("subs", "%d0, %u0, %u1")
	opAddsImm, opSubsImm = flagged("adds", "%d0, %u0, #%i"), flagged("subs", "%d0, %u0, #%i")
	opAddHigh            = &mir.Opcode{Name: "add", Format: "%d0, %u1"}
	opAddSP              = &mir.Opcode{Name: "add", Format: "%d0, sp, #%i"}
	opSubSP              = &mir.Opcode{Name: "sub", Format: "sp, sp, #%i"}
	opNeg, opMvn         = flagged("negs", "%d0, %u0"), flagged("mvns", "%d0, %u0")

	opAnd, opBic = twoAddress("ands", mir.Commutes), twoAddress("bics", 0)
	opOrr, opEor = twoAddress("orrs", mir.Commutes), twoAddress("eors", mir.Commutes)
	// On ARMv4 the result may not go to the register of the other factor.
	opMul = &mir.Opcode{Name: "muls", Format: "%d0, %u1", Traits: mir.SetsFlags | mir.Commutes, Tied: 1, Apart: []uint8{1 << 1}}

	opLslImm, opLsrImm = flagged("lsls", "%d0, %u0, #%i"), flagged("lsrs", "%d0, %u0, #%i")
	opAsrImm           = flagged("asrs", "%d0, %u0, #%i")
	opLsl, opLsr       = twoAddress("lsls", 0), twoAddress("lsrs", 0)
	opAsr, opRor       = twoAddress("asrs", 0), twoAddress("rors", 0)

	opSmull, opUmull = inARMState("smull"), inARMState("umull")
	// The uses of these are both high words and then both low ones.
	opAddPair = sequence("adds\t%d1, %u2, %u3\n\tadcs\t%d0, %u1", mir.Opcode{Tied: 1, Apart: []uint8{0, 3}})
	opSubPair = sequence("subs\t%d1, %u2, %u3\n\tsbcs\t%d0, %u1", mir.Opcode{Tied: 1, Apart: []uint8{0, 3}})

	opCmp, opCmpImm = flagged("cmp", "%u0, %u1"), flagged("cmp", "%u0, #%i")
	opCmn, opTst    = flagged("cmn", "%u0, %u1"), flagged("tst", "%u0, %u1")
	opCmpPair       = sequence("cmp\t%u2, %u3\n\tsbcs\t%u0, %u1", mir.Opcode{})

	// These give 0 or 1, or in the last case 0 or -1.
	opIsZero    = sequence("negs\t%d0, %u0\n\tadcs\t%d0, %u0", mir.Opcode{Apart: []uint8{1}})
	opIsNotZero = sequence("subs\t%d1, %u0, #1\n\tsbcs\t%d0, %d1", mir.Opcode{Tied: 1, Apart: []uint8{0, 1}})
	opSetIf     = sequence("movs\t%d0, #1\n\tcmp\t%u0, %u1\n\tb%c\t.+4\n\tmovs\t%d0, #0", mir.Opcode{Apart: []uint8{3}, UseRegs: eitherHigh})
	opSetIfPair = sequence("movs\t%d1, #1\n\tcmp\t%u2, %u3\n\tsbcs\t%d0, %u1\n\tb%c\t.+4\n\tmovs\t%d1, #0",
		mir.Opcode{Tied: 1, Apart: []uint8{0, 15}})
	opBorrow = sequence("cmp\t%u0, %u1\n\tsbcs\t%d0, %d0", mir.Opcode{UseRegs: eitherHigh})

	// Its use is r3, which holds twice the index, and which it changes.
	opJumpTable = &mir.Opcode{Name: "table", Traits: mir.Terminates | mir.SetsFlags}
	// ARMv4T has no blx: this is a bl to a bx, which follows the function.
	opCallRegister = &mir.Opcode{Name: "bl", Format: "%v", Traits: mir.Calls, UseRegs: eitherHigh[:1]}
	opReturn       = &mir.Opcode{Name: "bx", Format: "%r", Traits: mir.Terminates | mir.Returns} // through its last use
)

// These stand for several instructions until after allocation.
var (
	opAdd          = &mir.Opcode{Name: "add", Traits: mir.Commutes, DefRegs: eitherHigh[:1], UseRegs: eitherHigh}
	opAddByte      = &mir.Opcode{Name: "addbyte", Traits: mir.PrefersTied} // Imm may be negative
	opBranchCmp    = branchOn("cmp", eitherHigh)
	opBranchCmpImm = branchOn("cmpimm", nil)
	opBranchCmn    = branchOn("cmn", nil)
	opBranchTst    = branchOn("tst", nil)
	opBranchPair   = branchOn("cmppair", nil) // its first use is r3, which it changes
)

func branchOn(test string, regs []mir.RegSet) *mir.Opcode {
	return &mir.Opcode{Name: "branch" + test, Traits: mir.Terminates | mir.Branches, UseRegs: regs}
}

// twoSteps returns a byte, and an instruction without registers that makes n of it.
func twoSteps(n int64) (int64, *mir.Instr) {
	zeros := int64(bits.TrailingZeros32(uint32(n)))
	switch first := int64(uint32(n)) >> zeros; {
	case isByte(first):
		return first, mir.New(opLslImm, mir.NoReg).WithImm(zeros)
	case isByte(^n):
		return ^n, mir.New(opMvn, mir.NoReg)
	case isByte(n - 0xff):
		return 0xff, mir.New(opAddsImm, mir.NoReg).WithImm(n - 0xff)
	}
	return 0, nil
}

// constant returns the cheapest instruction, without its def, that makes n.
func constant(n int64) *mir.Instr {
	op := arm7.LoadLiteral
	if isByte(n) {
		op = opMovImm
	} else if _, second := twoSteps(n); second != nil {
		op = arm7.TwoStepConstant
	}
	return mir.New(op, mir.NoReg).WithImm(n)
}

func isLow(regs ...mir.Reg) bool { return mir.SetOf(regs...)&^arm7.Low == 0 }
