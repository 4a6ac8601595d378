package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// redZone is how far below the stack pointer x86-64 keeps memory safe from signal handlers.
const redZone = 128

// A frame lies under the return address: first the saved registers, and then
// the slots.
type frame struct {
	word  int32
	saved []mir.Reg
	size  int64 // how far the stack pointer moves after the pushes
	// chained says that the first saved register is the frame pointer, which then points to its old value.
	chained bool
}

// layOutFrame places the slots of f, and bases their addresses on the stack pointer.
func (c *cpu) layOutFrame(f *mir.Func) frame {
	needs := f.LayOutFrame(0)
	fr := frame{word: c.word, saved: slices.Collect((needs.Changed & c.machine.Saved).All())}
	if fr.chained = f.Source.Module.ChainsFrames; fr.chained {
		pointer := c.machine.FramePointer
		fr.saved = slices.Insert(slices.DeleteFunc(fr.saved, func(r mir.Reg) bool { return r == pointer }), 0, pointer)
	}
	pushed := int64(c.word) * int64(len(fr.saved)+1)
	align := max(needs.Align, int64(c.word))
	if needs.Calls {
		align = stackAlign
	}
	fr.size = mir.AlignUp(pushed+needs.Size, align) - pushed
	if c.is64() && !needs.Calls && !needs.Assembly && !f.MovesStack && fr.size <= redZone {
		for _, s := range f.Slots {
			if s.Kind == ir.LocalSlot {
				s.Offset -= fr.size
			}
		}
		fr.size = 0
	}
	f.ResolveSlots(sp, pushed+fr.size)
	return fr
}

func (fr frame) prologue() []*mir.Instr {
	var code []*mir.Instr
	for i, r := range fr.saved {
		code = append(code, sized(push, fr.word, sp, r, sp))
		if i == 0 && fr.chained {
			code = append(code, mir.New(moveStack, r, sp))
		}
	}
	if fr.size > 0 {
		code = append(code, sized(growStack, fr.word, sp, sp).WithImm(fr.size))
	}
	return code
}

func (fr frame) epilogue() []*mir.Instr {
	var code []*mir.Instr
	if fr.size > 0 {
		code = append(code, sized(shrinkStack, fr.word, sp, sp).WithImm(fr.size))
	}
	for _, r := range slices.Backward(fr.saved) {
		in := sized(pop, fr.word, r, sp)
		in.Defs = append(in.Defs, sp)
		code = append(code, in)
	}
	return code
}

func (c *cpu) addFrame(f *mir.Func) {
	fr := c.layOutFrame(f)
	f.AddFrame(fr.prologue, func(b *mir.Block) []*mir.Instr {
		if !b.Frameless {
			b.Append(fr.epilogue()...)
		}
		return b.Instrs
	})
}
