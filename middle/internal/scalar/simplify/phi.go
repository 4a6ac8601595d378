package simplify

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// phi returns the only value that enters v, also by way of a few other phis.
func (s *simplifier) phi(v *ir.Value) *ir.Value {
	if only, ok := s.onlySource(v, false); ok {
		return only
	}
	if only, ok := s.onlySource(v, true); ok {
		return only
	}
	return nil
}

func (s *simplifier) onlySource(v *ir.Value, throughPhis bool) (only *ir.Value, ok bool) {
	const maxWeb = 8
	web, undefined := append(make([]*ir.Value, 0, maxWeb), v), false
	for i := 0; i < len(web); i++ {
		for _, arg := range web[i].Args {
			switch {
			case arg == only || slices.Contains(web, arg):
			case arg.Op == ir.Undef:
				undefined = true
			case arg.Op == ir.Phi && throughPhis && len(web) < maxWeb:
				web = append(web, arg)
			case only != nil:
				return nil, false
			default:
				only = arg
			}
		}
	}
	if only == nil {
		return s.Undef(v.Type), true
	}
	// A phi that starts undefined may carry what the source was on an earlier trip,
	// unless the source comes before it.
	mayBeOlder := func(phi *ir.Value) bool {
		return only.Block == phi.Block || !s.Dominators().Dominates(only.Block, phi.Block)
	}
	return only, !undefined || only.Op.IsLeaf() || !slices.ContainsFunc(web, mayBeOlder)
}
