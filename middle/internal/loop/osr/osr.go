// Package osr chooses the induction variables of each loop, and computes all
// that is linear in the loop's counter from them:
//
//	for (i = 0; i < n; i++) s += a[i];   =>   for (p = a; p != a + n; p++) s += *p;
//
// The uses of linear values are put in groups whose members differ by
// constants. Each group proposes variables that would suit it, and a local
// search picks the set that serves all groups in the fewest cycles, given the
// machine's addressing modes and registers. The exit test is one of the uses:
// lftr may replace it by a test of any variable for equality with its last value.
//
// Legality: a use is given the same number as before, in wrapping arithmetic,
// and a pointer keeps the base from which it was derived. A test is replaced
// only if the new variable cannot come round to its last value too soon.
package osr

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const reduceName, testName = "osr", "lftr"

// Pass also does the work of LFTR if that is on, since each choice bears on the other.
var Pass = pass.Def{Name: reduceName, Run: func(c *pass.Context, f *ir.Func) {
	run(c, f, freedom{newVariables: true, newTests: c.Enabled(testName)})
}}

// LFTR replaces exit tests, if Pass is not there to do so.
var LFTR = pass.Def{Name: testName, Run: func(c *pass.Context, f *ir.Func) {
	if !c.Enabled(reduceName) {
		run(c, f, freedom{newTests: true})
	}
}}

// Again chooses anew for the innermost loops, once they have been unrolled.
var Again = pass.Def{Name: reduceName, Run: func(c *pass.Context, f *ir.Func) {
	if c.Goal >= pass.Speed {
		run(c, f, freedom{newVariables: true, newTests: c.Enabled(testName), onlyUnrolled: true})
	}
}}

type freedom struct{ newVariables, newTests, onlyUnrolled bool }

const (
	maxGroups = 48
	maxHeight = 8 // loops with more levels inside them are left alone
)

// A reducer works on one loop.
type reducer struct {
	freedom
	c     *pass.Context
	model *cost.Model
	iv    *induction.Analysis
	freq  *frequency.Frequencies
	dom   *ir.DomTree
	loop  *ir.Loop

	linear     map[*ir.Value]induction.Linear
	values     []*ir.Value // the keys of linear, in the order of the loop
	groups     []*group
	candidates []*candidate
	invariants []invariant
	registers  int // how many are there for variables and invariants
}

// run goes from the inside out, so that what an inner loop needs on entry is
// among the uses of the loop around it.
func run(c *pass.Context, f *ir.Func, allowed freedom) {
	if len(f.Loops().All) == 0 || f.CallsReturnsTwice() {
		return
	}
	if allowed.onlyUnrolled && !slices.ContainsFunc(f.Loops().All, hasCountdown) {
		return
	}
	splitExits(edit.CanonicalLoops(f))
	freq, levels := frequency.Estimate(f), byHeight(f)
	if allowed.onlyUnrolled {
		levels = [][]*ir.Loop{slices.DeleteFunc(levels[0], func(l *ir.Loop) bool { return !hasCountdown(l) })}
	}
	for _, level := range levels {
		iv, live := induction.New(f), pressure.Measure(f, c.Cost)
		var old []*ir.Value
		for _, l := range level {
			r := &reducer{freedom: allowed, c: c, model: c.Cost, iv: iv, freq: freq, dom: f.Dominators(), loop: l}
			if r.reduce(live) {
				old = append(old, r.values...)
			}
		}
		removeUnused(old)
	}
}

// hasCountdown reports whether l is innermost and has a counter that serves only
// its test, as every unrolled loop does.
func hasCountdown(l *ir.Loop) bool {
	for phi := range l.Header.Phis() {
		if uses := phi.Uses(); len(uses) == 1 && uses[0].User.Op == ir.Add && uses[0].User.Args[1].Op == ir.Const {
			return len(l.Children) == 0
		}
	}
	return false
}

// splitExits gives each way out of a loop a block in which to compute final values.
func splitExits(loops *ir.Loops) {
	var exits []ir.Exit
	for _, l := range loops.All {
		for _, e := range l.Exits() {
			if loops.Of(e.From) == l {
				exits = append(exits, e)
			}
		}
	}
	for _, e := range exits {
		e.From.SplitEdge(e.Succ)
	}
}

// byHeight lists the loops by the levels inside them, each list in program order.
func byHeight(f *ir.Func) (levels [][]*ir.Loop) {
	height := map[*ir.Loop]int{}
	for _, l := range f.Loops().All {
		h := height[l]
		height[l.Parent] = max(height[l.Parent], h+1)
		if h == len(levels) {
			levels = append(levels, nil)
		}
		levels[h] = append(levels[h], l)
	}
	for _, level := range levels {
		slices.SortFunc(level, func(a, b *ir.Loop) int {
			return cmp.Compare(f.Dominators().Rank(a.Header), f.Dominators().Rank(b.Header))
		})
	}
	return levels[:min(len(levels), maxHeight)]
}

func (r *reducer) reduce(live *pressure.Pressure) bool {
	r.findLinearValues()
	r.findGroups()
	if len(r.groups) == 0 {
		return false
	}
	if len(r.groups) > maxGroups {
		r.c.Missed(r.loop.Header.Terminator().Pos, "the loop keeps its counters: too many values depend on them")
		return false
	}
	r.registers = live.LoopRoom(r.loop, r.freq.Often(r.loop)).Int + r.registersHeld()
	r.proposeCandidates()
	r.priceOptions()
	best := r.search()
	if best == nil || r.changesNothing(best) || !r.c.Step() {
		return false
	}
	r.explain(best)
	r.rewrite(best)
	return true
}

// removeUnused removes those of the values that only serve each other.
func removeUnused(values []*ir.Value) {
	unused := map[*ir.Value]bool{}
	for _, v := range values {
		unused[v] = v.Block != nil
	}
	var keep func(*ir.Value)
	keep = func(v *ir.Value) {
		if unused[v] {
			unused[v] = false
			for _, arg := range v.Args {
				keep(arg)
			}
		}
	}
	for _, v := range values {
		if slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return !unused[u.User] }) {
			keep(v)
		}
	}
	var operands []*ir.Value
	for _, v := range values {
		if unused[v] {
			unused[v], operands = false, append(operands, v.Args...)
			v.Remove()
		}
	}
	for _, v := range operands {
		v.RemoveIfDead()
	}
}
