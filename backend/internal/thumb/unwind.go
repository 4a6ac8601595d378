package thumb

import (
	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// effectOnFrame covers the instructions with which a frame is made and left.
func effectOnFrame(in *mir.Instr) dwarf.Effect {
	switch {
	case in.Op == opMov || in.Op == opAddSP || in.Op == registers.MoveStack:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: in.Imm}
	case in.Op == opSubSP:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Add: -in.Imm}
	case in.Op == opAddHigh:
		return dwarf.Effect{To: in.Defs[0], From: in.Uses[0], Plus: in.Uses[1]}
	case in.Op == arm7.LoadLiteral && in.Sym == nil:
		return dwarf.Effect{To: in.Defs[0], Add: in.Imm}
	}
	return dwarf.Effect{}
}
