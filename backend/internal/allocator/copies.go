package allocator

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// raiseCopies moves the copies of a variable's old value above the instruction
// that computes its new one, which can then take its register:
//
//	n = load p; e = p; p = n   =>   e = p; n = load p; p = n
func (a *allocator) raiseCopies() {
	for _, b := range a.f.Blocks {
		for i, in := range b.Instrs {
			if in.Op == mir.Copy && in.Defs[0].IsVirtual() && in.Uses[0].IsVirtual() {
				const farthest = 12
				raiseCopyOf(b.Instrs[max(0, i-farthest):i], in.Defs[0], in.Uses[0])
			}
		}
	}
}

// raiseCopyOf works on the instructions before a copy from next to variable.
func raiseCopyOf(before []*mir.Instr, variable, next mir.Reg) {
	reader := -1
	for i, in := range slices.Backward(before) {
		switch {
		case slices.Contains(in.Defs, variable) || in.Op.Is(mir.Calls):
			return
		case slices.Contains(in.Defs, next):
			if reader < 0 {
				return
			}
			copied := before[reader]
			if !slices.ContainsFunc(before[i:reader], func(in *mir.Instr) bool { return mentions(in, copied.Defs[0]) }) {
				copy(before[i+1:], before[i:reader])
				before[i] = copied
			}
			return
		case !slices.Contains(in.Uses, variable):
		case reader >= 0 || in.Op != mir.Copy || !in.Defs[0].IsVirtual():
			return
		default:
			reader = i
		}
	}
}

func mentions(in *mir.Instr, r mir.Reg) bool {
	return slices.Contains(in.Defs, r) || slices.Contains(in.Uses, r)
}
