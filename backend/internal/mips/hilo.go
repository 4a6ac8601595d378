package mips

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var hiLoOpcodes = map[ir.Op]*mir.Opcode{
	ir.SMulHi: opMult, ir.SMulWide: opMult, ir.UMulHi: opMultu, ir.UMulWide: opMultu,
	ir.SDiv: opDiv, ir.SRem: opDiv, ir.UDiv: opDivu, ir.URem: opDivu,
}

func (s selector) throughHiLo(v *ir.Value, lo, hi mir.Reg) {
	in := s.Emit(opThroughHiLo, lo, s.operand(v.Args[0]), s.operand(v.Args[1]))
	in.Defs, in.Aux = append(in.Defs, hi), int32(v.Op)
}

func (s selector) longMultiply(v *ir.Value) bool {
	if v.Type == ir.Tuple {
		s.throughHiLo(v, s.Part(v, 0), s.Part(v, 1))
	} else {
		s.throughHiLo(v, s.Temp(ir.I32), s.Reg(v))
	}
	return true
}

func (s selector) divide(v *ir.Value) bool {
	if quotient, remainder, ok := s.Division(v); ok {
		unused := s.Temp(ir.I32)
		s.throughHiLo(v, cmp.Or(quotient, unused), cmp.Or(remainder, unused))
	}
	return true
}

// expandHiLo replaces the instructions that pass through hi and lo.
func expandHiLo(f *mir.Func) {
	var liveness *mir.Liveness
	for _, b := range f.Blocks {
		if !slices.ContainsFunc(b.Instrs, func(in *mir.Instr) bool { return isStep(in) || in.Op == opThroughHiLo }) {
			continue
		}
		if liveness == nil {
			found := f.Liveness()
			liveness = &found
		}
		b.Instrs = expandChains(b.Instrs, liveness.After(b))
	}
}

// shortestChain is the number of multiplications of words from which it pays to pass their sum on in lo.
const shortestChain = 3

func expandChains(code []*mir.Instr, live []mir.RegSet) (out []*mir.Instr) {
	next, length := make([]int, len(code)), make([]int, len(code))
	for i := range slices.Backward(code) {
		if next[i], length[i] = nextStep(code, live, i), 1; next[i] != 0 {
			length[i] += length[next[i]]
		}
	}
	awaited := -1 // the step that finds its sum in hi and lo
	for i, in := range code {
		switch short := length[i] < shortestChain; {
		case i == awaited:
			out = append(out, inHiLo(in))
		case in.Op == opThroughHiLo:
			out = append(out, mir.New(hiLoOpcodes[ir.Op(in.Aux)], mir.NoReg, in.Uses...))
		case in.Op == opMul && !short:
			out = append(out, mir.New(opMult, mir.NoReg, in.Uses...))
		case in.Op == opStep && short:
			add := [...]*mir.Opcode{0: opAddu, subtracts: opSubu}[in.Aux]
			out = append(out, mir.New(opMul, at, factorsOf(in)...), mir.New(add, in.Defs[0], in.Uses[0], at))
			continue
		case isStep(in):
			out = append(appendDeposit(out, sumOf(in)), inHiLo(in))
		default:
			out = append(out, in)
			continue
		}
		if awaited = next[i]; awaited == 0 {
			out = appendFetch(out, in.Defs, live[i])
		}
	}
	return out
}

// nextStep returns the position of the step that alone needs the result of
// code[from], and could find it still in hi and lo; or 0.
func nextStep(code []*mir.Instr, live []mir.RegSet, from int) int {
	first := code[from]
	if !isStep(first) && first.Op != opMul && (first.Op != opThroughHiLo || ir.Op(first.Aux).IsDivision()) {
		return 0
	}
	sum := mir.SetOf(first.Defs...)
	for i := from + 1; i < len(code); i++ {
		in := code[i]
		if isStep(in) && slices.Equal(sumOf(in), first.Defs) && sum&(mir.SetOf(factorsOf(in)...)|live[i]&^in.Writes()) == 0 {
			return i
		}
		if (in.Reads()|in.Writes())&(sum|1<<hiLo) != 0 {
			break
		}
	}
	return 0
}
