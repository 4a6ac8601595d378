package mips

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// expand appends the real instructions for in, if the scheduler can use them.
func expand(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	switch in.Op {
	case mir.Undefined:
		return out
	case mir.Copy:
		if in.Op = opMove; floats.Has(in.Defs[0]) {
			in.Op = opMoveFloat[formatOf(in)]
		}
	case opTwoStepConstant:
		return appendConstant(out, in.Defs[0], in.Imm)
	case opAddress:
		to := in.Defs[0]
		return append(out, symbolic(opHigh, in.Sym, in.Imm, to), symbolic(opAddLow, in.Sym, in.Imm, to, to))
	case opTableAddress:
		return expandTableAddress(out, in)
	case opSlotAddress:
		return appendSum(out, in.Defs[0], in.Base(), in.Addr.Offset)
	}
	return append(out, in)
}

// expandRest leaves only real instructions in a function that is laid out.
func (e *emitter) expandRest() {
	expandHiLo(e.f)
	e.f.Rewrite(func(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
		switch in.Op {
		case mir.Unreachable:
			return out
		case opBranchFloat, opSetFloat, opChooseByFloats:
			return expandFloatTest(out, in)
		case opFarSum:
			return expandFarSum(out, in)
		case opFloatConstant:
			return e.expandFloatConstant(out, in)
		case opLoadUnaligned, opStoreUnaligned:
			return expandUnaligned(out, in, e.f.Source.Module.Model.BigEndian)
		}
		if isFarAccess(in) {
			return expandFarAccess(out, in)
		}
		return append(out, in)
	})
}
