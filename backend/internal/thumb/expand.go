package thumb

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// expand appends the real instructions for in.
func expand(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	switch in.Op {
	case mir.Undefined:
		return out
	case mir.Copy:
		return append(out, move(in.Defs[0], in.Uses[0]))
	case arm7.TwoStepConstant:
		first, second := twoSteps(in.Imm)
		second.Defs, second.Uses = in.Defs, []mir.Reg{in.Defs[0]}
		return append(out, mir.New(opMovImm, in.Defs[0]).WithImm(first), second)
	case arm7.SlotAddress:
		return frameAddress(out, in.Defs[0], in.Base(), in.Addr.Offset)
	case opAdd:
		return addRegisters(out, in.Defs[0], in.Uses[0], in.Uses[1])
	case opAddByte:
		return addByte(out, in.Defs[0], in.Uses[0], in.Imm)
	case opBranchCmp:
		return testAndBranch(out, in, opCmp)
	case opBranchCmpImm:
		return testAndBranch(out, in, opCmpImm)
	case opBranchCmn:
		return testAndBranch(out, in, opCmn)
	case opBranchTst:
		return testAndBranch(out, in, opTst)
	case opBranchPair:
		return testAndBranch(out, in, opCmpPair)
	case arm7.CopyWords:
		return arm7.ExpandCopy(out, in)
	}
	return append(out, in)
}

// move knows that on ARMv4T a mov between two low registers is unpredictable.
func move(to, from mir.Reg) *mir.Instr {
	if isLow(to, from) {
		return mir.New(opMovs, to, from)
	}
	return mir.New(opMov, to, from)
}

func addRegisters(out []*mir.Instr, to, x, y mir.Reg) []*mir.Instr {
	if to == y {
		x, y = y, x
	}
	if to != x && !isLow(to, x, y) {
		out, x = append(out, move(to, x)), to
	}
	if isLow(to, x, y) {
		return append(out, mir.New(opAdds, to, x, y))
	}
	return append(out, mir.New(opAddHigh, to, to, y))
}

func addByte(out []*mir.Instr, to, x mir.Reg, n int64) []*mir.Instr {
	op := opAddsImm
	if n < 0 {
		op, n = opSubsImm, -n
	}
	if to != x && n > 7 {
		out, x = append(out, move(to, x)), to
	}
	return append(out, mir.New(op, to, x).WithImm(n))
}

func testAndBranch(out []*mir.Instr, in *mir.Instr, test *mir.Opcode) []*mir.Instr {
	branch := mir.New(arm7.Branch, mir.NoReg).WithCond(in.Cond)
	in.Op = test
	return append(out, in, branch)
}
