package arm7

import "github.com/hoistcc/hoist/backend/internal/mir"

// A Frame holds, from the top down, the variable arguments that came in
// registers, the saved registers, the local slots and the outgoing arguments.
type Frame struct {
	Below  int64 // the bytes of those variable arguments
	Saved  mir.RegSet
	Locals int64 // the bytes of the last two parts
}

// Size returns how far the frame moves the stack pointer.
func (fr Frame) Size() int64 { return fr.Below + 4*int64(fr.Saved.Len()) + fr.Locals }

// NewFrame returns a frame that saves some registers, and is a multiple of 8
// bytes where the AAPCS or a slot demands it. For that it may save one of the fillers too.
func NewFrame(needs mir.Frame, saved, fillers mir.RegSet) Frame {
	fr := Frame{Below: needs.Below, Saved: saved, Locals: mir.AlignUp(needs.Size, 4)}
	switch idle := fillers &^ saved; {
	case !needs.Calls && needs.Align <= 4 || fr.Size()%8 == 0:
	case fr.Locals == 0 && idle != 0:
		fr.Saved |= mir.SetOf(idle.First()) // as fast as moving sp, and shorter
	default:
		fr.Locals += 4
	}
	return fr
}

// A Rebaser returns code that does an access through another base register.
// The offset is from the access's present base.
type Rebaser func(access *mir.Instr, base mir.Reg, offset int64) []*mir.Instr

// ReachFarSlots gives a base of its own to each access that is too far into the
// frame. A load uses its def. A store takes one of the spare registers, and
// pushes it meanwhile if none is free.
func ReachFarSlots(f *mir.Func, spare mir.RegSet, reaches func(access *mir.Instr) bool, rebase Rebaser) {
	isFar := func(in *mir.Instr) bool { return f.IsFrameBase(in.Base()) && !reaches(in) }
	f.RewriteSome(isFar, func(out []*mir.Instr, in *mir.Instr, live mir.RegSet) []*mir.Instr {
		offset, unread := in.Addr.Offset, spare&^in.Reads()
		if in.Op.Is(mir.Loads) {
			return append(out, rebase(in, in.Defs[0], offset)...)
		}
		if free := unread &^ live; free != 0 {
			return append(out, rebase(in, free.First(), offset)...)
		}
		if in.Base() == SP {
			offset += 4
		}
		borrowed := unread.First()
		out = append(append(out, Transfer(Push, SP, mir.SetOf(borrowed))), rebase(in, borrowed, offset)...)
		return append(out, Transfer(Pop, SP, mir.SetOf(borrowed)))
	})
}
