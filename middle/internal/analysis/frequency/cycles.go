package frequency

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// PerTrip returns how often b runs for each run of the header of l.
func (q *Frequencies) PerTrip(l *ir.Loop, b *ir.Block) float64 { return q.Of(b) / q.Of(l.Header) }

// TripCycles estimates the time of one trip of l.
func (q *Frequencies) TripCycles(m *cost.Model, l *ir.Loop) float64 {
	total := 0.0
	for _, b := range l.Blocks {
		cycles := 0
		for v := range b.Values() {
			if v.Op == ir.Cmp || v.Op != ir.Jump && (v.NumUses() == 0 || !m.IsFree(v)) {
				cycles += m.Of(v)
			}
		}
		total += float64(cycles) * q.PerTrip(l, b)
	}
	return max(total, 1)
}
