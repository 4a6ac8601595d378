package split

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxCrossings = 8   // tests that are tried on their own
	usually      = 0.7 // the share of trips from which an outcome counts as the usual one
	guessedShare = 0.9 // of an outcome that looks like the inside of a border
)

// A linearTest is a test whose outcome can be foreseen at run time.
type linearTest struct {
	index   int // in the candidate's tests
	bound       // holds when the test has the outcome
	outcome interval.Outcomes
	// How often that is expected: on a trip, and on all the trips of the loop.
	share, wholeShare float64
}

func (t linearTest) opposite() linearTest {
	return linearTest{index: t.index, bound: t.negated(), outcome: t.outcome ^ (holds | fails), share: 1 - t.share}
}

// dynamicPlan returns the best plan whose pieces are measured at run time, or nil.
func (c *candidate) dynamicPlan() (best *plan) {
	var tests []linearTest
	for i, t := range c.tests {
		if b, ok := c.boundOf(t); ok {
			tests = append(tests, c.usualOutcome(i, b))
		}
	}
	consider := func(p *plan) {
		if p != nil && p.accept().value() > best.value() {
			best = p
		}
	}
	for _, t := range tests[:min(len(tests), maxCrossings)] {
		if t.step != 0 && !t.sweeps() {
			consider(c.crossingPlan(t))
		}
	}
	consider(c.windowPlan(tests))
	consider(c.versionPlan(tests))
	c.declineAll("neither intervals nor a test before the loop tell where it holds")
	return best
}

// usualOutcome estimates which way test number i mostly goes. It holds if b does.
func (c *candidate) usualOutcome(i int, b bound) linearTest {
	t := linearTest{index: i, bound: b, outcome: holds}
	e := c.newEvaluator(c.tests[i])
	share, measured := e.sample(holds, false)
	if t.share = share; !measured {
		t.share = c.guessShare(b)
	}
	if t.share < 0.5 {
		t = t.opposite()
	}
	const blockSide = 32 // a longer loop is taken to cross a whole row, borders and all
	if measured {
		t.wholeShare, _ = e.sample(t.outcome, true)
	} else if b.step == 0 || b.source != nil && c.induction.Trips(c.loop).Max < blockSide {
		t.wholeShare = t.share * t.share
	}
	return t
}

// guessShare guesses how often b holds. An index is mostly not at or below 0,
// and mostly below the number of trips of a loop around it.
func (c *candidate) guessShare(b bound) float64 {
	const nearZero = 8
	below := 0.5 // how often the line is below its limit
	switch {
	case b.circle != nil:
	case b.limit.IsConst() && b.limit.Const >= -nearZero && b.limit.Const <= nearZero:
		below = 1 - guessedShare
	case b.limit.IsConst() && b.limit.Const > 0 && b.cond.IsUnsigned() && b.step != 0:
		below = min(guessedShare, float64(b.limit.Const)/float64(max(b.step, -b.step))/c.trips(c.loop))
	case c.extentSign(b.line) > 0, b.cond.IsUnsigned() && (!b.start.IsConst() || b.start.Const+b.below < 0):
		below = guessedShare
	case c.extentSign(b.line) < 0:
		below = 1 - guessedShare
	}
	if b.isUpper() {
		return below
	}
	return 1 - below
}

// extentSign returns the sign with which l's distance from its limit depends on
// something that makes the candidate, or a loop around it, longer.
func (c *candidate) extentSign(l *line) int64 {
	for loop := c.loop; loop != nil; loop = loop.Parent {
		exit := c.latchExit(loop)
		if exit == nil {
			continue
		}
		for _, extent := range exit.Distance.Terms {
			for _, term := range l.limit.Minus(l.start).Terms {
				if extent.Coeff > 0 && term.Factors == extent.Factors && len(term.Atoms()) == 1 && !isHeaderPhi(term.Factors[0].Value) {
					return term.Coeff
				}
			}
		}
	}
	return 0
}

func isHeaderPhi(v *ir.Value) bool { return v.Op == ir.Phi && match.LoopAt(v.Block) != nil }

// verdictOf decides the tests, and others of the same conditions.
func (c *candidate) verdictOf(tests ...linearTest) verdict {
	v := c.undecided()
	for _, t := range tests {
		for i, other := range c.tests {
			if other.cond == c.tests[t.index].cond && other.site.Op != ir.Switch {
				v[i] = t.outcome
			}
		}
	}
	return v
}

// crossingPlan cuts the loop where the line of t crosses its limit.
func (c *candidate) crossingPlan(t linearTest) *plan {
	trips := c.trips(c.loop)
	last := func(t linearTest, share float64) piece {
		return piece{verdict: c.verdictOf(t), trips: trips * share}
	}
	while := func(t linearTest, share float64) piece {
		p := last(t, share)
		p.while = []bound{t.bound}
		return p
	}
	if !t.closing() {
		t = t.opposite()
	}
	rest := piece{verdict: c.undecided(), leftover: true}
	switch away := t.opposite(); {
	case c.staysInOrder(c.tests[t.index], t.bound):
		return c.newPlan(atCrossing, 0, while(t, t.share), last(away, away.share))
	case t.cond.IsSigned():
		return c.newPlan(atCrossing, 0, while(t, t.share), while(away, away.share), rest)
	case !t.isUpper():
		t = away
	}
	// Without signs, the numbers below the limit are a range with others on both sides.
	outside, setUp := t.opposite(), 0
	if t.circle != nil {
		setUp = circleOverhead
	}
	before, within := while(outside, outside.share/2), while(t, t.share)
	if c.passesOnce(t.bound) {
		return c.newPlan(atCrossing, setUp, before, within, last(outside, outside.share/2))
	}
	return c.newPlan(atCrossing, setUp, before, within, while(outside, outside.share/2), rest)
}

// reachedTogether returns those of the tests, one for each condition, that are
// still reached when all have their outcomes, and the verdict.
func (c *candidate) reachedTogether(tests []linearTest) (reached []linearTest, v verdict) {
	v = c.verdictOf(tests...)
	c.specialize(v)
	for _, t := range tests {
		same := func(other linearTest) bool { return c.tests[other.index].cond == c.tests[t.index].cond }
		if v[t.index] == t.outcome && !slices.ContainsFunc(reached, same) {
			reached = append(reached, t)
		}
	}
	return reached, c.verdictOf(reached...)
}

// windowPlan gives a copy to the trips on which all tests go their usual way.
// Those before and after them keep the tests.
func (c *candidate) windowPlan(tests []linearTest) *plan {
	tests = slices.DeleteFunc(slices.Clone(tests), func(t linearTest) bool { return t.share < usually || t.circle != nil })
	tests, v := c.reachedTogether(tests)
	if !slices.ContainsFunc(tests, func(t linearTest) bool { return t.step != 0 }) {
		return nil
	}
	window := piece{verdict: v, trips: c.trips(c.loop)}
	before := piece{verdict: c.undecided(), leftover: true}
	for _, t := range tests {
		window.while, window.trips = append(window.while, t.bound), window.trips*t.share
		if c.mayComeToHold(t.bound) {
			before.until = append(before.until, t.bound)
		}
	}
	after := piece{verdict: c.undecided(), leftover: true, trips: c.trips(c.loop) - window.trips}
	if before.until == nil {
		return c.newPlan(aroundWindow, 0, window, after)
	}
	after.trips /= 2
	before.trips = after.trips
	return c.newPlan(aroundWindow, 0, before, window, after)
}

// mayComeToHold reports whether b may fail on the first trips, and hold later.
func (c *candidate) mayComeToHold(b bound) bool {
	switch {
	case b.step == 0 || b.closing() && b.cond.IsSigned():
		return false
	case b.closing() && b.isUpper(): // it may start just below 0
		return !c.rangeOf(b.start.Offset(b.below)).NonNegative()
	}
	return !c.induction.Holds(c.loop, b.cond, b.start.Offset(b.below), b.limit) ||
		!c.induction.Holds(c.loop, b.cond, b.start.Offset(b.above), b.limit)
}

// versionPlan runs a copy of the whole loop if all tests go their usual way on all its trips.
func (c *candidate) versionPlan(tests []linearTest) *plan {
	var whole []linearTest
	for _, t := range tests {
		swept := *t.line
		if t.wholeShare >= usually*usually && t.circle == nil && swept.widen(t.step, c.induction.Trips(c.loop).Max) {
			swept.step, t.line = 0, &swept
			whole = append(whole, t)
		}
	}
	whole, v := c.reachedTogether(whole)
	if !slices.ContainsFunc(whole, func(t linearTest) bool { return t.sweeps() }) {
		return nil
	}
	version := piece{verdict: v, trips: c.trips(c.loop)}
	for _, t := range whole {
		version.while, version.trips = append(version.while, t.bound), version.trips*t.wholeShare
	}
	return c.newPlan(inVersions, 0, version, piece{verdict: c.undecided(), leftover: true, trips: c.trips(c.loop) - version.trips})
}
