// Package inline replaces calls by the bodies of the functions that they call.
//
// It goes over the call graph three times, callees first, and tidies each caller
// before judging calls of it. The first sweep takes the calls that are no smaller
// than the body. The second spends a budget of growth on the calls that save the
// most cycles for each instruction added. The last takes the only call of a
// private function; doing that earlier would make small wrappers look large.
// Then small recursive functions are inlined into themselves.
//
// Legality: the body is the one that the program will use, the call agrees with
// its signature, and the callee does not depend on having a frame of its own.
// It gets its own copy of each struct that is passed by value.
package inline

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass inlines where that pays.
var Pass = pass.Def{Name: "inline", RunModule: run}

// Again has a small budget, for the calls that other passes have since made direct or cheap.
var Again = pass.Def{Name: "inline", RunModule: runAgain}

// Always honours always_inline, and drops the private functions that nothing calls.
var Always = pass.Def{Name: "inline", RunModule: runAlways, Required: true}

// DropBodies forgets the bodies that were there only to be inlined.
var DropBodies = pass.Def{Name: "inline", RunModule: dropBodies, Required: true}

type inliner struct {
	*pass.Context
	limits
	graph     *callgraph.Graph
	heat      map[*ir.Func]callgraph.Heat
	summaries map[*ir.Func]*summary
	// mentions counts the references to each symbol, and mentioned lists those
	// counted for each definition.
	mentions  map[*ir.Symbol]int
	mentioned map[*ir.Symbol][]*ir.Symbol

	budget   int     // the instructions that may still be added
	minMerit float64 // below which the budget would run out
}

func runAlways(c *pass.Context, m *ir.Module) {
	for _, f := range callgraph.New(m).BottomUp() {
		c.Func = f
		changed := false
		for _, call := range slices.Backward(callgraph.DirectCalls(f)) {
			if !call.Calls(ir.AlwaysInline) {
				continue
			}
			if why := reasonToStay(call); why != "" {
				c.Missed(call.Pos, "'%s' not inlined: %s", call.Callee().Name, why)
				continue
			}
			Substitute(call, call.Callee().Func)
			changed = true
		}
		if changed {
			c.Tidy(f)
		}
	}
	callgraph.RemoveUnreachable(m)
}

func run(c *pass.Context, m *ir.Module) { inlineWithin(c, m, limitsByGoal[c.Goal]) }

func runAgain(c *pass.Context, m *ir.Module) {
	const share = 4
	l := limitsByGoal[c.Goal]
	l.percent, l.allowance, l.unfolded = l.percent/share, l.allowance/share, 0
	inlineWithin(c, m, l)
}

func inlineWithin(c *pass.Context, m *ir.Module, l limits) {
	in := &inliner{Context: c, limits: l, summaries: map[*ir.Func]*summary{}}
	in.survey(m)
	in.sweep(m, in.shrinks)
	in.setBudget()
	in.sweep(m, in.speedsUp)
	in.sweep(m, in.isLastCall)
	for _, f := range m.Funcs() {
		if in.unfolded > 0 && in.graph.IsRecursive(f) {
			in.unfold(f)
		}
	}
}

// survey removes the functions that have become useless, and looks at the rest afresh.
func (in *inliner) survey(m *ir.Module) {
	callgraph.RemoveUnreachable(m)
	in.graph = callgraph.New(m)
	in.heat = in.graph.Heats()
	in.mentions, in.mentioned = map[*ir.Symbol]int{}, map[*ir.Symbol][]*ir.Symbol{}
	for _, s := range m.Symbols {
		in.recount(s, callgraph.References(s))
	}
}

func (in *inliner) recount(s *ir.Symbol, targets []*ir.Symbol) {
	for _, target := range in.mentioned[s] {
		in.mentions[target]--
	}
	for _, target := range targets {
		in.mentions[target]++
	}
	in.mentioned[s] = targets
}

// A policy says whether to inline a call. The reason may be "" for a refusal
// that a later sweep will explain.
type policy func(*site) (accepted bool, reason string)

func (in *inliner) sweep(m *ir.Module, accepts policy) {
	changed := false
	for _, f := range in.graph.BottomUp() {
		in.Func = f
		if in.inlineInto(f, accepts) {
			changed = true
			in.Tidy(f)
			in.recount(f.Sym, callgraph.References(f.Sym))
			delete(in.summaries, f)
		}
	}
	if changed {
		in.survey(m)
	}
}

func (in *inliner) inlineInto(f *ir.Func, accepts policy) (changed bool) {
	// Last first, so that a long block is not split into long pieces again and again.
	sites := in.sites(f)
	for _, s := range slices.Backward(sites) {
		accepted, reason := true, "it is declared always_inline"
		if !s.callee.Sym.Has(ir.AlwaysInline) {
			accepted, reason = accepts(s)
		}
		if why := in.overflow(s); accepted && why != "" {
			accepted, reason = false, why
		}
		switch {
		case !accepted && reason != "":
			in.Advise(s.call.Pos, "if the call is hot, mark the function __attribute__((always_inline))",
				"'%s' not inlined: %s", s.callee.Sym.Name, reason)
		case accepted && in.Step():
			in.Applied(s.call.Pos, "'%s' inlined: %s", s.callee.Sym.Name, reason)
			in.account(s)
			Substitute(s.call, s.callee)
			changed = true
		}
	}
	for _, s := range sites {
		s.body.inlined = 0
	}
	return changed
}

// sites describes the calls in f that it is legal to inline.
func (in *inliner) sites(f *ir.Func) (sites []*site) {
	for _, call := range callgraph.DirectCalls(f) {
		if why := reasonToStay(call); why != "" {
			in.Missed(call.Pos, "'%s' not inlined: %s", call.Callee().Name, why)
			continue
		}
		sites = append(sites, in.newSite(call))
	}
	return sites
}

// account keeps the books until the caller has been tidied and can be measured again.
func (in *inliner) account(s *site) {
	in.budget -= in.netGrowth(s)
	s.into.size += s.growth
	s.into.frame += s.body.frame
	s.body.inlined++
}

func dropBodies(_ *pass.Context, m *ir.Module) {
	for _, s := range m.Symbols {
		if s.Linkage == ir.InlineOnly {
			s.Linkage, s.Func, s.Footprint = ir.External, nil, nil
		}
	}
	callgraph.RemoveUnreachable(m)
}
