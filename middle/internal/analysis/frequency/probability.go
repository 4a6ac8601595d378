package frequency

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// The odds of an edge against a sibling of which nothing is known.
const (
	coldOdds     = 1.0 / 1000
	equalOdds    = 0.5
	nullOdds     = 0.3
	negativeOdds = 0.4
	skipLoopOdds = 0.1

	guessedTrips = 10
)

type guesser struct {
	loops *ir.Loops
	cold  []bool           // by block ID
	exits map[*ir.Loop]int // how many blocks have a likely way out
}

// probabilities returns, by block ID, the chance of each successor of the
// blocks that have several.
func probabilities(f *ir.Func) [][]float64 {
	order := f.Dominators().Order
	g := guesser{f.Loops(), coldBlocks(f, order), map[*ir.Loop]int{}}
	for _, b := range order {
		l := g.loops.Of(b)
		if l != nil && slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return !l.Contains(e.Block) && !g.cold[e.Block.ID] }) {
			g.exits[l]++
		}
	}
	chances := make([][]float64, f.NumBlocks())
	for _, b := range order {
		if len(b.Succs) > 1 {
			chances[b.ID] = normalized(g.odds(b))
		}
	}
	return chances
}

func normalized(odds []float64) []float64 {
	total := 0.0
	for _, x := range odds {
		total += x
	}
	for i := range odds {
		odds[i] /= total
	}
	return odds
}

// coldBlocks finds the blocks that call a cold function, and those from which
// every path does so or stops the program.
func coldBlocks(f *ir.Func, order []*ir.Block) []bool {
	cold := make([]bool, f.NumBlocks())
	for _, b := range slices.Backward(order) {
		warm := b.Terminator().Op == ir.Return || slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return !cold[e.Block.ID] })
		for v := range b.Values() {
			warm = warm && !v.Calls(ir.Cold)
		}
		cold[b.ID] = !warm
	}
	return cold
}

// isCounted reports whether the edges of b hold the result of counting iterations.
func isCounted(b *ir.Block) bool {
	return slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return e.Share > 0 })
}

func (g *guesser) odds(b *ir.Block) []float64 {
	odds := make([]float64, len(b.Succs))
	if isCounted(b) {
		for i, e := range b.Succs {
			odds[i] = e.Share
		}
		return odds
	}
	if slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return e.Weight > 0 }) {
		for i, e := range b.Succs {
			odds[i] = e.Weight
		}
		return odds
	}
	l, staying := g.loops.Of(b), 0
	for i, e := range b.Succs {
		odds[i] = 1
		if l == nil || l.Contains(e.Block) {
			staying++
		}
	}
	for i, e := range b.Succs {
		switch {
		case l != nil && !l.Contains(e.Block):
			odds[i] = g.exitOdds(l, b, e.Block) * float64(max(staying, 1))
		case g.cold[e.Block.ID]:
			odds[i] = coldOdds
		}
	}
	if t := b.Terminator(); t.Op == ir.Branch && odds[0] == odds[1] {
		odds[0] = g.branchOdds(t)
	}
	return odds
}

// exitOdds shares the guessed trip count among the exits of l.
func (g *guesser) exitOdds(l *ir.Loop, from, to *ir.Block) float64 {
	if trips := constantTrips(l, from); trips > 0 {
		return 1 / max(trips-1, 0.5)
	}
	// A loop whose only ways out stop the program still takes one of them.
	if g.cold[to.ID] && g.exits[l] > 0 {
		return coldOdds
	}
	return 1 / float64(guessedTrips*max(g.exits[l], 1)-1)
}

// branchOdds returns the odds of the first successor of a branch.
func (g *guesser) branchOdds(branch *ir.Value) float64 {
	b := branch.Block
	switch first, second := g.entersLoop(b, 0), g.entersLoop(b, 1); {
	case first && !second:
		return 1 / skipLoopOdds
	case second && !first:
		return skipLoopOdds
	}
	test := branch.Args[0]
	if test.Op != ir.Cmp && test.Op != ir.FCmp {
		return 1
	}
	x, y, odds := test.Args[0], test.Args[1], 1.0
	switch c := test.Cond; {
	case (c == ir.Eq || c == ir.Ne) && x.Type == ir.Ptr:
		odds = nullOdds
	case (c == ir.Eq || c == ir.Ne) && !y.IsConst(0): // a flag is as often clear as set
		odds = equalOdds
	case c.IsSigned() && (y.IsConst(0) || y.IsConst(1) && c <= ir.Ge || y.IsConst(-1) && c >= ir.Gt):
		odds = negativeOdds
	}
	if test.Cond == ir.Ne || test.Cond == ir.Gt || test.Cond == ir.Ge {
		return 1 / odds
	}
	return odds
}

// entersLoop reports whether edge i of b is the guard's way into a rotated loop.
func (g *guesser) entersLoop(b *ir.Block, i int) bool {
	to := b.Succs[i].Block
	if len(to.Succs) == 1 && len(to.Preds) == 1 {
		to = to.Succs[0].Block
	}
	l := match.LoopAt(to)
	return l != nil && !l.Contains(b)
}

// constantTrips returns roughly how often b runs if it compares a counter of l,
// which has a constant start and step, with a constant; otherwise 0.
func constantTrips(l *ir.Loop, b *ir.Block) float64 {
	t := b.Terminator()
	if t.Op != ir.Branch || len(l.Header.Preds) != 2 || l.LatchIndex() < 0 {
		return 0
	}
	counter, limit := t.Args[0], (*ir.Value)(nil)
	if counter.Op == ir.Cmp {
		counter, limit = counter.Args[0], counter.Args[1]
	}
	phi, ahead := displacement(counter)
	if phi.Op != ir.Phi || phi.Block != l.Header {
		return 0
	}
	base, step := displacement(phi.Args[l.LatchIndex()])
	origin, start := displacement(phi.Args[1-l.LatchIndex()])
	limitOrigin, end := (*ir.Value)(nil), int64(0)
	if limit != nil {
		limitOrigin, end = displacement(limit)
	}
	if base != phi || step == 0 || origin != limitOrigin && (origin.Op != ir.Const || limit != nil && limitOrigin.Op != ir.Const) {
		return 0
	}
	trips := math.Ceil((float64(end)-float64(start)-float64(ahead))/float64(step)) + 1
	return min(max(trips, 0), maxTrips)
}

// displacement splits v into a value and a constant added to it. A constant is its own offset.
func displacement(v *ir.Value) (base *ir.Value, offset int64) {
	if v.Op == ir.Const {
		return v, v.Int
	}
	return match.Increment(v)
}
