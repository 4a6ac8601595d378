// Package unroll repeats the body of a loop, so that the loop's own
// test, branch and steps run less often, or not at all.
//
// Legality: the same trips run in the same order. An exit test is dropped from
// a copy only where the trip count shows how it would come out.
//
// Profitability: what is saved must be a fair share of a trip, and the copies
// must fit a limit for the loop and a budget for the function, which the
// busiest loops get first. Nothing grows at -O1 or -Os, or in cold code.
package unroll

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass removes loops with few trips. It runs early, so that other passes see the constants.
var Pass = pass.Def{Name: "unroll", Run: func(c *pass.Context, f *ir.Func) { run(c, f, (*unroller).planFull) }}

// Early is like Pass, but also takes small triangular nests, and leaves the loops that unroll-jam may make more of.
var Early = pass.Def{Name: "unroll", Run: func(c *pass.Context, f *ir.Func) {
	run(c, f, func(u *unroller, l *ir.Loop) *plan {
		switch {
		case len(l.Children) > 0:
			return u.planTriangle(l)
		case c.Goal == pass.MaxSpeed && u.isWorthJamming(l):
			return nil
		}
		return u.planFull(l)
	})
}}

// Partial does several trips in each round. It runs after osr, so that the loop
// for the trips left over goes on with the same pointers.
var Partial = pass.Def{Name: "unroll", Run: func(c *pass.Context, f *ir.Func) {
	if c.Goal >= pass.Speed {
		run(c, f, (*unroller).planPartial)
	}
}}

// Sizes are in instructions.
type limits struct {
	fullTrips, fullGrowth int
	triangleGrowth        int
	factor, partialGrowth int
	share                 float64 // the least part of a trip that must be saved
	budget                int     // for a function, beyond half its size
}

var limitsFor = [...]limits{
	pass.Size:     {fullTrips: 8},
	pass.Quick:    {fullTrips: 8},
	pass.Speed:    {fullTrips: 16, fullGrowth: 48, factor: 4, partialGrowth: 36, share: 0.12, budget: 48},
	pass.MaxSpeed: {fullTrips: 32, fullGrowth: 240, triangleGrowth: 400, factor: 8, partialGrowth: 140, share: 0.04, budget: 500},
}

type unroller struct {
	limits
	c    *pass.Context
	iv   *induction.Analysis
	freq *frequency.Frequencies
	live *pressure.Pressure // nil until needed
}

// A plan says how one loop is unrolled.
type plan struct {
	loop   *ir.Loop
	exit   *induction.Exit
	factor int // the trips in a round, or 0 if the loop goes
	growth int
	saving float64 // cycles for each call of the function

	amount *ir.Value // what the rounds count down
	step   int64
}

func run(c *pass.Context, f *ir.Func, propose func(*unroller, *ir.Loop) *plan) {
	if len(f.Loops().All) == 0 || f.CallsReturnsTwice() {
		return
	}
	loops := edit.CanonicalLoops(f)
	u := &unroller{limits: limitsFor[c.Goal], c: c, iv: induction.New(f), freq: frequency.Estimate(f)}
	var plans []*plan
	var visit func(*ir.Loop)
	visit = func(l *ir.Loop) {
		if p := propose(u, l); p != nil {
			plans = append(plans, p)
			return
		}
		for _, inner := range l.Children {
			visit(inner)
		}
	}
	for _, l := range loops.All {
		if l.Parent == nil {
			visit(l)
		}
	}
	plans = u.afford(f, plans)
	for _, p := range plans {
		u.prepare(p)
	}
	var clones []*edit.Clone
	for _, p := range plans {
		r := edit.NewRepeater(p.loop)
		if p.factor == 0 {
			p.unrollFully(r)
		} else {
			p.unrollPartly(r)
		}
		clones = append(clones, r.Clones...)
	}
	edit.Repair(f, clones...)
}

// afford returns the plans that fit the function's budget.
func (u *unroller) afford(f *ir.Func, plans []*plan) []*plan {
	if len(plans) == 0 {
		return nil
	}
	const largest = 2000 // growth in proportion ends here
	left := u.budget + min(size.OfBlocks(u.c.Cost, f.Blocks...)/2, largest)
	yield := func(p *plan) float64 { return p.saving / float64(max(p.growth, 1)) }
	slices.SortStableFunc(plans, func(p, q *plan) int { return cmp.Compare(yield(q), yield(p)) })
	return slices.DeleteFunc(plans, func(p *plan) bool {
		if p.growth > left {
			u.c.TooLarge(p.pos(), "loop not unrolled: the function has grown enough")
			return true
		}
		left -= max(p.growth, 0)
		return !u.c.Step()
	})
}

func (p *plan) pos() ir.Pos { return p.exit.From.Terminator().Pos }

// isCold reports whether l is seldom entered, or only once in a run of the program.
func (u *unroller) isCold(l *ir.Loop) bool {
	const seldom = 0.02
	s := l.Header.Func.Sym
	once := (s.Name == "main" || s.Start != 0) && l.Parent == nil
	return s.Has(ir.Cold) || u.freq.Of(l.Preheader()) < seldom || once && u.iv.Trips(l).Max < 1<<12
}
