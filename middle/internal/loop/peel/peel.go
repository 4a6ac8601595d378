// Package peel takes the first or the last trip out of an innermost loop, where
// that trip is the only one that is special:
//
//	for (i = 0; i < n; i++) { if (i > 0) comma(); item(i); }
//	   =>   item(0); for (i = 1; i < n; i++) { comma(); item(i); }
//
// The first trip also settles a variable that never changes again, and computes
// the invariants that licm had to leave because they can trap.
//
// Legality: the same trips run in the same order. A test is decided only if its
// counter cannot wrap around to the special value.
//
// Profitability: the loop is small, and a fair share of each trip is saved.
package peel

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass peels at most one trip of each loop.
var Pass = pass.Def{Name: "peel", Run: run}

var limitsFor = [...]struct {
	size, budget int
	share        float64
}{
	pass.Size: {8, 8, 0.2}, pass.Quick: {8, 16, 0.2}, pass.Speed: {36, 100, 0.1}, pass.MaxSpeed: {120, 500, 0.03},
}

type peeler struct {
	c     *pass.Context
	iv    *induction.Analysis
	freq  *frequency.Frequencies
	alias *alias.Analysis
}

// A plan peels one end of a loop.
type plan struct {
	loop     *ir.Loop
	last     *induction.Exit // nil to peel the first trip
	count    *ir.Value       // of the trips before the last
	verdicts []verdict
	saving   float64
}

// A verdict is the outcome of a comparison on all trips but the peeled one.
type verdict struct {
	test    *ir.Value
	outcome bool
}

func run(c *pass.Context, f *ir.Func) {
	if len(f.Loops().All) == 0 || f.CallsReturnsTwice() || f.Sym.Has(ir.Cold) {
		return
	}
	loops, limits := edit.CanonicalLoops(f), limitsFor[c.Goal]
	p := &peeler{c, induction.New(f), frequency.Estimate(f), alias.New(f)}
	var plans []*plan
	for _, l := range loops.All {
		if len(l.Children) > 0 || p.iv.Trips(l).Max < 2 {
			continue
		}
		best, which := p.planFirst(l), "first"
		if other := p.planLast(l); other.saving > best.saving {
			best, which = other, "last"
		}
		pos, body := l.Latch().Terminator().Pos, size.OfBlocks(c.Cost, l.Blocks...)
		switch {
		case best.saving == 0:
		case body > min(limits.size, limits.budget):
			c.TooLarge(pos, "the %s trip stays in the loop: too much code would be copied", which)
		case best.saving < limits.share*p.freq.TripCycles(c.Cost, l):
			c.Missed(pos, "the %s trip stays in the loop: too little would be saved", which)
		case c.Step():
			c.Applied(pos, "the %s trip is done outside the loop, which makes the others simpler", which)
			if best.last != nil {
				best.count = p.iv.EmitCount(ir.AtEnd(l.Preheader()), best.last)
			}
			plans, limits.budget = append(plans, best), limits.budget-body
		}
	}
	apply(f, plans)
}

func apply(f *ir.Func, plans []*plan) {
	var clones []*edit.Clone
	for _, p := range plans {
		r := edit.NewRepeater(p.loop)
		if p.last == nil {
			r.Peel()
		} else {
			r.Rounds(1, p.count, 1)
			branch := p.last.From.Terminator()
			edit.Decide(r.Clones[0].Value(branch), 1-p.last.Succ)
			edit.Decide(branch, p.last.Succ)
		}
		clones = append(clones, r.Clones...)
	}
	edit.Repair(f, clones...)
	for i, p := range plans {
		for _, v := range p.verdicts {
			if p.last != nil {
				v.test = clones[i].Value(v.test)
			}
			v.test.Replace(f.Bool(v.outcome))
		}
	}
}

func (p *peeler) planFirst(l *ir.Loop) *plan {
	first := &plan{loop: l}
	p.findVerdicts(first, 1, func(x induction.Linear) (induction.Form, bool) { return x.Start, true })
	for phi := range l.Header.Phis() {
		if later := phi.Args[l.LatchIndex()]; l.Invariant(later) && later != phi.Args[l.EntryIndex()] {
			for _, u := range phi.Uses() {
				if (u.User.Op == ir.Cmp || u.User.Op == ir.Branch || u.User.Op == ir.Select) && l.Contains(u.Block()) {
					first.saving += p.testCycles(l, u.User)
				}
			}
		}
	}
	first.saving += p.trappingInvariants(l)
	return first
}

func (p *peeler) planLast(l *ir.Loop) *plan {
	last := &plan{loop: l, last: p.iv.Trips(l).Only}
	if e := last.last; e != nil && e.From == l.Latch() {
		p.findVerdicts(last, -1, func(x induction.Linear) (induction.Form, bool) { return x.AtExit(e) })
	}
	return last
}

func (p *peeler) testCycles(l *ir.Loop, test *ir.Value) float64 {
	return float64(1+p.c.Cost.Branch) * p.freq.PerTrip(l, test.Block)
}

// findVerdicts looks for comparisons of a counter with what it is on the peeled
// trip, or on the next one inwards. The other trips lie in the given direction.
func (p *peeler) findVerdicts(to *plan, direction int64, peeled func(induction.Linear) (induction.Form, bool)) {
	l := to.loop
	for _, b := range l.Blocks {
		for test := range b.Values() {
			if test.Op != ir.Cmp || test.NumUses() == 1 && test.Uses()[0].User == l.Latch().Terminator() {
				continue
			}
			cond, counter, limit := test.Cond, test.Args[0], test.Args[1]
			if l.Invariant(counter) {
				cond, counter, limit = cond.Swapped(), limit, counter
			}
			x, isLinear := p.iv.In(l, counter)
			y, isKnown := p.iv.In(l, limit)
			if !isLinear || !isKnown || !y.Step.IsZero() || !x.Distinct(p.iv.Trips(l).Max) ||
				cond != ir.Eq && cond != ir.Ne && !p.iv.Monotonic(l, counter, cond.IsSigned()) {
				continue
			}
			special, ok := peeled(x)
			inwards := direction * x.Step.Const
			beyond := cond.Signed().Holds(inwards, 0)
			if ok && (special.Equal(y.Start) || special.Offset(inwards).Equal(y.Start) && cond.Holds(0, 0) == beyond) {
				to.verdicts = append(to.verdicts, verdict{test, beyond})
				to.saving += p.testCycles(l, test)
			}
		}
	}
}

// trappingInvariants returns the cycles of the loads and divisions that every
// full trip repeats, but that an early exit might skip on the first.
func (p *peeler) trappingInvariants(l *ir.Loop) (cycles float64) {
	var writers, repeated []*ir.Value
	varies := func(v *ir.Value) bool {
		if v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const {
			v = v.Args[0]
		}
		return !l.Invariant(v)
	}
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.WritesMemory() {
				writers = append(writers, v)
			} else if (v.Op == ir.Load || v.Op.IsDivision()) && v.MayTrap() && !v.HasEffect() &&
				!slices.ContainsFunc(v.Args, varies) && b.Func.Dominators().Dominates(b, l.Latch()) {
				repeated = append(repeated, v)
			}
		}
	}
	const maxQuestions = 1000
	if len(repeated) == 0 || len(repeated)*len(writers) > maxQuestions {
		return 0
	}
	sure := edit.SureToRun(l)
	for _, v := range repeated {
		changes := func(w *ir.Value) bool { return v.Op == ir.Load && p.alias.Writes(w, alias.Of(v)) }
		if !sure[v] && !slices.ContainsFunc(writers, changes) {
			cycles += float64(p.c.Cost.Of(v))
		}
	}
	return cycles
}
