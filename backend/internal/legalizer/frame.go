package legalizer

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// padded returns the address of new memory for a struct, which whole words fit.
func (l *Legalizer) padded(shape *ir.Shape) *ir.Value {
	word := int64(l.model.PointerSize)
	return l.realign(l.Func.NewSlot("", mir.AlignUp(shape.Size, word), max(shape.Align, word)))
}

// stackArea returns the address of a part of the incoming or outgoing arguments.
func (l *Legalizer) stackArea(kind ir.SlotKind, offset, size int64) *ir.Value {
	aligned := offset | int64(l.model.MaxAlign)
	s := l.Func.NewSlot("", size, aligned&-aligned)
	s.Kind, s.Offset = kind, offset
	return l.Func.SlotAddr(s)
}

func (l *Legalizer) realignSlots() {
	for _, s := range l.Func.Slots {
		l.realign(s)
	}
}

// realign returns the address of a slot. One that needs more alignment than the
// stack has is found inside a larger slot.
func (l *Legalizer) realign(s *ir.Slot) *ir.Value {
	f, have := l.Func, int64(l.model.MaxAlign)
	if s.Align <= have {
		return f.SlotAddr(s)
	}
	b, room := ir.Before(f.Entry().First()), f.SlotAddr(f.NewSlot(s.Name, s.Size+s.Align-have, have))
	aligned := roundUp(b, room, s.Align)
	f.SlotAddr(s).ReplaceUses(aligned)
	return aligned
}

func roundUp(b *ir.Builder, p *ir.Value, align int64) *ir.Value {
	return b.Binary(ir.PtrAdd, p, b.Imm(ir.And, b.Neg(asInteger(b, p)), align-1))
}

func (l *Legalizer) asksReturnAddress() bool {
	for v := range l.Func.Values() {
		if v.Op == ir.ReturnAddress {
			return true
		}
	}
	return false
}

// describeFrame returns the value of a ReturnAddress or a FrameAddress.
func (l *Legalizer) describeFrame(v *ir.Value) *ir.Value {
	top := l.stackArea(ir.IncomingSlot, int64(l.rules.ReturnAddress.Offset), int64(l.model.PointerSize))
	switch {
	case v.Op == ir.FrameAddress:
		return top
	case l.link != nil:
		return l.link
	}
	return ir.Before(v).Load(l.whole(ir.Ptr), top)
}
