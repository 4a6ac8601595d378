package ranges

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxSweeps       = 16 // after these, whatever passes round a loop is unknown
	narrowingSweeps = 2
	// A phi that has grown so often no longer stops at the constants that it is compared with.
	patientGrowths = 3
)

// A solver finds the range of each value where it is computed.
type solver struct {
	*Analysis
	bits    *bits.Analysis
	growths []uint8 // by value ID
	values  []*ir.Value

	clock           int32
	computed, grown []int32 // by value ID: the clock when that last happened
}

func (s *solver) solve(f *ir.Func) {
	s.computed, s.grown = make([]int32, f.NumValues()), make([]int32, f.NumValues())
	for _, v := range slices.Concat(f.Params, f.Leaves()) {
		if isTracked(v) {
			s.ranges[v.ID] = s.compute(v)
		}
	}
	for _, b := range s.dom.Order {
		for v := range b.Values() {
			if isTracked(v) {
				s.values = append(s.values, v)
			}
		}
	}
	if s.grow(); len(f.Loops().All) == 0 && !f.Loops().Irreducible {
		return
	}
	for sweeps := 1; s.grow(); sweeps++ {
		if sweeps == maxSweeps {
			for _, v := range s.values {
				s.ranges[v.ID] = Full(bits.Width(v))
			}
			break
		}
	}
	for range narrowingSweeps {
		for _, v := range s.values {
			s.ranges[v.ID] = s.ranges[v.ID].Meet(s.compute(v))
		}
	}
}

// grow makes one sweep, and reports whether another is needed.
func (s *solver) grow() (changed bool) {
	for _, v := range s.values {
		old := s.ranges[v.ID]
		if !old.IsEmpty() && old == Full(old.Width) || s.isCurrent(v) {
			continue
		}
		s.clock++
		s.computed[v.ID] = s.clock
		r := old.Join(s.compute(v))
		if r == old {
			continue
		}
		if v.Op == ir.Phi && !old.IsEmpty() && s.dom.ClosesCycle(v.Block) {
			r = s.widen(v, old, r)
		}
		s.ranges[v.ID], s.grown[v.ID], changed = r, s.clock, true
	}
	return changed
}

// isCurrent reports whether nothing that v depends on has grown since v was computed.
func (s *solver) isCurrent(v *ir.Value) bool {
	since := s.computed[v.ID]
	return since > 0 && v.Op != ir.Select &&
		!slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return s.related[arg.ID] || s.grown[arg.ID] >= since })
}

func (s *solver) compute(v *ir.Value) (r Range) {
	here := place{v.Block, wholeBlock}
	switch {
	case v.Op == ir.Phi:
		for i, arg := range v.Args {
			r = r.Join(s.tested(arg, incoming(v, i)))
		}
	case v.Op == ir.Select:
		r = s.chosen(v, 1, here).Join(s.chosen(v, 2, here))
	default:
		r = Apply(v, func(arg *ir.Value) Range { return s.tested(arg, here) })
	}
	if v.Type == ir.Ptr {
		return r
	}
	k := s.bits.Of(v)
	return r.Meet(Range{k.Min(), k.Max(), k.UMin(), k.UMax(), int(k.Width)})
}

// chosen returns the range of argument i of a select, if that is its result.
func (s *solver) chosen(v *ir.Value, i int, at place) Range {
	c, x := v.Args[0], v.Args[i]
	r, cond := s.tested(x, at), c.Cond
	if i == 2 {
		cond = cond.Negated()
	}
	switch {
	case c.Op == ir.Cmp && c.Args[0] == x:
		return r.Given(cond, s.tested(c.Args[1], at))
	case c.Op == ir.Cmp && c.Args[1] == x:
		return r.Given(cond.Swapped(), s.tested(c.Args[0], at))
	}
	return r
}

// widen moves the bounds of a phi that have grown from old to r much further.
func (s *solver) widen(phi *ir.Value, old, r Range) Range {
	wide, stops := Full(r.Width), []int64{0}
	if s.growths[phi.ID]++; s.growths[phi.ID] <= patientGrowths {
		stops = s.stops(stops, phi)
		for _, arg := range phi.Args {
			stops = s.stops(stops, arg)
			if arg.Op == ir.Phi && len(arg.Args) <= maxFacts { // a counter that is reset at its limit
				for _, stepped := range arg.Args {
					stops = s.stops(stops, stepped)
				}
			}
		}
	}
	if r.Min == old.Min {
		wide.Min = r.Min
	}
	if r.Max == old.Max {
		wide.Max = r.Max
	}
	for _, n := range stops {
		if n <= r.Min {
			wide.Min = max(wide.Min, n)
		}
		if n >= r.Max {
			wide.Max = min(wide.Max, n)
		}
	}
	return wide.tidy()
}

// stops appends the numbers next to those that v is tested to differ from. No
// narrowing could find such a bound again once it has been passed.
func (s *solver) stops(stops []int64, v *ir.Value) []int64 {
	facts := s.facts[v.ID]
	for _, f := range facts[:min(len(facts), maxFacts)] {
		switch {
		case f.other == nil && f.within.Lo == 1:
			stops = append(stops, 1, -1)
		case f.other != nil && f.cond == ir.Ne && f.other.Op == ir.Const:
			stops = append(stops, f.other.Int-1, f.other.Int, f.other.Int+1)
		}
	}
	return stops
}
