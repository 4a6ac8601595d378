package induction

import "github.com/hoistcc/hoist/middle/ir"

// Simulate counts the trips of a loop that a variable such as a shifting mask ends,
// by running its arithmetic from constants. It returns an exit that has only its
// Count, which is less than most, and the phis that decide it; or nil.
func (a *Analysis) Simulate(l *ir.Loop, most uint64) (*Exit, []*ir.Value) {
	for _, exit := range l.Exits() {
		branch := exit.From.Terminator()
		if branch.Op != ir.Branch || a.loops.Of(exit.From) != l || !a.dom.Dominates(exit.From, l.Latch()) {
			continue
		}
		s := simulation{loop: l, scratch: (&ir.Module{Model: l.Header.Func.Module.Model}).NewFunc(&ir.Symbol{}, &ir.Signature{})}
		for trip := range most {
			s.trips = append(s.trips, map[*ir.Value]*ir.Value{})
			test := s.value(branch.Args[0], int(trip))
			if test == nil {
				break
			}
			if branch.SuccFor(test.Int) == exit.Succ {
				return &Exit{Exit: exit, Count: Count{Distance: Constant(ir.I32, int64(trip)), Divisor: 1, Max: trip}}, s.phis
			}
		}
	}
	return nil, nil
}

type simulation struct {
	loop    *ir.Loop
	scratch *ir.Func                  // owns the constants that folding makes
	trips   []map[*ir.Value]*ir.Value // the constants found, and nil for other values
	phis    []*ir.Value
}

// value returns the integer that v is on a trip, or nil.
func (s *simulation) value(v *ir.Value, trip int) *ir.Value {
	if v.Op == ir.Const {
		return v
	}
	known, seen := s.trips[trip][v]
	if !seen && v.Type.IsInt() && !s.loop.Invariant(v) {
		known = s.compute(v, trip)
		s.trips[trip][v] = known
	}
	return known
}

func (s *simulation) compute(v *ir.Value, trip int) *ir.Value {
	switch isCarried := v.Op == ir.Phi && v.Block == s.loop.Header; {
	case isCarried && trip == 0:
		s.phis = append(s.phis, v)
		return s.value(v.Args[s.loop.EntryIndex()], trip)
	case isCarried:
		return s.value(v.Args[s.loop.LatchIndex()], trip-1)
	case v.Op == ir.Phi || !v.CanSpeculate():
		return nil
	}
	args := make([]*ir.Value, len(v.Args))
	for i, arg := range v.Args {
		if args[i] = s.value(arg, trip); args[i] == nil {
			return nil
		}
	}
	if folded := s.scratch.Fold(v.Op, v.Type, v.Attrs, args...); folded != nil && folded.Op == ir.Const {
		return folded
	}
	return nil
}
