// Package frequency estimates how often each block runs.
//
// Every edge gets a probability, from the share that exact counting has left
// on it, or from its weight, or else from heuristics. Then, as in Wu and Larus,
// "Static Branch Frequency and Program Profile Analysis", each loop is solved
// from the inside out for the chance of going round again, and one more sweep
// spreads the entry's single run over the function.
package frequency

import "github.com/hoistcc/hoist/middle/ir"

const (
	// maxTrips bounds the runs of a header for each entry into its loop.
	maxTrips, maxCountedTrips = 4096, 1e10
	// The bounds keep sums and products of frequencies finite and above zero.
	minFrequency, maxFrequency = 1e-12, 1e18
)

// Frequencies describes a function as it was when Estimate saw it.
type Frequencies struct {
	dom    *ir.DomTree
	loops  *ir.Loops
	runs   []float64   // by block ID
	trips  []float64   // by the ID of a loop's header
	chance [][]float64 // by block ID and successor
}

// Estimate takes time in proportion to the size of f times the depth of its loops.
func Estimate(f *ir.Func) *Frequencies {
	q := &Frequencies{
		dom: f.Dominators(), loops: f.Loops(),
		runs: make([]float64, f.NumBlocks()), trips: make([]float64, f.NumBlocks()),
		chance: probabilities(f),
	}
	for _, l := range q.loops.All {
		q.spread(l.Header, l.Blocks)
		again := 0.0
		for _, e := range l.Header.Preds {
			if l.Contains(e.Block) {
				again += q.Edge(e.Block, e.Index)
			}
		}
		q.trips[l.Header.ID] = 1 / max(1-again, 1/tripLimit(l))
	}
	q.spread(f.Entry(), q.dom.Order)
	return q
}

// tripLimit bounds the runs of the header of l for each entry.
func tripLimit(l *ir.Loop) float64 {
	for _, e := range l.Exits() {
		if e.From.Succs[e.Succ].Share > 0 {
			return maxCountedTrips
		}
	}
	return maxTrips
}

// spread sets the frequencies of a region, relative to one run of its head.
func (q *Frequencies) spread(head *ir.Block, region []*ir.Block) {
	q.runs[head.ID] = 1
	for _, b := range region {
		if b == head {
			continue
		}
		sum, cyclic := 0.0, false
		for _, e := range b.Preds {
			switch rank := q.dom.Rank(e.Block); {
			case rank >= q.dom.Rank(b):
				cyclic = true
			case rank >= 0:
				sum += q.Edge(e.Block, e.Index)
			}
		}
		if trips := q.trips[b.ID]; trips > 0 {
			sum *= trips
		} else if cyclic {
			// A cycle with several entries is not solved. Making up for the
			// flow that its back edge loses keeps what follows from looking cold.
			sum *= 2
		}
		q.runs[b.ID] = min(max(sum, minFrequency), maxFrequency)
	}
}

// Of returns how often b runs for each call of its function. A block that is
// unreachable, or newer than the estimate, has 0.
func (q *Frequencies) Of(b *ir.Block) float64 {
	if int(b.ID) >= len(q.runs) {
		return 0
	}
	return q.runs[b.ID]
}

// Probability returns the chance that b leaves by its successor number i.
func (q *Frequencies) Probability(b *ir.Block, i int) float64 {
	if int(b.ID) >= len(q.chance) || len(q.chance[b.ID]) != len(b.Succs) {
		return 1 / float64(len(b.Succs))
	}
	return q.chance[b.ID][i]
}

// Edge returns how often b leaves by its successor number i, for each call.
func (q *Frequencies) Edge(b *ir.Block, i int) float64 { return q.Of(b) * q.Probability(b, i) }

// Trips returns how often the header of l runs each time that l is entered.
func (q *Frequencies) Trips(l *ir.Loop) float64 { return q.trips[l.Header.ID] }

// Often returns a test for the blocks of l that run on a fair share of its trips.
func (q *Frequencies) Often(l *ir.Loop) func(*ir.Block) bool {
	const share = 0.1
	return func(b *ir.Block) bool { return q.Of(b) >= share*q.Of(l.Header) }
}

// LoopOf returns the innermost loop around b, or nil.
func (q *Frequencies) LoopOf(b *ir.Block) *ir.Loop { return q.loops.Of(b) }
