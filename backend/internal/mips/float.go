package mips

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// changeSignBit does FNeg and FAbs in a general register. With legacy NaNs, neg
// and abs are arithmetic and do not change the sign of a NaN. So they serve only
// where nothing can show that sign.
func (s selector) changeSignBit(v *ir.Value) bool {
	if !slices.ContainsFunc(v.Uses(), showsSignOfNaN) {
		return false
	}
	x, fetch := s.Reg(v.Args[0]), opMfc1
	if v.Type == ir.F64 {
		fetch = opMfhc1
	}
	word := s.word(fetch, 0, x)
	if v.Op == ir.FNeg {
		word = s.word(opXor, 0, word, s.Shared(ir.I32, constant(mir.NoReg, math.MinInt32)))
	} else {
		word = s.Add(field{0, 31}.of(mir.New(opExt, s.Temp(ir.I32), word))).Defs[0]
	}
	if v.Type == ir.F64 {
		s.Emit(opMthc1, s.Reg(v), x, word)
	} else {
		s.Emit(opMtc1, s.Reg(v), word)
	}
	return true
}

func showsSignOfNaN(u ir.Use) bool {
	switch u.User.Op {
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv, ir.FCmp, ir.FToS:
		return false
	}
	return true
}

func (s selector) floating(v *ir.Value) bool {
	in := mir.New(floatArithmetic[v.Op][v.Type], s.Reg(v))
	for _, arg := range v.Args {
		in.Uses = append(in.Uses, s.Reg(arg))
	}
	s.Add(in)
	return true
}

func (s selector) toFloat(v *ir.Value) bool {
	word := s.Temp(ir.F32)
	s.Emit(opMtc1, word, s.operand(v.Args[0]))
	s.Emit(opFromWord[v.Type], s.Reg(v), word)
	return true
}

func (s selector) fromFloat(v *ir.Value) bool {
	word := s.Temp(ir.F32)
	s.Emit(opTruncate[v.Args[0].Type], word, s.Reg(v.Args[0]))
	s.Emit(opMfc1, s.Reg(v), word)
	return true
}

func (s selector) moveBits(v *ir.Value) bool {
	op := opMfc1
	if v.Type.IsFloat() {
		op = opMtc1
	} else if v.Op == ir.FHalf && v.Int != 0 {
		op = opMfhc1
	}
	s.Emit(op, s.Reg(v), s.operand(v.Args[0]))
	return true
}

func (s selector) joinDouble(v *ir.Value) bool {
	low := s.Temp(ir.F64)
	s.Emit(opMtc1, low, s.operand(v.Args[0]))
	s.Emit(opMthc1, s.Reg(v), low, s.operand(v.Args[1]))
	return true
}
