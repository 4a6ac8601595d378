package dwarf

import (
	"github.com/hoistcc/hoist/backend/internal/gas"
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

// rules returns the rule that holds before each instruction.
func (t frameTracker) rules(f *mir.Func) map[*mir.Instr]*rule {
	starts, rules := make([]*frameState, f.NumBlocks()), map[*mir.Instr]*rule{}
	starts[f.Blocks[0].ID] = t.atEntry()
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks {
			if starts[b.ID] == nil {
				continue
			}
			s, last := *starts[b.ID], &rule{}
			for _, in := range b.Instrs {
				if now := t.ruleOf(&s); now != *last {
					last = new(now)
				}
				rules[in] = last
				t.step(&s, in)
			}
			for _, next := range b.Succs {
				if starts[next.ID] == nil {
					starts[next.ID], changed = new(s), true
				}
				changed = starts[next.ID].meet(&s) || changed
			}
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

// change writes the directives that turn one rule into another.
func (t frameTracker) change(w *gas.Writer, from, to *rule) {
	if from.base != to.base || from.offset != to.offset {
		w.Line(".cfi_def_cfa\t%s, %d", t.machine.Name(to.base), to.offset)
	}
	for r, at := range to.saved {
		switch {
		case at == from.saved[r]:
		case at == 0:
			w.Line(".cfi_restore\t%s", t.machine.Name(mir.Reg(r)))
		default:
			w.Line(".cfi_offset\t%s, %d", t.machine.Name(mir.Reg(r)), at)
		}
	}
}
