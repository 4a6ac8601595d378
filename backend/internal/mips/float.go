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

// formatOf returns the type of a copy or a constant. To move a single as a double is unpredictable.
func formatOf(in *mir.Instr) ir.Type {
	if in.Mem.Type == ir.MemF32 {
		return ir.F32
	}
	return ir.F64
}

func (s selector) compareFloats(v *ir.Value) bool {
	s.testFloats(mir.New(opSetFloat, s.Reg(v)), v)
	return true
}

// testFloats emits in, which acts on the FCmp c.
func (s selector) testFloats(in *mir.Instr, c *ir.Value) *mir.Instr {
	relation, x, y, outcome := c.Cond, c.Args[0], c.Args[1], ir.Ne
	switch relation {
	case ir.Ne:
		relation, outcome = ir.Eq, ir.Eq
	case ir.Gt, ir.Ge:
		relation, x, y = relation.Swapped(), y, x
	}
	in.Uses, in.Aux = append(in.Uses, s.Reg(x), s.Reg(y)), int32(x.Type)
	return s.Add(in.WithImm(int64(relation)).WithCond(outcome))
}

func expandFloatTest(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	out = append(out, mir.New(floatComparisons[in.Imm][in.Aux], fcc, in.Uses[len(in.Uses)-2:]...))
	ifHolds, otherwise := opMovt, opMovf
	if in.Cond == ir.Eq {
		ifHolds, otherwise = opMovf, opMovt
	}
	if in.Op == opBranchFloat {
		in.Op, in.Uses = opBranchFlag, []mir.Reg{fcc}
		return append(out, in)
	}
	to := in.Defs[0]
	if in.Op == opSetFloat {
		return append(out, constant(to, 1), mir.New(otherwise[ir.I32], to, to, zero, fcc))
	}
	return append(out, mir.New(ifHolds[in.Mem.Type.Value()], to, to, in.Uses[1], fcc))
}

// expandFloatConstant builds a number that takes two instructions at most, and loads any other
// unless the code is position-independent.
func (e *emitter) expandFloatConstant(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	to, t := in.Defs[0], formatOf(in)
	switch {
	case in.Imm == 0 && t == ir.F32:
		return append(out, mir.New(opMtc1, to, zero))
	case in.Imm == 0:
		return append(out, mir.New(opMtc1, to, zero), mir.New(opMthc1, to, to, zero))
	case t == ir.F32 && (constantCost(in.Imm) == 1 || isPIC(e.f.Source)):
		return append(appendConstant(out, at, in.Imm), mir.New(opMtc1, to, at))
	case isPIC(e.f.Source):
		out = append(appendConstant(out, at, in.Imm), mir.New(opMtc1, to, at))
		return append(appendConstant(out, at, in.Imm>>32), mir.New(opMthc1, to, to, at))
	}
	sym := e.literal(floatLiteral{t, in.Imm})
	return append(out, symbolic(opHigh, sym, 0, at), load(to, t).At(mir.Address{Sym: sym}, at, mir.NoReg))
}
