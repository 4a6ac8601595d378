package callcache

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/ir"
)

// Targets lists the functions of a module that it takes the address of.
type Targets []*ir.Symbol

// FindTargets keeps the order of the module.
func FindTargets(m *ir.Module) Targets {
	taken := map[*ir.Symbol]bool{}
	for _, s := range m.Symbols {
		if s.Data != nil {
			for _, r := range s.Data.Relocs {
				taken[r.Sym] = true
			}
		}
		if s.Func == nil {
			continue
		}
		for _, leaf := range s.Func.Leaves() {
			if callgraph.TakesAddress(leaf) {
				taken[leaf.Sym] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(m.Symbols), func(s *ir.Symbol) bool { return !taken[s] || !s.RunsOwnBody() })
}

// Of returns those that v may call, if it is an indirect call.
func (t Targets) Of(v *ir.Value) (possible []*ir.Symbol) {
	if v.Op != ir.Call || v.Callee() != nil {
		return nil
	}
	for _, s := range t {
		if s.Func.Sig.Matches(v.Sig) {
			possible = append(possible, s)
		}
	}
	return possible
}
