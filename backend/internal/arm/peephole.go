package arm

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var lister = &arm7.Lister{
	Updater: arm7.Updater{Step: step, Reaches: plainAccessReaches, Merge: updating},
	Add:     addInOneStep,
}

// improve is the pass "peephole".
func improve(f *mir.Func, passes mir.Passes) {
	predicate(f, passes)
	for _, b := range f.Blocks {
		lister.MergeUpdates(b)
		arm7.ReuseFlags(b, isZeroTest, canSetFlags)
	}
	arm7.DropRepeatedTests(f, isTest)
}

func isTest(in *mir.Instr) bool { return in.Op.Is(mir.SetsFlags) }

func isZeroTest(in *mir.Instr) bool {
	return in.Op == opCmp && form(in.Aux) == immediate && in.Imm == 0 && !in.Predicated
}

func canSetFlags(in *mir.Instr) bool {
	able := slices.Contains([]*mir.Opcode{opMov, opMvn, opAdd, opSub, opRsb, opAnd, opBic, opOrr, opEor, opMul, opMla}, in.Op)
	if able {
		setsFlags(in)
	}
	return able
}

func step(in *mir.Instr) int64 {
	switch {
	case in.Op != opAdd && in.Op != opSub || form(in.Aux) != immediate || in.Defs[0] != in.Uses[0] || in.Clobbers != 0:
		return 0
	case in.Op == opSub:
		return -in.Imm
	}
	return in.Imm
}

func plainAccessReaches(in *mir.Instr, offset int64) bool {
	return in.Addr.Mode == plainAddress && access{in.Op}.reaches(offset)
}

func updating(in *mir.Instr, step int64, first bool) *mir.Instr {
	if !(access{in.Op}).reaches(step) {
		return nil
	}
	in.Defs, in.Addr.Mode = append(in.Defs, in.Base()), updateAfter
	if first {
		in.Addr.Mode = updateFirst
	}
	in.Addr.Offset = 0
	return in.WithImm(step)
}

func addInOneStep(to, base mir.Reg, offset int64) (*mir.Instr, int) {
	if one, ok := spell(ir.Add, offset); ok {
		return data(one.op, to, base, imm(one.n)), 1
	}
	return nil, 0
}
