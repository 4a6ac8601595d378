package mips

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func isSigned16(n int64) bool   { return n == int64(int16(n)) }
func isUnsigned16(n int64) bool { return n == int64(uint16(n)) }

// reaches reports whether an access can add the offset, to each of its bytes.
func reaches(offset int64) bool { return isSigned16(offset) && isSigned16(offset+7) }

// splitOffset returns the offset as a part for lui and a part for an access to add.
func splitOffset(offset int64) (far, near int64) {
	near = int64(int16(offset))
	return int64(int32(offset - near)), near
}

func takesImmediate(op ir.Op, n int64) bool {
	switch op {
	case ir.Add, ir.PtrAdd, ir.Cmp:
		return isSigned16(n)
	case ir.Sub:
		return isSigned16(-n)
	case ir.And:
		return isUnsigned16(n) || n > 0 && n&(n+1) == 0
	case ir.Or:
		return isUnsigned16(n)
	case ir.Xor:
		return isUnsigned16(n) || n == -1
	}
	return op.IsShift() || n == 0
}

// constant returns the instruction that puts the word n in a register.
func constant(to mir.Reg, n int64) *mir.Instr {
	switch n = int64(int32(n)); {
	case isSigned16(n) || isUnsigned16(n):
		return mir.New(opLi, to).WithImm(n)
	case n&0xffff == 0:
		return mir.New(opLui, to).WithImm(n >> 16 & 0xffff)
	}
	return mir.New(opTwoStepConstant, to).WithImm(n)
}

func constantCost(n int64) int {
	if n == 0 {
		return 0
	}
	return max(1, constant(mir.NoReg, n).Op.Latency)
}

// appendConstant appends the real instructions that put the word n in a register.
func appendConstant(out []*mir.Instr, to mir.Reg, n int64) []*mir.Instr {
	if in := constant(to, n); in.Op != opTwoStepConstant {
		return append(out, in)
	}
	return append(out, constant(to, n&^0xffff), mir.New(opOri, to, to).WithImm(n&0xffff))
}

// appendSum appends the instruction, if any is needed, for to = from + n.
func appendSum(out []*mir.Instr, to, from mir.Reg, n int64) []*mir.Instr {
	switch {
	case n == 0 && to == from:
		return out
	case isSigned16(n):
		return append(out, mir.New(opAddiu, to, from).WithImm(n))
	}
	return append(out, mir.New(opFarSum, to, from).WithImm(n))
}

// expandFarSum appends the real instructions for an opFarSum.
func expandFarSum(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	out = appendConstant(out, at, in.Imm)
	in.Op, in.Uses = opAddu, append(in.Uses, at)
	return append(out, in.WithImm(0))
}

// symbolic returns the instruction op, whose operand is the address of sym plus an offset.
func symbolic(op *mir.Opcode, sym *ir.Symbol, offset int64, def mir.Reg, uses ...mir.Reg) *mir.Instr {
	in := mir.New(op, def, uses...).WithImm(offset)
	in.Sym = sym
	return in
}
