package split

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/interval"
)

const (
	maxRuns  = 24   // of one test
	testFuel = 4000 // boxes, for one test
)

// A segment is a piece with constant ends, while its neighbours are being weighed.
type segment struct {
	piece
	span  interval.Span
	worth float64
	size  int
}

// staticPlan cuts the trips wherever intervals show that an outcome changes, and
// then merges the neighbours that are not worth a copy each.
func (c *candidate) staticPlan() *plan {
	runs := make([][]interval.Run, len(c.tests))
	all := interval.Span{Hi: c.induction.Trips(c.loop).Max}
	ends := []uint64{all.Hi}
	for i, t := range c.tests {
		runs[i] = c.runsOf(t, all)
		for _, r := range runs[i] {
			ends = append(ends, r.Hi)
		}
	}
	slices.Sort(ends)
	var segments []segment
	from := uint64(0)
	for _, end := range slices.Compact(ends) {
		v := make(verdict, len(c.tests))
		for i := range runs {
			if runs[i][0].Hi < end {
				runs[i] = runs[i][1:]
			}
			v[i] = runs[i][0].Outcomes
		}
		segments, from = append(segments, c.newSegment(interval.Span{Lo: from, Hi: end}, v)), end+1
	}
	var pieces []piece
	for _, s := range c.merge(segments) {
		pieces = append(pieces, s.piece)
	}
	pieces[len(pieces)-1].count = 0
	return c.newPlan(atConstants, 0, pieces...).accept()
}

func (c *candidate) runsOf(t *test, all interval.Span) []interval.Run {
	e := c.newEvaluator(t)
	search := interval.Search{Test: e.outcomes, Fuel: testFuel}
	if !e.moves {
		return []interval.Run{{Span: all, Outcomes: e.outcomes(e.space)}}
	}
	runs, ok := search.Divide(e.space, maxRuns)
	if !ok {
		c.decline(t.cond.Pos, "its outcome changes more than %d times", maxRuns-1)
		return []interval.Run{{Span: all, Outcomes: interval.Unknown}}
	}
	if search.Fuel <= 0 || c.fuel <= 0 {
		c.decline(t.cond.Pos, "the search for its intervals took too long")
	}
	return runs
}

func (c *candidate) newSegment(span interval.Span, v verdict) segment {
	expected := c.trips(c.loop)
	s := segment{span: span, piece: piece{verdict: v, count: span.Hi - span.Lo + 1}}
	s.trips = max(0, min(float64(span.Hi)+1, expected)-float64(span.Lo))
	s.worth, s.size = c.appraise(s.piece)
	return s
}

func (c *candidate) joined(a, b segment) segment {
	v := slices.Clone(a.verdict)
	for i, outcomes := range b.verdict {
		v[i] |= outcomes
	}
	return c.newSegment(interval.Span{Lo: a.span.Lo, Hi: b.span.Hi}, v)
}

// merge joins the neighbours that lose least by it, one pair after another, and
// returns the best of the divisions on the way that is small enough.
func (c *candidate) merge(segments []segment) (best []segment) {
	var pairs []segment
	for i := range len(segments) - 1 {
		pairs = append(pairs, c.joined(segments[i], segments[i+1]))
	}
	var bestWorth float64
	for {
		worth, growth := 0.0, -c.size-pieceOverhead
		for _, s := range segments {
			worth, growth = worth+s.worth, growth+s.size
		}
		if growth <= min(c.perLoop, c.budget) && (best == nil || worth >= bestWorth) {
			best, bestWorth = slices.Clone(segments), worth
		}
		if len(pairs) == 0 {
			return best
		}
		gain := func(i int) float64 { return pairs[i].worth - segments[i].worth - segments[i+1].worth }
		at := 0
		for i := range pairs {
			if gain(i) > gain(at) {
				at = i
			}
		}
		segments = slices.Replace(segments, at, at+2, pairs[at])
		pairs = slices.Delete(pairs, at, at+1)
		for i := max(at-1, 0); i < min(at+1, len(pairs)); i++ {
			pairs[i] = c.joined(segments[i], segments[i+1])
		}
	}
}
