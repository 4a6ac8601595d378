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
// In a long function, no branch gets a target that is much farther away.
func fillDelaySlots(first *run, long bool) {
	var empty []*transfer
	for r := first; r != nil; r = r.next {
		switch t := r.exit; {
		case t == nil || r.fillFromBefore():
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

// A footprint is what some instructions touch.
type footprint struct {
	reads, writes mir.RegSet
	accesses      []*mir.Instr
}

func (p *footprint) add(in *mir.Instr) {
	p.reads, p.writes = p.reads|in.Reads(), p.writes|in.Writes()
	if touchesMemory(in) {
		p.accesses = append(p.accesses, in)
	}
}

// admits reports whether in can move across the instructions.
func (p *footprint) admits(in *mir.Instr) bool {
	if in.Writes()&(p.reads|p.writes) != 0 || in.Reads()&p.writes != 0 || in.Op.Is(mir.Pinned) {
		return false
	}
	return !touchesMemory(in) || !slices.ContainsFunc(p.accesses, func(other *mir.Instr) bool { return conflict(in, other) })
}

// touchesMemory counts a move of the stack pointer, which may give memory up.
func touchesMemory(in *mir.Instr) bool {
	return in.Op.Is(mir.Loads|mir.Stores|mir.Pinned) || in.Writes().Has(sp)
}

// conflict reports whether two accesses must keep their order. No register of
// their addresses changes between them.
func conflict(x, y *mir.Instr) bool {
	switch {
	case x.Mem.Volatile && y.Mem.Volatile, x.Mem.Type == 0, y.Mem.Type == 0:
		return true
	case x.Op.Is(mir.Loads) && y.Op.Is(mir.Loads):
		return false
	}
	a, b := x.Addr.Offset, y.Addr.Offset
	return x.Base() != y.Base() || x.Addr.Sym != y.Addr.Sym ||
		a < b+scalarSize(y.Mem.Type.Value()) && b < a+scalarSize(x.Mem.Type.Value())
}

// stall returns the cycles that second waits if it comes just after first.
func stall(first, second *mir.Instr) float64 {
	if first != nil && second != nil && first.Op.Is(mir.Loads) && first.Writes()&operands(second) != 0 {
		return 1
	}
	return 0
}

// operands returns the registers that in reads before its delay slot runs, if it has one.
func operands(in *mir.Instr) mir.RegSet {
	switch in.Op {
	case opCall, opTailCall:
		return 0
	case opCallRegister, opTailRegister:
		return mir.SetOf(t9)
	case opReturn:
		return mir.SetOf(ra)
	}
	return in.Reads()
}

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
	for i := len(r.body) - 1; i >= max(0, len(r.body)-farthestMove); i-- {
		in := r.body[i]
		loss := r.lossWithout(i) + t.taken*stall(in, t.target.instr(0)) + (1-t.taken)*stall(in, t.fall.instr(0))
		if loss < least && passed.admits(in) {
			best, least = i, loss
		}
		passed.add(in)
	}
	// A slot that only trades its nop for a wait is better filled from a successor.
	if best < 0 || least > 0.5 && t.target != nil {
		return false
	}
	t.slot = r.body[best]
	r.body = slices.Delete(r.body, best, best+1)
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
