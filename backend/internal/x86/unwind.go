package x86

import (
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// effectOnFrame covers the instructions with which a frame is made and left.
func (c *cpu) effectOnFrame(in *mir.Instr) dwarf.Effect {
	switch word := int64(c.word); {
	case in.Op == push:
		return dwarf.Effect{Stored: mir.SetOf(in.Uses[0]), Base: sp, Offset: -word, To: sp, From: sp, Add: -word}
	case in.Op == pop:
		return dwarf.Effect{To: sp, From: sp, Add: word}
	case in.Op == growStack:
		return dwarf.Effect{To: sp, From: sp, Add: -in.Imm}
	case in.Op == shrinkStack:
		return dwarf.Effect{To: sp, From: sp, Add: in.Imm}
	case in.Op == moveStack:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0]}
	case in.Op.Is(mir.Calls): // the callee may pop a pointer to its result
		return dwarf.Effect{To: sp, From: sp, Add: int64(in.Aux)}
	}
	return dwarf.Effect{}
}
