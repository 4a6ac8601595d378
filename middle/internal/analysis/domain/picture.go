package domain

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxCells bounds the trips of one loop at which a picture looks.
const maxCells = 48

// Picture shows the trips on which a computation ran in the blocks before, and
// those on which it runs in the block after. Its axes are the innermost loop of
// the first block and one loop around that. It is nil if that block is in no loop of the nest.
func (n *Nest) Picture(before []*ir.Block, after *ir.Block) *pass.Space {
	loops := after.Func.Loops()
	inner := n.loops[loops.Of(before[0])]
	if inner == nil {
		return nil
	}
	axes := []*loop{inner}
	if home := n.loops[loops.Of(after)]; home != nil && home != inner && home.Contains(before[0]) {
		axes = []*loop{home, inner}
	} else if parent := n.loops[inner.Parent]; parent != nil {
		axes = []*loop{parent, inner}
	}
	space := &pass.Space{Nest: n.Root.Latch().Terminator().Pos}
	for _, l := range axes {
		trips := n.sampledTrips(l)
		space.Axes = append(space.Axes, pass.Axis{Pos: l.Latch().Terminator().Pos, Trips: trips, Exact: !n.Symbolic(), Cut: true})
	}
	space.Parts = slices.Concat(
		n.parts(space.Axes, axes, before, pass.Part{Text: "it was computed on these trips"}),
		n.parts(space.Axes, axes, []*ir.Block{after}, pass.Part{Text: "it is now computed on, or just before, these trips", Costly: true}))
	return space
}

// sampledTrips returns the most trips that l makes with the parameters of the short sample.
func (n *Nest) sampledTrips(l *loop) int64 {
	if !n.Symbolic() {
		if l.exitFrom(l.Latch()) == nil { // the last run of the header only leaves
			return max(n.variables[l.counter].hi, 1)
		}
		return n.variables[l.counter].hi + 1
	}
	trips := int64(1)
	for trips < maxCells && n.runsAt(l.Latch(), []*loop{l}, []int64{trips}) {
		trips++
	}
	return trips
}

// parts returns, row by row, the runs of cells in which any of the blocks runs.
func (n *Nest) parts(axes []pass.Axis, loops []*loop, blocks []*ir.Block, like pass.Part) (parts []pass.Part) {
	last := len(axes) - 1
	rows := []int64{0, 1}
	if last > 0 {
		rows = cellEnds(axes[0].Trips)
	}
	columns := cellEnds(axes[last].Trips)
	for r, row := range rows[:len(rows)-1] {
		open := false
		for c, column := range columns[:len(columns)-1] {
			from, to := []int64{row, column}[1-last:], []int64{rows[r+1], columns[c+1]}[1-last:]
			runs := slices.ContainsFunc(blocks, func(b *ir.Block) bool { return n.runsAt(b, loops, from) })
			if runs && open {
				parts[len(parts)-1].To = to
			} else if runs {
				like.From, like.To = from, to
				parts = append(parts, like)
			}
			open = runs
		}
	}
	return parts
}

func cellEnds(trips int64) (ends []int64) {
	cells := min(trips, maxCells)
	for i := range cells + 1 {
		ends = append(ends, trips*i/cells)
	}
	return ends
}

// runsAt reports whether b runs on given trips of some loops. A block outside a loop counts for its first trip.
func (n *Nest) runsAt(b *ir.Block, loops []*loop, trips []int64) bool {
	at := polytope.Point{}
	maps.Copy(at, n.samples[0])
	for i, l := range loops {
		if l.Contains(b) {
			at[l.counter] = trips[i]
		} else if trips[i] > 0 {
			return false
		}
	}
	budget := polytope.Budget(baseBudget) // its own, so that a picture changes no code
	points, err := n.places[b].domain.set.Count(at, &budget)
	return err != nil || points.Sign() > 0
}
