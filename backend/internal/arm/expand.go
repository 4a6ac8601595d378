package arm

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// expand appends the real instructions for in.
func expand(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	switch in.Op {
	case mir.Undefined:
		return out
	case mir.Copy:
		return append(out, move(in.Defs[0], reg(in.Uses[0])))
	case arm7.TwoStepConstant:
		to := in.Defs[0]
		if first, second, ok := halves(in.Imm); ok {
			return append(out, move(to, imm(first)), data(opOrr, to, to, imm(second)))
		}
		first, second, _ := halves(^in.Imm)
		return append(out, data(opMvn, to, mir.NoReg, imm(first)), data(opBic, to, to, imm(second)))
	case arm7.SlotAddress:
		return addConstant(out, in.Defs[0], in.Base(), in.Addr.Offset)
	case opAddPair:
		return withCarry(out, in, opAdd, opAdc)
	case opSubPair:
		return withCarry(out, in, opSub, opSbc)
	case opRsbPair:
		return withCarry(out, in, opRsb, opRsc)
	case opBranchIf:
		return append(expandTest(out, in), mir.New(arm7.Branch, mir.NoReg).WithCond(in.Cond))
	case opSetIf:
		return expandSetIf(out, in)
	case arm7.CopyWords:
		return arm7.ExpandCopy(out, in)
	}
	return append(out, in)
}

func withCarry(out []*mir.Instr, in *mir.Instr, low, high *mir.Opcode) []*mir.Instr {
	lo, hi := twoOf(in)
	return append(out, setsFlags(data(low, in.Defs[0], in.Uses[0], lo)), data(high, in.Defs[1], in.Uses[1], hi))
}

func expandTest(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	if testOf(in) == byPair {
		lo, hi := twoOf(in)
		return append(out, data(opCmp, mir.NoReg, in.Uses[0], lo), setsFlags(data(opSbc, arm7.IP, in.Uses[1], hi)))
	}
	op := [...]*mir.Opcode{opCmp, opCmn, opTst, opTeq}[testOf(in)>>16]
	return append(out, data(op, mir.NoReg, in.Uses[0], operandOf(in)))
}

func expandSetIf(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	to, x := in.Defs[0], in.Uses[0]
	one := predicated(in.Cond, move(to, imm(1)))
	switch how := testOf(in); {
	case how != byPair && in.Cond == ir.Ne: // the result of the test is the 0
		return append(out, setsFlags(data([...]*mir.Opcode{opSub, opAdd, opAnd, opEor}[how>>16], to, x, operandOf(in))), one)
	case how == byCmp && in.Cond == ir.Eq && form(in.Aux) == immediate && in.Imm == 0:
		return append(out, setsFlags(data(opRsb, to, x, imm(1))), predicated(ir.ULt, move(to, imm(0))))
	}
	return append(expandTest(out, in), move(to, imm(0)), one)
}
