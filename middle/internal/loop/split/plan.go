package split

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/ir"
)

// A plan divides the trips of a loop. Its last piece takes those that are left.
type plan struct {
	*candidate
	kind   kind
	pieces []piece
	growth int     // in instructions
	worth  float64 // in cycles, for each entry of the nest

	entry // set by prepare
}

type kind uint8

const (
	atConstants kind = iota
	atCrossing       // of one condition
	aroundWindow
	inVersions
)

// A piece is a run of trips. At most one of count, while and until is set.
type piece struct {
	verdict verdict
	trips   float64 // as expected for each entry of the loop
	// leftover says that it keeps the tests which others have lost, for few of the trips.
	leftover bool
	stretch  stretch

	count uint64
	while []bound // it lasts as long as all of them hold
	until []bound // it lasts until each of them has held
}

// value returns the worth of p, which may be nil.
func (p *plan) value() float64 {
	const versionBonus = 1.3 // a version keeps the bounds of its loops, which later passes turn to profit
	if p == nil {
		return 0
	} else if p.kind == inVersions {
		return p.worth * versionBonus
	}
	return p.worth
}

// The instructions, and roughly the cycles, that it takes to enter a piece.
const (
	pieceOverhead = 2
	checkOverhead = 3 // for each bound
	reachOverhead = 3 // for each that moves
)

// appraise returns the worth of one piece, before the original loop is taken off.
func (c *candidate) appraise(p piece) (worth float64, instructions int) {
	saved, instructions := c.specialize(p.verdict)
	overhead := pieceOverhead
	for _, b := range slices.Concat(p.while, p.until) {
		if overhead += checkOverhead; b.step != 0 {
			overhead += reachOverhead
		}
	}
	instructions += overhead
	return c.entries(c.loop)*(saved*p.trips-float64(overhead)) - c.instructionPrice()*float64(instructions), instructions
}

// newPlan appraises pieces, which take setUp more cycles before them.
func (c *candidate) newPlan(k kind, setUp int, pieces ...piece) *plan {
	p := &plan{candidate: c, kind: k, pieces: pieces, growth: -c.size - pieceOverhead}
	p.worth = c.instructionPrice()*float64(c.size+pieceOverhead) + c.entries(c.loop)*float64(pieceOverhead-setUp)
	for _, piece := range pieces {
		worth, instructions := c.appraise(piece)
		p.worth, p.growth = p.worth+worth, p.growth+instructions
	}
	return p
}

// accept returns p if it pays, and otherwise nil.
func (p *plan) accept() *plan {
	switch {
	case len(p.decided()) == 0:
	case p.growth > p.perLoop:
		p.decline(p.pos(), "the copies would add %d instructions", p.growth)
	case p.worth <= 0:
		p.decline(p.pos(), "it would save too little for the %d instructions that it adds", p.growth)
	default:
		return p
	}
	return nil
}

// decided returns the tests that some piece loses.
func (p *plan) decided() (tests []*test) {
	for i, t := range p.tests {
		if slices.ContainsFunc(p.pieces, func(piece piece) bool { return piece.verdict[i] != 0 && piece.verdict[i] != interval.Unknown }) {
			tests = append(tests, t)
		}
	}
	return tests
}

// overlaps reports whether two plans for a loop decide a common test.
func (p *plan) overlaps(q *plan) bool {
	theirs := q.decided()
	return slices.ContainsFunc(p.decided(), func(t *test) bool { return slices.Contains(theirs, t) })
}

// cutsAtConstants reports whether p would compute split points that never change.
func (p *plan) cutsAtConstants() bool {
	varying := func(b bound) bool {
		return b.step != 0 && (b.circle != nil || !b.start.IsConst() || !b.limit.IsConst())
	}
	return p.kind != inVersions && !slices.ContainsFunc(p.pieces, func(piece piece) bool { return slices.ContainsFunc(piece.while, varying) })
}

// pos returns the place of the first condition that p decides, if possible one that varies.
func (p *plan) pos() ir.Pos {
	tests := p.decided()
	t := tests[max(slices.IndexFunc(tests, p.varies), 0)]
	if t.site.Op == ir.Switch {
		return t.site.Pos
	}
	return t.cond.Pos
}

func (p *plan) describe() string {
	what := "this condition"
	if others := len(p.decided()) - 1; others > 0 {
		what += fmt.Sprintf(" and %d more", others)
	}
	loop := fmt.Sprintf("the loop on line %d", p.exit.From.Terminator().Pos.Line)
	switch {
	case len(p.pieces) == 1:
		return fmt.Sprintf("intervals decide %s on every trip of %s", what, loop)
	case p.kind == atConstants:
		return fmt.Sprintf("split %s into %d parts, to decide %s", loop, len(p.pieces), what)
	case p.kind == atCrossing:
		return fmt.Sprintf("split %s into %d parts, at points found at run time, to decide %s", loop, len(p.pieces), what)
	case p.kind == aroundWindow:
		return fmt.Sprintf("split the borders off %s at run time, to decide %s for the trips between them", loop, what)
	}
	return fmt.Sprintf("one test before %s chooses a copy without %s", loop, what)
}
