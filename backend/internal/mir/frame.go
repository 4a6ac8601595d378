package mir

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Slot is a piece of the stack frame.
type Slot struct {
	ir.Slot
	Spill  bool // the allocator made it, so its address is never taken
	Placed bool // the frame has room for it
}

// IsApartFrom reports whether accesses to two slots cannot overlap. Either may
// be nil, for an access through a pointer.
func (s *Slot) IsApartFrom(t *Slot) bool {
	switch {
	case s == t:
		return false
	case s != nil && s.Spill, t != nil && t.Spill:
		return true
	}
	return s != nil && t != nil && (s.Kind == ir.LocalSlot || t.Kind == ir.LocalSlot)
}

// NewSlot adds a slot that is like s.
func (f *Func) NewSlot(s ir.Slot) *Slot {
	s.ID = len(f.Slots)
	f.Slots = append(f.Slots, &Slot{Slot: s})
	return f.Slots[s.ID]
}

// A Frame says what an allocated function needs from its prologue.
type Frame struct {
	// Size is the bytes for outgoing arguments and then local slots, from the
	// stack pointer up, and Align the strictest alignment among them.
	Size, Align int64
	// Below is the bytes that the function keeps just under its incoming stack
	// arguments, where variable arguments in registers are put to join them.
	Below    int64
	Changed  RegSet // every register that some instruction changes
	Calls    bool   // tail calls aside
	Assembly bool   // it has inline assembly, which may push
}

// LayOutFrame gives each local slot in use its Offset from the stack pointer.
// In each layer, the slots with the most accesses for their size come first, where
// short offsets reach them. A function that calls leaves at least callArea bytes for
// outgoing arguments.
func (f *Func) LayOutFrame(callArea int64) Frame {
	frame := Frame{Align: 1}
	if f.MovesStack {
		frame.Align, frame.Changed = int64(f.Source.Module.Model.MaxAlign), SetOf(f.Machine.FramePointer)
	}
	weight := make([]float64, len(f.Slots))
	for _, b := range f.Blocks {
		for _, in := range b.Instrs {
			if !in.Op.Is(Returns) {
				frame.Changed |= in.Writes()
				frame.Calls = frame.Calls || in.Op.Is(Calls)
				frame.Assembly = frame.Assembly || in.Op.Assembly != nil
			}
			if s := in.Addr.Slot; s != nil {
				s.Placed = true
				weight[s.ID] += (b.Freq + 0.01) / float64(s.Size+1)
			}
			for _, a := range in.Op.InFrame { // no spare register could reach it from afar
				a.Slot.Placed, weight[a.Slot.ID] = true, math.Inf(1)
			}
		}
	}
	if frame.Calls {
		frame.Size = callArea
	}
	var locals []*Slot
	for _, s := range f.Slots {
		switch {
		case s.Kind == ir.OutgoingSlot:
			frame.Size = max(frame.Size, s.Offset+s.Size)
		case !s.Placed:
		case s.Kind == ir.IncomingSlot:
			frame.Below = max(frame.Below, -s.Offset)
		default:
			locals = append(locals, s)
		}
	}
	slices.SortStableFunc(locals, func(a, b *Slot) int {
		return cmp.Or(cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.Size/bulkySlot, b.Size/bulkySlot), cmp.Compare(weight[b.ID], weight[a.ID]))
	})
	for _, s := range locals {
		s.Offset = AlignUp(frame.Size, s.Align)
		frame.Size, frame.Align = s.Offset+s.Size, max(frame.Align, s.Align)
	}
	return frame
}

// bulkySlot is the size from which a slot goes last however busy it is, since
// it would push the others out of reach.
const bulkySlot = 128

// ResolveSlots bases every address of a slot on the stack pointer sp, or
// the frame pointer, from which the incoming stack arguments are a distance away.
func (f *Func) ResolveSlots(sp Reg, incoming int64) {
	f.FrameBytes = incoming
	localBase := sp
	if f.MovesStack {
		localBase = f.Machine.FramePointer
	}
	for in := range f.Instrs() {
		if len(in.Op.InFrame) > 0 {
			in.Uses = append(slices.Clip(in.Uses), localBase)
		}
		if a := in.Addr; a.Slot != nil {
			a.Offset += a.Slot.Offset
			if a.Slot.Kind == ir.IncomingSlot {
				a.Offset += incoming
			}
			base := localBase
			if a.Slot.Kind == ir.OutgoingSlot {
				base = sp
			}
			a.Slot = nil
			in.Readdress(a, base, in.Index())
		}
	}
}

// AlignUp rounds n up to a multiple of align, a power of two.
func AlignUp(n, align int64) int64 { return (n + align - 1) &^ (align - 1) }

// AddFrame puts a prologue wherever control first needs the frame, and has
// epilogue rebuild each block that leaves the function.
func (f *Func) AddFrame(prologue func() []*Instr, epilogue func(b *Block) []*Instr) {
	m := f.Machine
	for i, b := range f.Blocks {
		if f.Source.Sym.Entry == ir.Naked {
			if b.Last().Op.Is(Returns) {
				b.Instrs = append(b.Body(), New(Unreachable, NoReg))
			}
			continue
		}
		if f.MovesStack && i == 0 {
			b.Instrs = slices.Insert(b.Instrs, 0, New(m.MoveStack, m.FramePointer, m.StackPointer))
		}
		if f.MovesStack && b.Last().Op.Is(Returns) {
			b.Append(New(m.MoveStack, m.StackPointer, m.FramePointer))
		}
		if !b.Frameless && (i == 0 || len(b.Preds) == 1 && b.Preds[0].Frameless) {
			b.Instrs = append(prologue(), b.Instrs...)
		}
		if b.Last().Op.Is(Returns) {
			b.Instrs = epilogue(b)
		}
	}
}

// NeedsStack reports whether f, whose slots are not resolved yet, keeps anything on the stack.
func (f *Func) NeedsStack() bool {
	for in := range f.Instrs() {
		if in.UsesSlot() {
			return true
		}
	}
	return f.MovesStack
}

// IsFrameBase reports whether the addresses of slots may be based on r.
func (f *Func) IsFrameBase(r Reg) bool {
	return r == f.Machine.StackPointer || f.MovesStack && r == f.Machine.FramePointer
}
