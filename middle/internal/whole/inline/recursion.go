package inline

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxUnfoldings bounds the depth: each level keeps more values across the calls that remain.
const maxUnfoldings = 4

// unfold inlines a small recursive function into itself. Most calls in a
// recursion end at once, and those now cost no frame.
func (in *inliner) unfold(f *ir.Func) {
	selfCalls := func() []*ir.Value {
		return slices.DeleteFunc(callgraph.DirectCalls(f), func(call *ir.Value) bool { return call.Callee() != f.Sym || Obstacle(call) != "" })
	}
	body := in.summarize(f)
	if len(selfCalls()) == 0 || body.frame > 0 || f.Sym.Has(ir.Cold) {
		return
	}
	in.Func = f
	original, total := edit.CopyFunc(f, &ir.Symbol{}), body.size
	for range maxUnfoldings {
		calls := selfCalls()
		if total += len(calls) * body.size; len(calls) == 0 || total > in.unfolded || !in.Step() {
			return
		}
		in.Applied(calls[0].Pos, "'%s' inlined into itself, to save calls", f.Sym.Name)
		for _, call := range calls {
			Substitute(call, original)
		}
		in.Tidy(f)
	}
}
