package mips

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// farthestMove bounds the search for an instruction to put in a slot.
const farthestMove = 12

// fillDelaySlots prefers an instruction from before the transfer, which is
// useful on every path. Failing that, it takes one from the likelier successor.
// In a long function, no branch gets a target that is much farther away. A far
// jump keeps its slot, which position-independent code needs for itself.
func fillDelaySlots(first *run, long bool) {
	var empty []*transfer
	for r := first; r != nil; r = r.next {
		r.testInScratch()
		switch t := r.exit; {
		case t == nil || t.far || r.fillFromBefore():
		case t.Op.Is(mir.Calls):
			t.fillFromAfterCall(r.next)
		case t.target != nil:
			empty = append(empty, t)
		}
	}
	slices.SortStableFunc(empty, func(a, b *transfer) int { return cmp.Compare(b.freq, a.freq) })
	for _, t := range empty {
		if long || !t.skipJump() {
			t.fillFromSuccessor()
		}
	}
}

// testInScratch moves to $at a value that only the branch which ends r reads.
// It then no longer stands in the way of the earlier users of its register.
func (r *run) testInScratch() {
	t := r.exit
	if t == nil || t.Op != opBranch {
		return
	}
	busy := t.target.live | t.fall.live
	for _, in := range slices.Backward(r.body) {
		if busy.Has(at) || in.Op.Assembly != nil {
			return
		}
		if w := in.Writes(); len(in.Defs) == 1 && w&t.Reads() != 0 && w&busy == 0 && !readsItsDef(in) && t.Uses[0] != t.Uses[1] {
			t.Uses[slices.Index(t.Uses, in.Defs[0])] = at
			in.Defs[0] = at
			return
		}
		busy |= in.Reads() | in.Writes()
	}
}

// readsItsDef reports whether in keeps some of what its def held.
func readsItsDef(in *mir.Instr) bool { return in.Op.Tied > 0 || in.Op == opLwr }

// instr returns the instruction at a position, which may be the transfer; or nil.
func (r *run) instr(i int) *mir.Instr {
	switch {
	case r == nil || i < 0:
		return nil
	case i < len(r.body):
		return r.body[i]
	case r.exit != nil:
		return r.exit.Instr
	}
	return nil
}

// lossWithout returns the cycles of waiting that come of taking an instruction out of the body.
func (r *run) lossWithout(i int) float64 {
	before, in, after := r.instr(i-1), r.instr(i), r.instr(i+1)
	return stall(before, after) - stall(before, in) - stall(in, after)
}

func (r *run) fillFromBefore() bool {
	t := r.exit
	passed := footprint{reads: operands(t.Instr)}
	if t.Op.Is(mir.Calls) {
		passed.writes = mir.SetOf(ra)
	}
	best, least := -1, 2.0
	var moved *mir.Instr
	for i := len(r.body) - 1; i >= max(0, len(r.body)-farthestMove); i-- {
		in := r.body[i]
		loss := r.lossWithout(i) + t.taken*stall(in, t.target.instr(0)) + (1-t.taken)*stall(in, t.fall.instr(0))
		if loss < least {
			if later := passed.delayed(in, r.body[i+1:]); later != nil {
				best, least, moved = i, loss, later
			}
		}
		passed.add(in)
	}
	// A slot that only trades its nop for a wait is better filled from a successor.
	if best < 0 || least > 0.5 && t.target != nil {
		return false
	}
	t.slot, r.body = moved, slices.Delete(r.body, best, best+1)
	return true
}

// fillFromAfterCall takes an instruction that needs only registers which the callee preserves.
func (t *transfer) fillFromAfterCall(next *run) {
	i, _ := next.leader(func(in *mir.Instr) bool {
		return !touchesMemory(in) && (in.Reads()|in.Writes())&^(preserved&general|1<<zero|1<<sp) == 0
	})
	if i >= 0 && !next.joined {
		t.slot = next.body[i]
		next.body, next.live = slices.Delete(next.body, i, i+1), next.live|t.slot.Writes()
	}
}

// loneJump returns the jump that is all there is to r, if its slot is filled.
func (r *run) loneJump() *transfer {
	if len(r.body) > 0 || r.exit == nil || r.exit.Op != mir.Jump || r.exit.slot == nil || isSlow(r.exit.slot) {
		return nil
	}
	return r.exit
}

// skipJump makes a branch do the work of a successor that is only a jump and its slot.
func (t *transfer) skipJump() bool {
	if t.fall == nil {
		return false
	}
	jump := t.target.loneJump()
	// Skipping the jump and filling its slot saves twice what any other slot could.
	if other := t.fall.loneJump(); other != nil && !t.fall.joined && t.fall.next == t.target && t.taken < 2.0/3 {
		jump, t.fall.exit, t.fall.live = other, nil, t.target.live
		t.Cond, t.fall = t.Cond.Negated(), t.target
	}
	if jump != nil {
		t.target, t.slot, t.likely = jump.target, jump.slot, !isHarmless(jump.slot, t.fall)
	}
	return jump != nil
}

func (t *transfer) fillFromSuccessor() {
	taken, gain := t.target.leader(func(in *mir.Instr) bool { return t.fall == nil || !isSlow(in) })
	if t.fall != nil {
		next, other := t.fall.leader(func(in *mir.Instr) bool { return isHarmless(in, t.target) })
		if next >= 0 && (taken < 0 || other*(1-t.taken) > gain*t.taken) {
			t.fall.splitAfter(next)
			t.overlaps = true
			return
		}
	}
	if taken >= 0 {
		t.slot = t.target.body[taken]
		t.likely = t.fall != nil && !isHarmless(t.slot, t.fall)
		t.target = t.target.splitAfter(taken)
	}
}

// leader returns the position of the best wanted instruction that could come
// first in r, or -1, and the cycles that running it in a slot would save.
func (r *run) leader(wanted func(*mir.Instr) bool) (best int, gain float64) {
	best, gain = -1, -1
	var passed footprint
	for i, in := range r.body[:min(len(r.body), farthestMove)] {
		saved := 1.0
		if i > 0 {
			saved -= r.lossWithout(i) + stall(in, r.body[0])
		}
		if saved > gain && wanted(in) && passed.admits(in) {
			best, gain = i, saved
		}
		passed.add(in)
	}
	return best, gain
}

// splitAfter moves an instruction to the start of r, and returns a run that begins just after it.
func (r *run) splitAfter(i int) *run {
	if len(r.body) == 1 && r.exit == nil {
		return r.next
	}
	in := r.body[i]
	rest := &run{body: slices.Delete(r.body, i, i+1), exit: r.exit, next: r.next, live: r.live | in.Writes()}
	r.body, r.exit, r.next = []*mir.Instr{in}, nil, rest
	return rest
}

func isSlow(in *mir.Instr) bool { return in.Op == opDiv || in.Op == opDivu }

// isHarmless reports whether in may also run on the way to other, which does not ask for it.
func isHarmless(in *mir.Instr, other *run) bool {
	// Floating-point operations could raise exceptions, and those on hi and lo take longer.
	if in.HasEffect() || in.Writes()&(other.live|floats|mir.SetOf(sp, hiLo, fcc)) != 0 {
		return false
	}
	return !in.Op.Is(mir.Loads) || in.Base() == sp && in.Addr.Offset >= 0 && in.Addr.Offset < surelyMapped
}

// surelyMapped is how far above the stack pointer a load cannot fault.
const surelyMapped = 256
