package simplify

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// overChoices applies v to each of the constants that a select or a phi chooses
// among, if v is its only use. Comparisons are left for branches to be threaded.
func (s *simplifier) overChoices(v *ir.Value) *ir.Value {
	at := slices.IndexFunc(v.Args, func(arg *ir.Value) bool { return arg.Op != ir.Const })
	if at < 0 || len(v.Args) > 2 || !v.Type.IsInt() || isComparison(v) || len(v.Args) == 2 && v.Args[1-at].Op != ir.Const {
		return nil
	}
	choice, first := v.Args[at], 0
	if choice.Op == ir.Select {
		first = 1
	} else if choice.Op != ir.Phi || choice.Block != v.Block {
		return nil
	}
	if !single(choice) || slices.ContainsFunc(choice.Args[first:], func(arg *ir.Value) bool { return arg.Op != ir.Const }) {
		return nil
	}
	results, operands := slices.Clone(choice.Args), slices.Clone(v.Args)
	for i := first; i < len(results); i++ {
		operands[at] = results[i]
		if results[i] = s.Fold(v.Op, v.Type, v.Attrs, operands...); results[i] == nil {
			return nil
		}
	}
	if choice.Op == ir.Select {
		return s.Select(results[0], results[1], results[2])
	}
	return s.Insert(ir.Phi, v.Type, ir.Attrs{}, results...)
}
