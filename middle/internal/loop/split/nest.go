package split

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	nestFuel     = 24000 // operations on intervals, for one nest in the first round; each later one gets half as many
	guessedTrips = 32
	outerMargin  = 1.15 // estimates are rough, and an outer loop can still be split in a later round
)

// A survey holds the analyses of one round. The dear ones are made on demand.
type survey struct {
	*splitter
	f         *ir.Func
	loops     *ir.Loops
	induction *induction.Analysis

	knownRanges *ranges.Analysis
	frequencies *frequency.Frequencies
	memo        []remembered // by value ID, for evaluators
	epoch       int
}

func newSurvey(s *splitter, f *ir.Func) *survey {
	loops := edit.CanonicalLoops(f)
	return &survey{splitter: s, f: f, loops: loops, induction: induction.New(f)}
}

func (v *survey) ranges() *ranges.Analysis {
	if v.knownRanges == nil {
		v.knownRanges = ranges.New(v.f)
	}
	return v.knownRanges
}

// latchExit returns the counted test at the end of l, or nil.
func (v *survey) latchExit(l *ir.Loop) *induction.Exit {
	exits := v.induction.Trips(l).Exits
	for i := range exits {
		if exits[i].From == l.Latch() {
			return &exits[i]
		}
	}
	return nil
}

// trips returns how often the header of l is expected to run for each entry.
func (v *survey) trips(l *ir.Loop) float64 {
	most := float64(v.induction.Trips(l).Max) + 1
	if e := v.latchExit(l); e != nil {
		if _, ok := e.Constant(); ok {
			return most
		}
	}
	if noted := v.notes[l.Header].trips; noted > 0 {
		return min(most, noted)
	}
	return min(most, guessedTrips)
}

// perTrip returns how often b runs on one trip of l, which contains it.
func (v *survey) perTrip(l *ir.Loop, b *ir.Block) float64 {
	if v.frequencies == nil {
		v.frequencies = frequency.Estimate(v.f)
	}
	const never = 1e-9
	inner := v.loops.Of(b)
	share := min(1, v.frequencies.Of(b)/max(v.frequencies.Of(inner.Header), never))
	if inner == l {
		return share
	}
	return share * v.trips(inner) * v.perTrip(l, inner.Preheader())
}

// A nest is an outermost loop whose plans are being weighed.
type nest struct {
	*survey
	root     *ir.Loop
	fuel     int
	price    float64 // of an instruction, in cycles; 0 until it is needed
	refusals []refusal
}

type refusal struct {
	pos ir.Pos
	why string
}

// entries returns how often l is entered for each entry of the nest.
func (n *nest) entries(l *ir.Loop) float64 {
	if l == n.root {
		return 1
	}
	return n.trips(n.root) * n.perTrip(n.root, l.Preheader())
}

func (n *nest) instructionPrice() float64 {
	const least = 0.1
	if n.price == 0 {
		cycles := 0.0
		for _, b := range n.root.Blocks {
			weight := n.perTrip(n.root, b)
			for v := range b.Values() {
				cycles += weight * float64(n.Cost.Of(v))
			}
		}
		n.price = max(least, n.share*cycles*n.trips(n.root))
	}
	return n.price
}

// best returns the plans for l or the loops inside it that are worth most.
func (n *nest) best(l *ir.Loop) (plans []*plan, worth float64) {
	if n.notes[l.Header].settled {
		return nil, 0
	}
	for _, child := range l.Children {
		inner, w := n.best(child)
		plans, worth = append(plans, inner...), worth+w
	}
	c := n.examine(l)
	if c == nil {
		return plans, worth
	}
	static, dynamic := c.staticPlan(), c.dynamicPlan()
	own := max(static.value(), dynamic.value())
	switch {
	case own <= worth*outerMargin:
		return plans, worth
	case static.value() == own,
		// Constant bounds serve later passes, and what the other plan adds can follow.
		static != nil && (!static.overlaps(dynamic) || dynamic.cutsAtConstants()):
		return []*plan{static}, own
	}
	return []*plan{dynamic}, own
}

func (n *nest) decline(pos ir.Pos, format string, args ...any) {
	if n.Report != nil {
		n.refusals = append(n.refusals, refusal{pos, fmt.Sprintf(format, args...)})
	}
}

// explain gives the first reason that was found for keeping each test.
func (n *nest) explain() {
	for _, r := range n.refusals {
		if !n.missed[r.pos] {
			n.missed[r.pos] = true
			n.Missed(r.pos, "loop not split at this condition: %s", r.why)
		}
	}
}
