package dwarf

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// How to unwind a frame is found by following the finished code, and so stays
// right however the prologue was scheduled, copied or left out.

// An Effect is what an instruction does that may concern the frame. First
// Stored goes to memory, in ascending order, from Base + Offset up. Then
// To becomes From + Plus + Add. Any of the registers may be missing.
type Effect struct {
	Stored mir.RegSet
	Base   mir.Reg
	Offset int64

	To, From, Plus mir.Reg
	Add            int64
}

// An Unwinder is what a target says about its frames.
type Unwinder struct {
	Effect func(*mir.Instr) Effect
	Link   mir.Reg // holds the return address; NoReg if a call pushes that
}

// An origin is what the value in a register is counted from.
type origin uint8

const (
	unknown origin = iota
	zero
	frameBase // DWARF's canonical frame address: the stack pointer before the call
	caller    // it is what the caller left in register number n
)

type value struct {
	origin origin
	n      int64
}

type frameState struct {
	regs  [mir.FirstVirtual]value
	saved [mir.FirstVirtual]int32 // where the caller's value is, from the frame base; 0 if nowhere
}

// meet keeps what holds in other as well, and reports whether anything was lost.
func (s *frameState) meet(other *frameState) bool {
	old := *s
	for r := range s.regs {
		if s.regs[r] != other.regs[r] {
			s.regs[r] = value{}
		}
		if s.saved[r] != other.saved[r] {
			s.saved[r] = 0
		}
	}
	return old != *s
}

// A rule says how to unwind from one instruction.
type rule struct {
	base   mir.Reg
	offset int64
	saved  [mir.FirstVirtual]int32
}

type frameTracker struct {
	Unwinder
	machine *mir.Machine
	word    int64
}

func (t frameTracker) atEntry() *frameState {
	s := &frameState{}
	for r := range (t.machine.Saved&^t.machine.Float | mir.SetOf(t.Link)&^1).All() {
		s.regs[r] = value{caller, int64(r)}
	}
	s.regs[t.machine.StackPointer] = value{origin: frameBase}
	if t.Link == mir.NoReg {
		s.regs[t.machine.StackPointer].n = -t.word
	}
	return s
}

func (t frameTracker) step(s *frameState, in *mir.Instr) {
	var e Effect
	if !in.Predicated {
		e = t.Effect(in)
	}
	at := s.regs[e.Base].n + e.Offset
	for r := range e.Stored.All() {
		if v := s.regs[r]; v.origin == caller && s.regs[e.Base].origin == frameBase && s.saved[v.n] == 0 {
			s.saved[v.n] = int32(at)
		}
		at += t.word
	}
	s.regs[mir.NoReg] = value{origin: zero}
	result := sum(sum(s.regs[e.From], s.regs[e.Plus]), value{zero, e.Add})
	for r := range in.Writes().All() {
		s.regs[r] = value{}
	}
	s.regs[e.To] = result
}

func sum(a, b value) value {
	if a.origin == zero {
		a, b = b, a
	}
	if b.origin != zero || a.origin == unknown || a.origin == caller && b.n != 0 {
		return value{}
	}
	return value{a.origin, a.n + b.n}
}

// statesAtStarts returns, by block ID, what holds on every way into a block.
func (t frameTracker) statesAtStarts(f *mir.Func) []*frameState {
	starts, stale := make([]*frameState, f.NumBlocks()), make([]bool, f.NumBlocks())
	starts[f.Blocks[0].ID], stale[f.Blocks[0].ID] = t.atEntry(), true
	for again := true; again; {
		again = false
		for _, b := range f.Blocks {
			if !stale[b.ID] {
				continue
			}
			s := *starts[b.ID]
			for _, in := range b.Instrs {
				t.step(&s, in)
			}
			stale[b.ID], again = false, true
			for _, next := range b.Succs {
				if starts[next.ID] == nil {
					starts[next.ID], stale[next.ID] = new(s), true
				} else if starts[next.ID].meet(&s) {
					stale[next.ID] = true
				}
			}
		}
	}
	return starts
}

// rules returns the rule that holds before each instruction.
func (t frameTracker) rules(f *mir.Func) map[*mir.Instr]*rule {
	starts, rules, last := t.statesAtStarts(f), map[*mir.Instr]*rule{}, &rule{}
	for _, b := range f.Blocks {
		s := starts[b.ID]
		if s == nil {
			continue
		}
		for _, in := range b.Instrs {
			if now := t.ruleOf(s); now != *last {
				last = new(now)
			}
			rules[in] = last
			t.step(s, in)
		}
	}
	return rules
}

func (t frameTracker) ruleOf(s *frameState) rule {
	base := t.machine.StackPointer
	if s.regs[base].origin != frameBase {
		base = t.machine.FramePointer
	}
	return rule{base, -s.regs[base].n, s.saved}
}
