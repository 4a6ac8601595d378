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
	case in.Op == opAddiu || in.Op == registers.MoveStack || in.Op == opOri && in.Uses[0] == at: // that ori follows a lui
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: in.Imm}
	case in.Op == opAddu:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Plus: in.Uses[1]}
	case in.Op == opLi:
		return dwarf.Effect{To: in.Defs[0], Add: in.Imm}
	case in.Op == opLui:
		return dwarf.Effect{To: in.Defs[0], Add: int64(int32(in.Imm << 16))}
	}
	return dwarf.Effect{}
}
