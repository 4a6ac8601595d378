package x86

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/shrinkwrap"
)

func (c *cpu) finish(f *mir.Func, passes mir.Passes) {
	shrinkwrap.Run(f, passes)
	c.addFrame(f)
	improve := passes.Runs("peephole", f.Source)
	if improve {
		layout.Simplify(f)
	}
	f.Rewrite(c.expand)
	if improve {
		c.peephole(f)
	}
}

// expand appends the real instructions that in stands for.
func (c *cpu) expand(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	if fused, ok := fusions[in.Op]; ok {
		return expandFused(out, in, fused)
	}
	switch in.Op {
	case mir.Undefined:
		return out
	case mir.Copy:
		return move(out, c.word, in.Defs[0], in.Uses[0])
	case mov.ri:
		if in.Imm >= 0 && in.Imm <= math.MaxUint32 {
			in.Aux = 4
		}
	case movzb.rr, movzb.rm, movzw.rr, movzw.rm:
		in.Aux = 4
	case lea:
		if a := in.Addr; a.HasBase && !a.HasIndex && a.Offset == 0 && a.Sym == nil {
			return move(out, in.Aux, in.Defs[0], in.Base())
		}
	case sum.rr, sum.ri:
		expandSum(in)
	case addPair.rr, addPair.ri:
		return expandPair(out, in, in.Defs, add, adc)
	case subPair.rr, subPair.ri:
		return expandPair(out, in, in.Defs, sub, sbb)
	case call, callIndirect:
		if in.Aux != 0 {
			return append(out, in, sized(growStack, c.word, sp, sp).WithImm(int64(in.Aux)))
		}
	case intToSingle.rr, intToSingle.rm, intToDouble.rr, intToDouble.rm,
		singleToDouble.rr, singleToDouble.rm, doubleToSingle.rr, doubleToSingle.rm:
		// These keep the rest of the register, and so would wait for its last writer.
		if to := in.Defs[0]; !in.Reads().Has(to) {
			out = append(out, mir.New(zeroFloat, to))
			in.Uses = slices.Insert(in.Uses, len(in.Operands()), to)
		}
	}
	return append(out, in)
}

func move(out []*mir.Instr, size int32, to, from mir.Reg) []*mir.Instr {
	switch {
	case to == from:
		return out
	case floatRegs.Has(to):
		return append(out, mir.New(movFloat.rr, to, from))
	}
	return append(out, sized(mov.rr, size, to, from))
}

func expandSum(in *mir.Instr) {
	to, uses := in.Defs[0], in.Uses
	switch {
	case in.Op == sum.ri && to == uses[0]:
		in.Op = add.ri
	case in.Op == sum.ri:
		in.Op, in.Uses = lea, nil
		in.At(mir.Address{Offset: in.Imm}, uses[0], mir.NoReg).WithImm(0)
	case to == uses[0]:
		in.Op = add.rr
	case to == uses[1]:
		in.Op = add.rr
		slices.Reverse(uses)
	default:
		in.Op, in.Uses = lea, nil
		in.At(mir.Address{}, uses[0], uses[1])
	}
}

// expandPair works on the low halves of in with one family, and on the high halves with another.
func expandPair(out []*mir.Instr, in *mir.Instr, defs []mir.Reg, low, high *family) []*mir.Instr {
	for i, f := range []*family{low, high} {
		if len(in.Uses) == 2 {
			out = append(out, sized(f.ri, 4, defs[i], in.Uses[i]).WithImm(cut(in.Imm>>(32*i), 4)))
		} else {
			out = append(out, sized(f.rr, 4, defs[i], in.Uses[i], in.Uses[i+2]))
		}
	}
	return out
}

func expandComparison(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	if in.Op == comparePair.rr || in.Op == comparePair.ri {
		return expandPair(out, in, []mir.Reg{mir.NoReg, ax}, compare, sbb)
	}
	return append(out, in.WithCond(0))
}

func expandFused(out []*mir.Instr, in *mir.Instr, fused fusion) []*mir.Instr {
	comparison, uses := fused.split(in)
	switch fused.reader {
	case branching:
		return append(expandComparison(out, comparison), mir.New(jcc, mir.NoReg).WithCond(in.Cond))
	case setting:
		to := in.Defs[0]
		if comparison.Reads().Has(to) {
			return append(expandComparison(out, comparison), sized(setcc, 1, to).WithCond(in.Cond), sized(movzb.rr, 4, to, to))
		}
		return append(expandComparison(append(out, sized(zero, 4, to)), comparison), sized(setcc, 1, to, to).WithCond(in.Cond))
	}
	size := int32(4)
	if fused.reader == choosing64 {
		size = 8
	}
	to, kept, moved, cond := in.Defs[0], uses[0], uses[1], in.Cond
	if to == moved {
		kept, moved, cond = moved, kept, cond.Negated()
	}
	out = move(expandComparison(out, comparison), size, to, kept)
	return append(out, sized(cmov, size, to, to, moved).WithCond(cond))
}
