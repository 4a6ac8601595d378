// Package isel drives instruction selection over legalized SSA.
//
// It visits users before the values that they use. A target's rule for a value
// looks at the tree below it, covers as much as one instruction can, and asks
// for registers for the rest. A value whose register nobody asked for has been
// covered by its users, and gets no code.
package isel

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Target chooses instructions. The selector itself sees to phis, jumps,
// parameters, Extract, the stack pointer, and the conversions between pointers and words.
type Target interface {
	// Select emits the code for v, or reports that it has no rule for it.
	Select(v *ir.Value) bool
	// Materialize returns one instruction, without its def, that computes a
	// constant or the address of a symbol or a slot.
	Materialize(leaf *ir.Value) *mir.Instr
}

// Rules lists, for each operation, the ways to select it, cheapest first. A
// rule that does not match emits nothing and asks for no register.
type Rules[T Target] [ir.NumOps][]func(T, *ir.Value) bool

// Apply uses the first rule that matches v.
func (r *Rules[T]) Apply(t T, v *ir.Value) bool {
	return slices.ContainsFunc(r[v.Op], func(rule func(T, *ir.Value) bool) bool { return rule(t, v) })
}

// A Selector turns one function into machine IR.
type Selector struct {
	Func   *mir.Func
	Passes mir.Passes

	target Target
	value  *ir.Value    // being selected
	code   []*mir.Instr // for that value
	regs   []mir.Reg    // by value ID; the parts of a tuple are consecutive
	epochs []int32      // by value ID: grows at each block and each effect
	calls  []int        // by epoch: how many come before it
	slots  []*mir.Slot  // by the ID of the IR's slot
	passed map[ir.Slot]*mir.Slot
	shared sharedValues

	partners map[*ir.Value]*ir.Value // links a quotient and a remainder that one division gives
}

// New returns a selector for f, which has no critical edge, dense IDs, and its
// blocks in reverse postorder.
func New(f *ir.Func, m *mir.Machine, passes mir.Passes) *Selector {
	shortenLives(f, !m.ForwardOffsets)
	s := &Selector{
		Passes: passes,
		Func:   &mir.Func{Source: f, Machine: m, ReturnsTwice: f.CallsReturnsTwice()},
		regs:   make([]mir.Reg, f.NumValues()),
		epochs: make([]int32, f.NumValues()),
		slots:  make([]*mir.Slot, f.NumSlots()),
		passed: map[ir.Slot]*mir.Slot{},
	}
	if s.Func.MovesStack = f.MovesStack(); s.Func.MovesStack {
		s.Func.Machine = m.Without(mir.SetOf(m.FramePointer))
	}
	for _, slot := range f.Slots {
		s.slots[slot.ID] = s.Func.NewSlot(*slot)
	}
	return s
}

// Run selects every instruction.
func (s *Selector) Run(t Target) *mir.Func {
	s.target = t
	source := s.Func.Source
	s.copyFlowGraph()
	s.numberEpochs()
	for _, b := range slices.Backward(source.Blocks) {
		s.selectBlock(b)
	}
	s.placeShared()
	s.receiveArguments()
	return s.Func
}

func (s *Selector) copyFlowGraph() {
	f, source := s.Func, s.Func.Source
	for _, b := range source.Blocks {
		f.NewBlock(b.Freq, nil)
	}
	forest, loops := source.Loops(), map[*ir.Loop]*mir.Loop{}
	for _, l := range slices.Backward(forest.All) {
		loops[l] = &mir.Loop{Header: f.Blocks[l.Header.ID], Parent: loops[l.Parent], Depth: l.Depth}
	}
	for _, b := range source.Blocks {
		from := f.Blocks[b.ID]
		from.Loop = loops[forest.Of(b)]
		for _, e := range b.Succs {
			to := f.Blocks[e.Block.ID]
			from.Succs, to.Preds = append(from.Succs, to), append(to.Preds, from)
		}
	}
}

func (s *Selector) numberEpochs() {
	s.calls = []int{0}
	for v := range s.Func.Source.Values() {
		epoch := len(s.calls) - 1
		switch s.epochs[v.ID] = int32(epoch); {
		case v.Op == ir.Call:
			s.calls = append(s.calls, s.calls[epoch]+1)
		case v.HasEffect() && v.Op != ir.Prefetch:
			s.calls = append(s.calls, s.calls[epoch])
		}
	}
}

func (s *Selector) selectBlock(b *ir.Block) {
	var reversed []*mir.Instr
	for v := range b.Backward() {
		if v.Op == ir.Phi || s.regs[v.ID] == mir.NoReg && !v.HasEffect() {
			continue
		}
		s.value, s.code = v, s.code[:0]
		s.selectValue(v)
		slices.Reverse(s.code)
		reversed = append(reversed, s.code...)
	}
	slices.Reverse(reversed)
	s.Func.Blocks[b.ID].Instrs = reversed
}

func (s *Selector) selectValue(v *ir.Value) {
	switch m := s.Func.Machine; {
	case v.Op == ir.Jump:
		s.copyPhis(v.Block.Succs[0])
		s.Emit(mir.Jump, mir.NoReg)
	case v.Op == ir.Unreachable:
		s.Emit(mir.Unreachable, mir.NoReg)
	case v.Op == ir.StackSave:
		s.Emit(m.MoveStack, s.Reg(v), m.StackPointer)
	case v.Op == ir.StackRestore:
		s.Emit(m.MoveStack, m.StackPointer, s.Reg(v.Args[0]))
	case !s.target.Select(v) && v.Op != ir.Prefetch: // which a machine may ignore
		panic(fmt.Sprintf("no instruction for %v of type %v", v.Op, v.Type))
	}
}

// Emit adds an instruction to the code of the current value.
func (s *Selector) Emit(op *mir.Opcode, def mir.Reg, uses ...mir.Reg) *mir.Instr {
	return s.Add(mir.New(op, def, uses...))
}

// Add adds an instruction to the code of the current value.
func (s *Selector) Add(in *mir.Instr) *mir.Instr {
	in.Pos = s.value.Pos
	s.code = append(s.code, in)
	return in
}

// Temp returns a new register for a value of type t.
func (s *Selector) Temp(t ir.Type) mir.Reg { return s.Func.NewReg(t) }

// Slot returns the frame's slot for one of the IR's.
func (s *Selector) Slot(slot *ir.Slot) *mir.Slot { return s.slots[slot.ID] }

// Reg returns the register that holds v, and so sees to it that v is computed.
// Only v's own rule may write it.
func (s *Selector) Reg(v *ir.Value) mir.Reg {
	v = Origin(v)
	if v.Op == ir.Extract {
		return s.Part(v.Args[0], int(v.Int))
	}
	if in := s.recipe(v); in != nil {
		return s.Shared(v.Type, in)
	}
	if s.regs[v.ID] == mir.NoReg {
		s.regs[v.ID] = s.Temp(v.Type)
	}
	return s.regs[v.ID]
}

// Part returns the register that holds part i of a tuple.
func (s *Selector) Part(tuple *ir.Value, i int) mir.Reg {
	if s.regs[tuple.ID] == mir.NoReg {
		types := []ir.Type{ir.I32, ir.I32}
		if tuple.Op == ir.Call {
			types = types[:0]
			for _, r := range tuple.Sig.Results {
				types = append(types, r.Type)
			}
		}
		if tuple.Op == ir.Asm {
			types = types[:0]
			for _, o := range tuple.Asm.Operands[:tuple.NumResults()] {
				types = append(types, o.Type.Value())
			}
		}
		s.regs[tuple.ID] = mir.Reg(s.Func.NumRegs())
		for _, t := range types {
			s.Temp(t)
		}
	}
	return s.regs[tuple.ID] + mir.Reg(i)
}

// Result returns the register that holds result i of v, which may be its only one.
func (s *Selector) Result(v *ir.Value, i int) mir.Reg {
	if v.Type == ir.Tuple {
		return s.Part(v, i)
	}
	return s.Reg(v)
}

// recipe returns the instruction that computes v from nothing, or nil.
func (s *Selector) recipe(v *ir.Value) *mir.Instr {
	switch {
	case !v.Op.IsLeaf():
		return nil
	case v.Op == ir.Undef:
		return mir.New(mir.Undefined, mir.NoReg)
	case v.Op != ir.Arg:
		return s.target.Materialize(v)
	}
	p := s.Func.Source.Sig.Params[v.Int]
	if p.Place.Reg != 0 {
		return nil
	}
	return s.Func.Machine.Load(mir.NoReg, p.Type, s.stackPlace(ir.IncomingSlot, p))
}

// Origin looks through the conversions between pointers and words, which need no code.
func Origin(v *ir.Value) *ir.Value {
	for v.Op == ir.PtrToInt || v.Op == ir.IntToPtr {
		v = v.Args[0]
	}
	return v
}

// Covers reports whether the current value can compute v in passing, with no
// work done twice or more often: v has no other use and is in the same block.
// If v is a load, nothing in between can change what it reads.
func (s *Selector) Covers(v *ir.Value) bool {
	if v.NumUses() != 1 || v.Block != s.value.Block || v.HasEffect() {
		return false
	}
	return v.Op != ir.Load || s.epochs[v.ID] == s.epochs[s.value.ID]
}

// InLoop reports whether the current value is in a loop, and so worth keeping a constant in a register for.
func (s *Selector) InLoop() bool {
	return s.Func.Blocks[s.value.Block.ID].Loop != nil && s.Passes.Optimizing()
}

// Near reports whether v is in the same loop as the current value. Covering one
// that is not would keep its arguments alive where only its result need be.
func (s *Selector) Near(v *ir.Value) bool {
	return s.Func.Blocks[v.Block.ID].Loop == s.Func.Blocks[s.value.Block.ID].Loop
}

// Matches reports whether v is the operation op, and the current value covers it.
func (s *Selector) Matches(v *ir.Value, op ir.Op) bool { return v.Op == op && s.Covers(v) }

// Test returns the comparison that a branch or a select on c makes. It is made
// again for each of them, which is cheaper than keeping a 0 or 1. A nil y
// stands for zero.
func Test(c *ir.Value) (cond ir.Cond, x, y *ir.Value) {
	switch {
	case c.Op != ir.Cmp:
		return ir.Ne, c, nil
	case c.Args[1].IsConst(0):
		return c.Cond, Origin(c.Args[0]), nil
	}
	return c.Cond, Origin(c.Args[0]), Origin(c.Args[1])
}

// OnlyAddresses reports whether every use of p is as the address of a load or
// a store, perhaps with a constant added. Folding p into those accesses then
// saves its instruction, and does not merely keep its arguments alive beside it.
func OnlyAddresses(p *ir.Value) bool {
	const mostUsesChecked = 32
	return !slices.ContainsFunc(p.Uses()[:min(p.NumUses(), mostUsesChecked)], func(u ir.Use) bool {
		if u.User.Op == ir.PtrAdd && u.User.Args[1].Op == ir.Const {
			return !OnlyAddresses(u.User)
		}
		return notAccess(u)
	})
}
