package arm

import (
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// effectOnFrame covers the instructions with which a frame is made and left.
func effectOnFrame(in *mir.Instr) dwarf.Effect {
	switch {
	case in.Op == opAdd && form(in.Aux) == immediate:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: in.Imm}
	case in.Op == opSub && form(in.Aux) == immediate:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: -in.Imm}
	case in.Op == registers.MoveStack:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0]}
	}
	return dwarf.Effect{}
}
