package thumb

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

var lister = &arm7.Lister{
	Updater: arm7.Updater{Step: step, Reaches: plainAccessReaches, Merge: updating},
	Add:     addOffset, AlwaysAdvances: true,
}

// improve is the pass "peephole".
func improve(f *mir.Func) {
	for _, b := range f.Blocks {
		lister.MergeUpdates(b)
		arm7.ReuseFlags(b, isZeroTest, setsFlagsFromResult)
	}
	arm7.DropRepeatedTests(f, isTest)
}

func isZeroTest(in *mir.Instr) bool { return in.Op == opCmpImm && in.Imm == 0 }

// setsFlagsFromResult holds for every single instruction that sets the flags and has a result.
func setsFlagsFromResult(in *mir.Instr) bool { return in.Op.Is(mir.SetsFlags) && in.Op.Name != "" }

func step(in *mir.Instr) int64 {
	if in.Op != opAddsImm && in.Op != opAddByte || in.Defs[0] != in.Uses[0] {
		return 0
	}
	return in.Imm
}

func plainAccessReaches(in *mir.Instr, offset int64) bool {
	return reaches(sizeOf(in.Mem.Type), offset)
}

// updating uses ldmia or stmia with one register.
func updating(in *mir.Instr, step int64, first bool) *mir.Instr {
	var merged *mir.Instr
	switch {
	case step != 4 || first:
		return nil
	case in.Op == arm7.Ldr:
		merged = arm7.Transfer(arm7.LoadWords, in.Base(), mir.SetOf(in.Defs[0]))
	case in.Op == arm7.Str:
		merged = arm7.Transfer(arm7.StoreWords, in.Base(), mir.SetOf(in.Uses[0]))
	default:
		return nil
	}
	merged.Pos = in.Pos
	return merged
}

func isTest(in *mir.Instr) bool {
	return in.Op == opCmp || in.Op == opCmpImm || in.Op == opCmn || in.Op == opTst
}

func addOffset(to, base mir.Reg, offset int64) (*mir.Instr, int) {
	in := mir.New(opAddByte, to, base).WithImm(offset)
	return in, len(expand(nil, in))
}
