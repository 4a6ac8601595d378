package scheduler

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// cyclesAsWritten returns the time that the region takes on a machine that
// starts one instruction in each cycle.
func (g *region) cyclesAsWritten() int {
	started, now := make([]int, len(g.nodes)), 0
	for i, n := range g.nodes {
		for _, d := range n.preds {
			now = max(now, started[d.node]+d.latency)
		}
		started[i] = now
		now++
	}
	return now
}

// orderForLatency schedules from the top, and returns the order and its time.
// Of the instructions that need not wait, it takes the one with the most
// waiting below it, and else the earliest. One that would move up by more than
// reach comes only to fill a wait, so a short reach needs fewer registers.
func (g *region) orderForLatency(reach int) ([]*mir.Instr, int) {
	type progress struct{ urgency, earliest, missing int }
	state := make([]progress, len(g.nodes))
	var ready []int
	for i, n := range slices.Backward(g.nodes) {
		for _, d := range n.succs {
			state[i].urgency = max(state[i].urgency, state[d.node].urgency+d.latency-1)
		}
		if state[i].missing = len(n.preds); len(n.preds) == 0 {
			ready = append(ready, i)
		}
	}
	order, now := make([]*mir.Instr, 0, len(g.nodes)), 0
	for len(ready) > 0 {
		best := slices.MinFunc(ready, func(i, j int) int {
			if wait := max(state[i].earliest, now) - max(state[j].earliest, now); wait != 0 {
				return wait
			}
			if more := state[j].urgency - state[i].urgency; more != 0 && max(i, j) <= len(order)+reach {
				return more
			}
			return i - j
		})
		ready = slices.DeleteFunc(ready, func(i int) bool { return i == best })
		order, now = append(order, g.nodes[best].in), max(now, state[best].earliest)
		for _, d := range g.nodes[best].succs {
			next := &state[d.node]
			next.earliest = max(next.earliest, now+d.latency)
			if next.missing--; next.missing == 0 {
				ready = append(ready, d.node)
			}
		}
		now++
	}
	return order, now
}
