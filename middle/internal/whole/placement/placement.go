// Package placement is the part of the layout pass that orders functions, so
// that those which run together share cache lines and pages.
//
// Legality: C promises no order. Constructors, destructors and functions with a
// section of their own keep their places, since their order can be observed.
//
// Profitability: from the hottest down, each function joins the group of the
// caller that calls it most. The hottest groups come first, and cold functions last.
package placement

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass does nothing unless the goal is speed.
var Pass = pass.Def{Name: "layout", RunModule: run}

// maxGroup bounds the functions in a group. Beyond that they are not near each other anyway.
const maxGroup = 16

type group struct {
	funcs []*ir.Func
	runs  float64 // of the hottest
}

func isMovable(s *ir.Symbol) bool { return s.Func != nil && s.Start == 0 && s.Section == "" }

func run(c *pass.Context, m *ir.Module) {
	funcs := slices.DeleteFunc(m.Funcs(), func(f *ir.Func) bool { return !isMovable(f.Sym) })
	if c.Goal < pass.Speed || len(funcs) < 2 {
		return
	}
	placed := order(callgraph.New(m), slices.Clone(funcs))
	if slices.Equal(placed, funcs) || !c.Step() {
		return
	}
	for i, s := range m.Symbols {
		if isMovable(s) {
			m.Symbols[i], placed = placed[0].Sym, placed[1:]
		}
	}
}

func order(graph *callgraph.Graph, funcs []*ir.Func) (placed []*ir.Func) {
	heats := graph.Heats()
	callers := mainCallers(graph, funcs, heats)
	slices.SortStableFunc(funcs, func(f, g *ir.Func) int { return cmp.Compare(heats[g].Runs(), heats[f].Runs()) })
	groups, groupOf := make([]*group, len(funcs)), map[*ir.Func]*group{}
	for i, f := range funcs {
		groups[i] = &group{[]*ir.Func{f}, heats[f].Runs()}
		groupOf[f] = groups[i]
	}
	for _, f := range funcs {
		own, other := groupOf[f], groupOf[callers[f]]
		if other == nil || other == own || f.Sym.Has(ir.Cold) || len(own.funcs)+len(other.funcs) > maxGroup {
			continue
		}
		for _, member := range own.funcs {
			groupOf[member] = other
		}
		other.funcs, other.runs, own.funcs = append(other.funcs, own.funcs...), max(other.runs, own.runs), nil
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return cmp.Compare(b.runs, a.runs) })
	for _, g := range groups {
		placed = append(placed, g.funcs...)
	}
	return placed
}

// mainCallers returns, for each function, the one that has its hottest call.
func mainCallers(graph *callgraph.Graph, funcs []*ir.Func, heats map[*ir.Func]callgraph.Heat) map[*ir.Func]*ir.Func {
	callers, most := map[*ir.Func]*ir.Func{}, map[*ir.Func]float64{}
	for _, f := range funcs {
		if len(graph.Calls(f)) == 0 {
			continue
		}
		freq := frequency.Estimate(f)
		for _, call := range graph.Calls(f) {
			callee := call.Callee().Func
			if runs := heats[f].At(call.Block, freq).Runs(); runs > most[callee] && callee != f {
				callers[callee], most[callee] = f, runs
			}
		}
	}
	return callers
}
