package checker_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/backend/internal/allocator/checker"
	"github.com/hoistcc/hoist/backend/internal/mir"
	. "github.com/hoistcc/hoist/backend/internal/mirtest"
	"github.com/hoistcc/hoist/middle/ir"
)

// A sample is a function, and a right allocation of it with names for its instructions.
type sample struct {
	f           *mir.Func
	original    *checker.Original
	edits       checker.Edits
	slot, other *mir.Slot

	keep, spill, constant, shift, mul, argument, call, reload, sub, result *mir.Instr
}

func newSample() *sample {
	b := NewBuilder(Machine(true))
	s := &sample{f: b.Func, edits: checker.Edits{}}
	x := b.Value(mir.Copy, 0, R1)
	shifted := b.Value(Shift, 0, x, b.Value(Const, 3))
	product := b.Value(Mul, 0, shifted, x)
	b.Return(b.Value(Sub, 0, b.Value(Sub, 0, b.Call(product), x), shifted))
	s.original = checker.Snapshot(s.f)

	old := b.Block.Instrs
	with := func(in *mir.Instr, def mir.Reg, uses ...mir.Reg) *mir.Instr {
		in.Defs[0], in.Uses = def, uses
		return in
	}
	s.slot, s.other = s.f.NewSlot(ir.Slot{Size: 4}), s.f.NewSlot(ir.Slot{Size: 4})
	s.slot.Spill, s.other.Spill = true, true
	m := s.f.Machine
	s.keep, s.constant, s.shift = mir.New(mir.Copy, R4, R1), with(old[1], R2), with(old[2], R1, R1, R2)
	s.spill, s.mul, s.argument, s.call = m.Store(R1, ir.I32, s.slot), with(old[3], R2, R1, R4), mir.New(mir.Copy, R1, R2), old[5]
	s.sub, s.reload, s.result = with(old[7], R1, R1, R4), m.Load(R3, ir.I32, s.slot), with(old[8], R1, R1, R3)
	b.Block.Instrs = []*mir.Instr{s.keep, s.constant, s.shift, s.spill, s.mul, s.argument, s.call, s.sub, s.reload, s.result, old[10]}
	return s
}

func (s *sample) drop(in *mir.Instr) {
	b := s.f.Blocks[0]
	b.Instrs = slices.DeleteFunc(b.Instrs, func(x *mir.Instr) bool { return x == in })
}

// foldReload lets the last subtraction read a slot in place of its use number i.
func (s *sample) foldReload(i int, slot *mir.Slot) {
	s.drop(s.reload)
	s.edits.Fold(s.result, s.result.Uses[i], ir.I32)
	*s.result = *s.f.Machine.Fold(s.result, R3, ir.I32, slot)
}

func TestAllocations(t *testing.T) {
	for _, c := range []struct {
		name, want string
		change     func(*sample)
	}{
		{"right", "", func(*sample) {}},
		{"right in a spare register", "", func(s *sample) {
			*s.spill, *s.reload = *mir.New(mir.Copy, High1, R1), *mir.New(mir.Copy, R3, High1)
		}},
		{"right with a fold", "", func(s *sample) { s.foldReload(1, s.slot) }},
		{"right when commuted", "", func(s *sample) { s.edits.Commute(s.mul); slices.Reverse(s.mul.Uses) }},
		{"wrong register", "does not hold", func(s *sample) { s.sub.Uses[1] = R5 }},
		{"clobbered", "call", func(s *sample) { s.keep.Defs[0], s.mul.Uses[1], s.sub.Uses[1] = R3, R3, R3 }},
		{"copy lost", "does not hold", func(s *sample) { s.drop(s.argument) }},
		{"argument not kept", "never put there", func(s *sample) { s.drop(s.keep) }},
		{"store lost", "does not hold", func(s *sample) { s.drop(s.spill) }},
		{"wrong slot", "does not hold", func(s *sample) { s.reload.Addr.Slot = s.other }},
		{"slot too small", "whole slot", func(s *sample) { s.slot.Size = 2 }},
		{"wrong constant", "does not hold", func(s *sample) { s.constant.Imm = 4 }},
		{"not tied", "not tied", func(s *sample) { s.shift.Defs[0] = R3 }},
		{"not apart", "not apart", func(s *sample) { s.mul.Defs[0] = R1 }},
		{"outside its set", "cannot have", func(s *sample) { s.constant.Defs[0], s.shift.Uses[1] = R3, R3 }},
		{"spare register as an operand", "cannot have", func(s *sample) { s.keep.Defs[0], s.mul.Uses[1] = High1, High1 }},
		{"spare register stored", "whole slot", func(s *sample) { s.spill.Uses[0] = High1 }},
		{"virtual register", "virtual", func(s *sample) { s.sub.Uses[1] = mir.FirstVirtual }},
		{"self-copy", "itself", func(s *sample) { s.keep.Defs[0] = R1 }},
		{"effect lost", "is gone", func(s *sample) { s.drop(s.call) }},
		{"def lost", "is gone", func(s *sample) { s.drop(s.mul) }},
		{"operation changed", "it was", func(s *sample) { s.sub.Op = AddTied }},
		{"operation added", "no part", func(s *sample) { *s.keep = *mir.New(AddImm, R4, R1) }},
		{"wrongly commuted", "does not commute", func(s *sample) { s.edits.Commute(s.sub) }},
		{"wrong slot folded", "does not hold", func(s *sample) { s.foldReload(1, s.other) }},
		{"wrong operand folded", "it was", func(s *sample) { s.foldReload(0, s.slot) }},
		{"in a register across setjmp", "call", func(s *sample) { s.f.ReturnsTwice = true }},
	} {
		s := newSample()
		c.change(s)
		switch err := s.original.Check(s.edits); {
		case c.want == "" && err != nil:
			t.Errorf("%s: %v", c.name, err)
		case c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)):
			t.Errorf("%s: got %v, want an error with %q", c.name, err, c.want)
		}
	}
}

// TestOverwrittenInLoop has a value that is right on the first trip only.
func TestOverwrittenInLoop(t *testing.T) {
	for temporary, wrong := range map[mir.Reg]bool{R5: false, R1: true} {
		b := NewBuilder(Machine(false))
		x := b.Value(mir.Copy, 0, R1)
		var y mir.Reg
		b.Repeat(2, func() {
			y = b.Value(AddImm, 1, x)
			b.Emit(Ignore, mir.NoReg, y)
		})
		b.Return(b.Value(Const, 0))
		original := checker.Snapshot(b.Func)
		colours := map[mir.Reg]mir.Reg{x: R1, x + 1: R2, x + 2: R3, y: temporary, y + 1: R2, y + 2: R1}
		b.Func.Rewrite(func(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
			for _, regs := range [][]mir.Reg{in.Defs, in.Uses} {
				for i, r := range regs {
					if r.IsVirtual() {
						regs[i] = colours[r]
					}
				}
			}
			if in.Op == mir.Copy && in.Defs[0] == in.Uses[0] {
				return out
			}
			return append(out, in)
		})
		if err := original.Check(nil); (err != nil) != wrong {
			t.Errorf("with the temporary in register %d: %v", temporary, err)
		}
	}
}
