package mips

import (
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// effectOnFrame covers the instructions with which a frame is made and left.
func effectOnFrame(in *mir.Instr) dwarf.Effect {
	switch {
	case in.Sym != nil || in.Addr.Sym != nil:
	case in.Op == opSw:
		return dwarf.Effect{Stored: mir.SetOf(in.Uses[0]), Base: in.Base(), Offset: in.Addr.Offset}
	case in.Op == opAddiu || in.Op == opFarSum || in.Op == registers.MoveStack:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: in.Imm}
	}
	return dwarf.Effect{}
}
