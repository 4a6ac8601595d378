package scheduler

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A pressure describes the registers that an order needs.
type pressure struct {
	peak   int // of integers live at once
	excess int // the values beyond the machine's registers, summed over the instructions
}

func (s *scheduler) isFloat(r mir.Reg) bool { return s.f.Machine.Float != 0 && s.f.TypeOf(r).IsFloat() }

// measure returns the pressure if the current region runs in the given order.
func (s *scheduler) measure(order []*mir.Instr) pressure {
	m, alive := s.f.Machine, s.scratch
	alive.Reset(s.alive.Members)
	var p pressure
	for _, in := range slices.Backward(order) {
		alive.StepBack(in)
		floats := 0
		if m.Float != 0 {
			for _, r := range alive.Members {
				if s.isFloat(r) {
					floats++
				}
			}
		}
		integers := len(alive.Members) - floats
		p.peak = max(p.peak, integers)
		p.excess += max(integers-m.General.Len(), 0) + max(floats-m.Float.Len(), 0)
	}
	return p
}

// orderForPressure schedules from the bottom. It takes the instruction that
// leaves the fewest values live above it, and else the latest.
func (s *scheduler) orderForPressure() []*mir.Instr {
	g, alive := &s.region, s.scratch
	alive.Reset(s.alive.Members)
	missing := make([]int, len(g.nodes))
	for i, n := range g.nodes {
		missing[i] = len(n.succs)
	}
	order := make([]*mir.Instr, len(g.nodes))
	ready := []int{len(g.nodes) - 1}
	for at := len(order) - 1; at >= 0; at-- {
		best, least := -1, 0
		for _, i := range ready {
			if growth := s.growth(g.nodes[i].in); best < 0 || growth < least || growth == least && i > best {
				best, least = i, growth
			}
		}
		ready = slices.DeleteFunc(ready, func(i int) bool { return i == best })
		order[at] = g.nodes[best].in
		alive.StepBack(order[at])
		for _, d := range g.nodes[best].preds {
			if missing[d.node]--; missing[d.node] == 0 {
				ready = append(ready, d.node)
			}
		}
	}
	return order
}

// growth returns how many more values would be live above in than below it.
func (s *scheduler) growth(in *mir.Instr) int {
	growth := 0
	for _, r := range in.Defs {
		if s.scratch.Has(r) {
			growth--
		}
	}
	for i, r := range in.Uses {
		if r.IsVirtual() && (!s.scratch.Has(r) || slices.Contains(in.Defs, r)) && !slices.Contains(in.Uses[:i], r) {
			growth++
		}
	}
	return growth
}
