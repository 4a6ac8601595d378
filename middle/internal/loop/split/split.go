// Package split divides the trips of a loop into pieces in which its conditions
// always go the same way, and gives each piece a copy of the loop without them:
//
//	for (i = 0; i < n; i++)          for (i = 0; i < min(k, n); i++) A;
//	    if (i < k) A; else B;   =>   for (; i < n; i++) B;
//
// After Ghodrat, Givargis and Nicolau, "Control Flow Optimization in Loops using
// Interval Analysis", interval arithmetic finds the pieces whose ends are
// constants (static.go). Other ends are computed just before the loop, and so
// anew on each trip of the loops around it (dynamic.go). A piece may hold inner
// loops, and is examined again in the next round: that cuts a nest into boxes.
//
// Legality: the pieces run in the original order, so no dependence is disturbed.
// A test is dropped only where intervals decide it for every trip of the piece,
// or where the piece's length is computed, in wrapping arithmetic, as a number
// of trips for which the outcome stays what it was just seen to be.
//
// Profitability: each added instruction has a price, a share of the cycles of
// the whole nest. A plan is worth the cycles of the tests that it removes, less
// those of entering its pieces, less the price of its copies. A loop is split if
// that is more than the plans for the loops inside it are worth together.
package split

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass expects rotated loops, whose invariants have been hoisted.
var Pass = pass.Def{Name: "split", Run: run}

const maxRounds = 6

// limits says how much code may be added.
type limits struct {
	perLoop     int     // instructions, by one plan
	perFunction int     // instructions, besides half the function's own
	share       float64 // of a nest's cycles, which one instruction must save
}

func limitsFor(goal pass.Goal) limits {
	switch goal {
	case pass.Size:
		return limits{}
	case pass.MaxSpeed:
		return limits{perLoop: 400, perFunction: 800, share: 0.0002}
	}
	return limits{perLoop: 200, perFunction: 300, share: 0.0008}
}

// A splitter holds what lasts from one round to the next.
type splitter struct {
	*pass.Context
	limits
	budget int                // the instructions that may still be added
	notes  map[*ir.Block]note // by the headers of loops
	glue   map[*ir.Block]bool // the blocks that lead from piece to piece, whose tests are our own
	missed map[ir.Pos]bool    // the tests that have had their remark
}

// A note is what earlier rounds have learnt about a loop.
type note struct {
	trips   float64 // the expected number, if the loop is a piece
	settled bool    // nothing in it is worth another look
	stretch stretch // zero unless the loop is a piece
}

func run(c *pass.Context, f *ir.Func) {
	if loops := f.Loops(); len(loops.All) == 0 || loops.Irreducible || f.CallsReturnsTwice() {
		return
	}
	s := &splitter{Context: c, limits: limitsFor(c.Goal), notes: map[*ir.Block]note{}, glue: map[*ir.Block]bool{}, missed: map[ir.Pos]bool{}}
	if s.perFunction > 0 {
		s.budget = s.perFunction + size.OfBlocks(c.Cost, f.Blocks...)/2
	}
	for round := range maxRounds {
		plans := s.choose(newSurvey(s, f), nestFuel>>round)
		if len(plans) == 0 {
			return
		}
		s.rewrite(f, plans)
	}
}

// choose returns plans for loops of which none is inside another.
func (s *splitter) choose(v *survey, fuel int) (chosen []*plan) {
	for _, l := range v.loops.All {
		if l.Parent != nil || s.notes[l.Header].settled {
			continue
		}
		n := &nest{survey: v, root: l, fuel: fuel}
		plans, _ := n.best(l)
		before := len(chosen)
		for _, p := range plans {
			if p.growth > s.budget {
				n.decline(p.pos(), "the function may not grow by another %d instructions", p.growth)
			} else if s.Step() {
				s.budget -= max(p.growth, 0)
				p.locate()
				s.Divided(p.pos(), p.picture, "%s", p.describe())
				p.prepare()
				chosen = append(chosen, p)
			}
		}
		if len(chosen) == before {
			s.notes[l.Header] = note{settled: true}
			n.explain()
		}
	}
	return chosen
}

func (s *splitter) rewrite(f *ir.Func, plans []*plan) {
	var clones []*edit.Clone
	var made []madePiece
	old := len(f.Blocks)
	for _, p := range plans {
		made = append(made, p.build()...)
	}
	for _, b := range f.Blocks[old:] {
		s.glue[b] = true
	}
	for _, m := range made {
		if m.clone != nil {
			clones = append(clones, m.clone)
		}
	}
	edit.Repair(f, clones...)
	for _, m := range made {
		s.inherit(m)
		m.dropTests()
	}
	sweep(f)
}

// inherit gives the loops of a piece their notes. The original comes after its copies.
func (s *splitter) inherit(m madePiece) {
	for _, b := range m.loop.Blocks {
		s.glue[m.block(b)] = s.glue[b]
		if n, ok := s.notes[b]; ok {
			s.notes[m.block(b)] = n
		}
	}
	s.notes[m.block(m.loop.Header)] = note{m.trips, m.leftover, m.stretch}
}

// sweep removes what the decisions have left behind, for the next round to see the rest.
func sweep(f *ir.Func) {
	for _, b := range f.Blocks {
		if t := b.Terminator(); t.Op == ir.Branch && t.Args[0].Op == ir.Const {
			b.JumpOnly(t.SuccFor(t.Args[0].Int))
		}
	}
	f.RemoveUnreachable()
	for _, b := range f.Blocks {
		for v := range b.Values() {
			if v.Op == ir.Phi && len(v.Args) == 1 {
				v.Replace(v.Args[0])
			} else if folded := f.Fold(v.Op, v.Type, v.Attrs, v.Args...); folded != nil {
				v.Replace(folded)
			}
		}
	}
	for v := range f.Values() {
		v.RemoveIfDead()
	}
}
