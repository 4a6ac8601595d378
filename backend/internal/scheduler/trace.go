package scheduler

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Trace is the pass "trace-sched". Where a block still waits for a result, it
// fills the wait with an instruction from further along the likely path.
//
// Legality: the instruction only computes, what it writes is dead on the other
// paths, and it depends on nothing that it passes. No path joins in between, so
// none needs a copy of it.
//
// Profitability: it takes a cycle that was idle on every path.
func Trace(f *mir.Func, passes mir.Passes) {
	if !passes.Runs("trace-sched", f.Source) {
		return
	}
	// A move changes what is live only into the successor, which no other block asks about.
	live, usable := f.Liveness(), mir.SetOf(f.Machine.Order...)
	for _, b := range f.Blocks {
		if !b.Last().Op.Is(mir.Branches) || b.Succs[0] == b.Succs[1] {
			continue
		}
		next, other := b.Succs[0], b.Succs[1]
		if len(next.Preds) > 1 || len(other.Preds) == 1 && other.Freq > next.Freq {
			next, other = other, next
		}
		for i := len(b.Instrs) - 1; i > 0 && len(next.Preds) == 1 && len(b.Instrs)-i < longestRegion; i-- {
			if !waitsFor(b.Instrs[i], b.Instrs[i-1]) {
				continue
			}
			if at := speculable(next.Body(), b.Instrs[i-1:], usable&^live.In(other)); at >= 0 {
				passes.Remark("trace-sched", f.Source, next.Instrs[at].Pos, false, "computed before the branch, while a load is awaited")
				b.Instrs = slices.Insert(b.Instrs, i, next.Instrs[at])
				next.Instrs = slices.Delete(next.Instrs, at, at+1)
			}
		}
	}
}

func waitsFor(user, source *mir.Instr) bool {
	return source.Op.Latency > 1 && source.Op.Is(mir.Loads) && source.Writes()&user.Reads() != 0
}

// commute reports whether two instructions may change places.
func commute(a, b *mir.Instr) bool {
	const memory = mir.Loads | mir.Stores
	return a.Writes()&(b.Reads()|b.Writes()) == 0 && b.Writes()&a.Reads() == 0 &&
		!a.Op.Is(mir.Calls|mir.Pinned) && !b.Op.Is(mir.Calls|mir.Pinned) &&
		(!a.Op.Is(memory) || !b.Op.Is(memory) || !a.HasEffect() && !b.HasEffect())
}

func commutesWithAll(in *mir.Instr, others []*mir.Instr) bool {
	return !slices.ContainsFunc(others, func(other *mir.Instr) bool { return !commute(in, other) })
}

// speculable returns the place of an instruction in code that can run before
// all of passed and writes only free registers, or -1.
func speculable(code, passed []*mir.Instr, free mir.RegSet) int {
	const farthest = 8
	for i, in := range code[:min(len(code), farthest)] {
		if !in.HasEffect() && !in.Op.Is(mir.Loads) && in.Op.Latency <= 1 && in.Writes()&^free == 0 &&
			commutesWithAll(in, code[:i]) && commutesWithAll(in, passed) {
			return i
		}
	}
	return -1
}
