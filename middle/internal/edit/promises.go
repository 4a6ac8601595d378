package edit

import "github.com/hoistcc/hoist/middle/ir"

// ForgetPromises clears NoWrap in the arithmetic that leads to v, which has come
// to matter on paths where it did not. It stops at the variables of loops, whose
// steps the program itself takes.
func ForgetPromises(v *ir.Value) {
	seen := map[*ir.Value]bool{}
	for work := []*ir.Value{v}; len(work) > 0; work = work[1:] {
		if w := work[0]; !seen[w] && !w.Op.IsLeaf() && (w.IsPure() || isJoin(w)) {
			seen[w], w.NoWrap = true, false
			work = append(work, w.Args...)
		}
	}
}

// isJoin reports whether v is a phi that is not at the head of a loop.
func isJoin(v *ir.Value) bool {
	if v.Op != ir.Phi {
		return false
	}
	l := v.Block.Func.Loops().Of(v.Block)
	return l == nil || l.Header != v.Block
}
