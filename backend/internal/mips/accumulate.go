package mips

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// madd and msub pay only where a sum can stay in lo, or in hi and lo, for
// several steps. So each step is first an instruction on ordinary registers,
// with the sum as its first uses. After allocation, the sums of loops and of
// chains of steps move into hi and lo.

// An accumulation is the Aux of a step.
type accumulation int32

const (
	subtracts accumulation = 1 << iota
	unsigned
)

var accumulations = [...]*mir.Opcode{0: opMadd, subtracts: opMsub, unsigned: opMaddu, unsigned | subtracts: opMsubu}

func (s selector) multiplyAdd(v *ir.Value) bool {
	for _, i := range [...]int{1, 0} {
		if product := v.Args[i]; s.Matches(product, ir.Mul) && (i == 1 || v.Op == ir.Add) && v.Args[1-i].Op != ir.Const {
			in := s.Emit(opStep, s.Reg(v), s.Reg(v.Args[1-i]), s.Reg(product.Args[0]), s.Reg(product.Args[1]))
			if v.Op == ir.Sub {
				in.Aux = int32(subtracts)
			}
			return true
		}
	}
	return false
}

func (s selector) longAccumulate(v *ir.Value) bool {
	for _, i := range [...]int{2, 0} {
		product := s.CoveredProduct(v.Args[i], v.Args[i+1])
		if product == nil || i == 0 && v.Op == ir.SubPair {
			continue
		}
		in := s.Emit(opLongStep, mir.NoReg, s.Reg(v.Args[2-i]), s.Reg(v.Args[3-i]), s.Reg(product.Args[0]), s.Reg(product.Args[1]))
		if in.Defs = s.Pair(v); v.Op == ir.SubPair {
			in.Aux |= int32(subtracts)
		}
		if product.Op == ir.UMulWide {
			in.Aux |= int32(unsigned)
		}
		return true
	}
	return false
}

// pairArithmetic serves where the product turned out to have other uses.
func (s selector) pairArithmetic(v *ir.Value) bool {
	op, lo, x, y := opAddu, s.Part(v, 0), s.operand(v.Args[0]), s.operand(v.Args[2])
	lesser := lo
	if v.Op == ir.SubPair {
		op, lesser = opSubu, x
	}
	s.Emit(op, lo, x, y)
	s.Emit(op, s.Part(v, 1), s.word(op, 0, s.operand(v.Args[1]), s.operand(v.Args[3])), s.word(opSltu, 0, lesser, y))
	return true
}

func isStep(in *mir.Instr) bool { return in.Op == opStep || in.Op == opLongStep }

func sumOf(step *mir.Instr) []mir.Reg     { return step.Uses[:len(step.Defs)] }
func factorsOf(step *mir.Instr) []mir.Reg { return step.Uses[len(step.Defs):] }

// inHiLo returns what a step is once its sum is in hi and lo.
func inHiLo(step *mir.Instr) *mir.Instr {
	return mir.New(accumulations[step.Aux], mir.NoReg, factorsOf(step)...)
}

func appendDeposit(out []*mir.Instr, sum []mir.Reg) []*mir.Instr {
	for i, r := range sum {
		out = append(out, mir.New([...]*mir.Opcode{opMtlo, opMthi}[i], mir.NoReg, r))
	}
	return out
}

// appendFetch appends the moves from lo and hi to those of the registers that are live.
func appendFetch(out []*mir.Instr, sum []mir.Reg, live mir.RegSet) []*mir.Instr {
	for i, r := range sum {
		if live.Has(r) {
			out = append(out, mir.New([...]*mir.Opcode{opMflo, opMfhi}[i], r))
		}
	}
	return out
}

// accumulateInLoops keeps in hi and lo the sums that a loop only adds products
// to. The function must have no critical edge.
func accumulateInLoops(f *mir.Func) {
	bodies, outer := map[*mir.Loop][]*mir.Block{}, map[*mir.Loop]bool{}
	for _, b := range f.Blocks {
		if b.Loop != nil {
			bodies[b.Loop], outer[b.Loop.Parent] = append(bodies[b.Loop], b), true
		}
	}
	var liveness *mir.Liveness
	for _, b := range f.Blocks {
		if b.Loop == nil || b.Loop.Header != b || outer[b.Loop] {
			continue
		}
		if sum := soleSum(bodies[b.Loop]); sum != nil {
			if liveness == nil {
				found := f.Liveness()
				liveness = &found
			}
			moveSum(bodies[b.Loop], sum, *liveness)
		}
	}
}

// soleSum returns the registers that the steps of a loop add to, if nothing
// else in it needs them or hi and lo, and there is a gain.
func soleSum(body []*mir.Block) []mir.Reg {
	var sum []mir.Reg
	var others mir.RegSet
	gain := 0.0
	for _, b := range body {
		for _, in := range b.Instrs {
			if !isStep(in) {
				others |= in.Reads() | in.Writes()
				continue
			}
			if !slices.Equal(in.Defs, sumOf(in)) || sum != nil && !slices.Equal(in.Defs, sum) {
				return nil
			}
			sum, others, gain = in.Defs, others|mir.SetOf(factorsOf(in)...), gain+b.Freq
		}
		for _, p := range b.Preds {
			if p.Loop != b.Loop && (p.Last().Op != mir.Jump || b != b.Loop.Header) {
				return nil
			} else if p.Loop != b.Loop {
				gain -= 2 * p.Freq
			}
		}
		if slices.ContainsFunc(b.Succs, func(s *mir.Block) bool { return s.Loop != b.Loop && len(s.Preds) > 1 }) {
			return nil
		}
	}
	if gain <= 0 || others&(mir.SetOf(sum...)|1<<hiLo) != 0 {
		return nil
	}
	return sum
}

func moveSum(body []*mir.Block, sum []mir.Reg, liveness mir.Liveness) {
	for _, b := range body {
		for i, in := range b.Instrs {
			if isStep(in) {
				b.Instrs[i] = inHiLo(in)
			}
		}
		for _, p := range b.Preds {
			if p.Loop != b.Loop {
				p.Append(appendDeposit(nil, sum)...)
			}
		}
		for _, s := range b.Succs {
			if s.Loop != b.Loop {
				s.Instrs = append(appendFetch(nil, sum, liveness.In(s)), s.Instrs...)
			}
		}
	}
}
