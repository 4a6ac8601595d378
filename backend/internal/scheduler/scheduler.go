// Package scheduler reorders the instructions of each block by list scheduling.
//
// A block is cut into regions at the instructions that must stay where they
// are. Before allocation, a region that needs more registers than the machine
// has is ordered to need fewer. Otherwise it is ordered so that fewer
// instructions wait for their operands. A new order is kept only if it measures
// better than the old one.
package scheduler

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// longestRegion bounds the quadratic steps.
const longestRegion = 160

// roomyMachine is the number of general registers from which latency is worth
// any register pressure.
const roomyMachine = 20

// hotRuns is how often a block must run in each call for its waits to outweigh saving a register.
const hotRuns = 8

type scheduler struct {
	f         *mir.Func
	allocated bool
	usable    mir.RegSet
	region    region
	// Before allocation:
	alive   *live.Set // after the current region
	scratch *live.Set
	hot     bool                // the current block
	copied  map[[2]mir.Reg]bool // holds each copy's def and use
}

func newScheduler(f *mir.Func, allocated bool) *scheduler {
	return &scheduler{f: f, allocated: allocated, usable: mir.SetOf(f.Machine.Order...), region: region{regs: make([]regState, f.NumRegs())}}
}

// BeforeAllocation is the first run of the pass "sched".
func BeforeAllocation(f *mir.Func, passes mir.Passes) {
	if !passes.Runs("sched", f.Source) {
		return
	}
	s := newScheduler(f, false)
	s.alive, s.scratch, s.copied = live.NewSet(f.NumRegs()), live.NewSet(f.NumRegs()), map[[2]mir.Reg]bool{}
	for in := range f.Instrs() {
		if in.Op == mir.Copy {
			s.copied[[2]mir.Reg{in.Defs[0], in.Uses[0]}] = true
		}
	}
	ranges := live.Find(f, nil)
	for _, b := range f.Blocks {
		s.alive.Reset(ranges.Out[b.ID])
		s.hot = b.Freq >= hotRuns*f.Blocks[0].Freq
		s.eachRegion(b, s.scheduleVirtual)
	}
}

// AfterAllocation is the second run of the pass "sched".
func AfterAllocation(f *mir.Func, passes mir.Passes) {
	if !passes.Runs("sched", f.Source) {
		return
	}
	s := newScheduler(f, true)
	for _, b := range f.Blocks {
		s.eachRegion(b, s.hideLatency)
	}
}

// eachRegion visits the regions of b, last first. The last instruction of a region stays last.
func (s *scheduler) eachRegion(b *mir.Block, visit func([]*mir.Instr)) {
	for end := len(b.Instrs); end > 0; {
		start := end - 1
		for start > 0 && end-start < longestRegion && !s.isBarrier(b.Instrs[start-1]) {
			start--
		}
		visit(b.Instrs[start:end])
		end = start
	}
}

// isBarrier reports whether nothing may move across in. That goes for a change
// of the stack pointer, and before allocation for the copies around a call.
func (s *scheduler) isBarrier(in *mir.Instr) bool {
	if in.Op.Is(mir.Calls|mir.Pinned|mir.Terminates) || in.Writes()&^s.usable&^mir.SetOf(mir.Flags) != 0 {
		return true
	}
	return !s.allocated && (mir.SetOf(in.Defs...)|mir.SetOf(in.Uses...))&s.usable != 0
}

func (s *scheduler) hideLatency(instrs []*mir.Instr) {
	s.quicken(instrs, func([]*mir.Instr) bool { return true })
}

// quicken puts instrs in an order that fits and takes fewer cycles, if it finds one.
func (s *scheduler) quicken(instrs []*mir.Instr, fits func(order []*mir.Instr) bool) {
	if len(instrs) < 3 || !slices.ContainsFunc(instrs, func(in *mir.Instr) bool { return in.Op.Latency > 1 }) {
		return
	}
	s.build(instrs)
	least := s.region.cyclesAsWritten()
	for _, reach := range [...]int{3, longestRegion} {
		if least == len(instrs) {
			return
		}
		if order, cycles := s.region.orderForLatency(reach); cycles < least && fits(order) {
			least = cycles
			copy(instrs, order)
		}
	}
}

func (s *scheduler) scheduleVirtual(instrs []*mir.Instr) {
	if len(instrs) >= 3 && len(s.alive.Members) <= 2*live.Most {
		m := s.f.Machine
		switch old := s.measure(instrs); {
		case old.excess > 0:
			s.build(instrs)
			if order := s.orderForPressure(); s.measure(order).excess < old.excess {
				copy(instrs, order)
			}
		case m.General.Len() >= roomyMachine:
			// No spill may come of it, and a saved register only in hot code.
			room := m.General &^ m.Saved
			if s.hot {
				room = m.General
			}
			s.quicken(instrs, func(order []*mir.Instr) bool {
				now := s.measure(order)
				return now.excess == 0 && now.peak <= max(old.peak, room.Len()-2)
			})
		}
	}
	for _, in := range slices.Backward(instrs) {
		s.alive.StepBack(in)
	}
}
