package edit

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// ForgetPromises clears NoWrap in the arithmetic that leads to v, which has come
// to matter on paths where it did not. It stops at the variables of loops, whose
// steps the program itself takes.
func ForgetPromises(v *ir.Value) {
	seen := map[*ir.Value]bool{}
	for work := []*ir.Value{v}; len(work) > 0; work = work[1:] {
		if w := work[0]; !seen[w] && !w.Op.IsLeaf() && (w.IsPure() || w.Op == ir.Phi && match.LoopAt(w.Block) == nil) {
			seen[w], w.NoWrap = true, false
			work = append(work, w.Args...)
		}
	}
}
