package scheduler

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Pipeline is the pass "pipeline": modulo scheduling, in two stages, of a loop
// that is one block. The late stage of a trip overlaps the early one of the next.
//
//	loop: early; late; branch   =>   early; branch
//	                                 loop: late; early; branch
//	                                 late
//
// Legality: no instruction of the early stage, nor the branch, depends on one of
// the late stage. Each therefore runs as often as before, and nothing is speculated.
//
// Profitability: of all ways to cut the body it takes the one with the shortest
// trip, and only if that is shorter than the loop's own.
func Pipeline(f *mir.Func, passes mir.Passes) {
	const longestLoop = 32
	if !passes.Runs("pipeline", f.Source) {
		return
	}
	s := newScheduler(f, true)
	for _, b := range f.Blocks {
		if !b.Last().Op.Is(mir.Branches) || !slices.Contains(b.Succs, b) || b.Succs[0] == b.Succs[1] ||
			len(b.Instrs) > longestLoop || slices.ContainsFunc(b.Body(), s.isBarrier) {
			continue
		}
		before := s.tripCycles(b.Instrs)
		if before == len(b.Instrs) {
			continue
		}
		if best := s.bestStages(b, before); best.kernel == nil {
			passes.Remark("pipeline", f.Source, b.Last().Pos, true, "overlapping the trips of this loop would hide none of its waits")
		} else {
			passes.Remark("pipeline", f.Source, b.Last().Pos, false, fmt.Sprintf("trips overlap, and take %d cycles instead of %d", best.cycles, before))
			best.build(f, b)
		}
	}
	f.RemoveUnreachable()
}

type stages struct {
	early, late, kernel []*mir.Instr // the first and the last end with the branch
	cycles              int
}

func (s *scheduler) bestStages(b *mir.Block, limit int) stages {
	best := stages{cycles: limit}
	for cut := len(b.Instrs) - 2; cut > 0; cut-- {
		try := stages{early: []*mir.Instr{b.Last()}}
		for i, in := range slices.Backward(b.Body()) {
			if i >= cut && commutesWithAll(in, try.early) {
				try.late = slices.Insert(try.late, 0, in)
			} else {
				try.early = slices.Insert(try.early, 0, in)
			}
		}
		try.kernel = slices.Concat(try.late, try.early)
		s.hideLatency(try.kernel)
		if try.cycles = s.tripCycles(try.kernel); try.cycles < best.cycles {
			best = try
		}
	}
	return best
}

// tripCycles returns the time of one trip. A delay slot takes the last
// instruction, which ends that one's wait but may make the next trip wait for it.
func (s *scheduler) tripCycles(trip []*mir.Instr) int {
	n := len(trip)
	s.build(trip)
	cycles := s.region.cyclesAsWritten()
	if !s.f.Machine.DelaySlots || n < 3 {
		return cycles
	}
	if waitsFor(trip[n-2], trip[n-3]) && commute(trip[n-2], trip[n-1]) {
		cycles--
	}
	if waitsFor(trip[0], trip[n-2]) {
		cycles++
	}
	return cycles
}

// build makes the loop b into the first early stage, and adds the kernel and the last late stage.
func (st stages) build(f *mir.Func, b *mir.Block) {
	back := slices.Index(b.Succs, b)
	exit := b.Succs[1-back]
	entries := min(b.Freq, exit.Freq)
	kernel, drain := f.NewBlock(b.Freq-entries/2, b.Loop), f.NewBlock(entries, exit.Loop)
	drain.Instrs, drain.Succs = append(clones(st.late), mir.New(mir.Jump, mir.NoReg)), []*mir.Block{exit}
	b.Succs[back], b.Succs[1-back] = kernel, drain
	kernel.Instrs, kernel.Succs = clones(st.kernel), slices.Clone(b.Succs)
	b.Instrs, b.Freq = st.early, entries
	if b.Loop != nil && b.Loop.Header == b {
		b.Loop.Header, b.Loop = kernel, b.Loop.Parent
	}
}

func clones(code []*mir.Instr) []*mir.Instr {
	copies := make([]*mir.Instr, len(code))
	for i, in := range code {
		copies[i] = in.Clone()
	}
	return copies
}
