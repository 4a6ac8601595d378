package mips

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A run is instructions that follow each other in the final code, up to a
// transfer or to the next label.
type run struct {
	body []*mir.Instr
	exit *transfer // nil to go on to next
	next *run

	live    mir.RegSet // at least the registers that are live at its start
	joined  bool       // some transfer has it as its target
	reached bool
	label   int // 0 for none
}

// A transfer is an instruction with a delay slot.
type transfer struct {
	*mir.Instr
	slot *mir.Instr // nil for a nop
	// likely makes a branch run its slot only when it is taken.
	likely bool
	// overlaps says that the first instruction of the next run is the slot.
	overlaps bool
	// far says that the target of a jump may be beyond a branch's reach.
	far bool

	target      *run   // of a jump or a branch
	fall        *run   // of a branch
	cases       []*run // of a jump table, by successor
	freq, taken float64
}

func isTransfer(in *mir.Instr) bool { return in.Op.Is(mir.Terminates | mir.Calls) }

// fallsThrough reports whether control can go on to the next run.
func (r *run) fallsThrough() bool { return r.exit == nil || r.exit.Op.Is(mir.Branches|mir.Calls) }

// nextReached returns the run that is written after r, or nil.
func (r *run) nextReached() *run {
	for r = r.next; r != nil && !r.reached; {
		r = r.next
	}
	return r
}

// cutIntoRuns returns the first run of a function that is laid out.
func cutIntoRuns(f *mir.Func) *run {
	liveness, starts := f.Liveness(), make([]*run, f.NumBlocks())
	first := &run{} // a function may end in a call that does not return
	for _, b := range slices.Backward(f.Blocks) {
		live := liveness.Out(b)
		for i, in := range slices.Backward(b.Instrs) {
			if isTransfer(in) || i == len(b.Instrs)-1 {
				first = &run{next: first}
			}
			if in.Target != nil {
				live = liveness.In(in.Target)
				if in.Op.Is(mir.Branches) {
					live = liveness.Out(b)
				}
			}
			live = in.LiveBefore(live)
			if first.live = live; isTransfer(in) {
				first.exit = newTransfer(in, b, first.next)
			} else {
				first.body = append(first.body, in)
			}
		}
		starts[b.ID] = first
	}
	for r := first; r != nil; r = r.next {
		slices.Reverse(r.body)
	}
	linkTargets(f, first, starts)
	return first
}

func newTransfer(in *mir.Instr, b *mir.Block, next *run) *transfer {
	t := &transfer{Instr: in, freq: b.Freq, taken: 1}
	if in.Op.Is(mir.Branches) {
		t.fall, t.taken = next, b.Taken
	}
	return t
}

func linkTargets(f *mir.Func, first *run, starts []*run) {
	tables := map[*mir.Instr][]*run{}
	for _, b := range f.Blocks {
		if len(b.Instrs) > 0 && b.Last().Op == opJumpTable {
			for _, s := range b.Succs {
				tables[b.Last()] = append(tables[b.Last()], starts[s.ID])
				starts[s.ID].joined = true
			}
		}
	}
	for r := first; r != nil; r = r.next {
		if t := r.exit; t != nil && t.Target != nil {
			t.target = starts[t.Target.ID]
			t.target.joined = true
		} else if t != nil {
			t.cases = tables[t.Instr]
		}
	}
}

// markReached finds the runs that control can reach, and numbers those that need a label.
func markReached(first *run) {
	labels := 0
	for work := []*run{first}; len(work) > 0; {
		r := work[len(work)-1]
		if work = work[:len(work)-1]; r == nil || r.reached {
			continue
		}
		if r.reached = true; r.fallsThrough() {
			work = append(work, r.next)
		}
		if r.exit == nil {
			continue
		}
		for _, to := range append([]*run{r.exit.target}, r.exit.cases...) {
			if to != nil && to.label == 0 {
				labels++
				to.label, work = labels, append(work, to)
			}
		}
	}
}
