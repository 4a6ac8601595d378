package legalizer

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Arguments go out at the stack pointer. So in a function that moves it, each
// piece of memory that is taken has room for them below it.

func stackPointer(b *ir.Builder) *ir.Value { return b.Insert(ir.StackSave, ir.Ptr, ir.Attrs{}) }

// growStack moves the stack pointer down, and returns it.
func growStack(b *ir.Builder, bytes *ir.Value) *ir.Value {
	top := b.Binary(ir.PtrAdd, stackPointer(b), b.Neg(bytes))
	b.Insert(ir.StackRestore, ir.Void, ir.Attrs{}, top)
	return top
}

// outgoingArea returns the address of a part of the outgoing arguments.
func (l *Legalizer) outgoingArea(b *ir.Builder, offset, size int64) *ir.Value {
	if !l.movesStack {
		return l.stackArea(ir.OutgoingSlot, offset, size)
	}
	l.staged = max(l.staged, offset+size)
	return b.Imm(ir.PtrAdd, stackPointer(b), offset)
}

// expandAllocas runs once all calls have their places.
func (l *Legalizer) expandAllocas() {
	align, room := max(int64(l.model.MaxAlign), l.stackAlign), max(l.staged, l.rules.CallArea)
	for sig := range l.placed {
		for _, p := range sig.Params {
			if p.Place.Reg == 0 && sig != l.Func.Sig {
				room = max(room, int64(p.Place.Offset)+l.model.Size(p.Type.Mem()))
			}
		}
	}
	room = mir.AlignUp(room, align)
	switch b := ir.Before(l.Func.Entry().First()); { // the frame knows of neither need
	case align > int64(l.model.MaxAlign):
		growStack(b, b.Imm(ir.Add, b.Imm(ir.And, asInteger(b, stackPointer(b)), align-1), room))
	case l.staged > 0:
		growStack(b, b.Word(room))
	}
	for v := range l.Func.Values() {
		if v.Op == ir.Alloca {
			b := ir.Before(v)
			v.Replace(b.Imm(ir.PtrAdd, growStack(b, b.Imm(ir.And, b.Imm(ir.Add, v.Args[0], room+align-1), -align)), room))
		}
	}
}
