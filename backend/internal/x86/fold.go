package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// familyOf finds the other forms of an instruction that has only registers and immediates.
var familyOf = indexFamilies(
	mov, movzb, movsb, movzw, movsw, movzl, movsl,
	intToSingle, intToDouble, singleToInt, doubleToInt, singleToDouble, doubleToSingle,
	sum, add, sub, and, or, xor, imul, shl, shr, sar, ror, rol, mulSigned, mulUnsigned, divSigned, divUnsigned,
	addFloat, subFloat, mulFloat, divFloat, minFloat, maxFloat, compare, test, compareFloat)

func indexFamilies(families ...*family) map[*mir.Opcode]*family {
	index := map[*mir.Opcode]*family{}
	for _, f := range families {
		index[f.rr] = f
		if f.ri != nil {
			index[f.ri] = f
		}
	}
	return index
}

// fold returns the form of in that works on the slot s in place of the register r, or nil.
func (c *cpu) fold(in *mir.Instr, r mir.Reg, t ir.Type, s *mir.Slot) *mir.Instr {
	if fused, ok := fusions[in.Op]; ok {
		comparison, uses := fused.split(in)
		if slices.Contains(in.Defs, r) || slices.Contains(uses, r) {
			return nil
		}
		if comparison = c.fold(comparison, r, t, s); comparison == nil {
			return nil
		}
		return fuse(comparison, fused.reader, slices.Clone(in.Defs), uses)
	}
	f := familyOf[in.Op]
	if f == nil {
		return nil
	}
	folded := in.Clone()
	var ok bool
	switch {
	case len(in.Defs) == 0:
		ok = foldCompared(folded, f, r)
	case in.Defs[0] == r:
		// A narrower store would not clear the upper half as a register's update does.
		ok = in.Aux == c.sizeOf(t) && foldResult(folded, f, r)
	default:
		ok = foldSource(folded, f, r)
	}
	if !ok || folded.Op == nil || slices.Contains(folded.Uses, r) {
		return nil
	}
	folded.Remat = false
	return atSlot(folded, t, s)
}

// foldLoad returns the form of in that reads memory in place of what load has
// just put in a register, or nil. After in, nothing needs that value.
func foldLoad(in, load *mir.Instr) *mir.Instr {
	f, r := familyOf[in.Op], load.Defs[0]
	// Only comparisons and two-address forms are sure to have a source of their own size.
	if f == nil || in.Op.Tied == 0 && len(in.Defs) > 0 || in.Aux > load.Aux || load.Mem.Volatile || slices.Contains(in.Defs, r) {
		return nil
	}
	folded := in.Clone()
	if len(in.Defs) == 0 && !foldCompared(folded, f, r) || len(in.Defs) > 0 && !foldSource(folded, f, r) ||
		folded.Op == nil || slices.Contains(folded.Uses, r) {
		return nil
	}
	folded.Mem = load.Mem
	return folded.At(load.Addr, load.Base(), load.Index())
}

func foldCompared(in *mir.Instr, f *family, r mir.Reg) bool {
	switch {
	case in.Op == f.ri:
		in.Op, in.Uses = f.mi, nil
	case in.Uses[0] == in.Uses[1]:
		in.Op, in.Uses, in.Imm = compare.mi, nil, 0
		return f == test
	case in.Uses[1] == r:
		in.Op, in.Uses = f.rm, in.Uses[:1]
	case f != compareFloat:
		in.Op, in.Uses = f.mr, in.Uses[1:]
	default:
		return false
	}
	return true
}

func foldResult(in *mir.Instr, f *family, r mir.Reg) bool {
	in.Defs = nil
	if in.Op == mov.ri {
		in.Op = mov.mi
		return fitsImm(in.Imm)
	}
	if in.Op.Is(mir.Commutes) && in.Uses[1] == r {
		slices.Reverse(in.Uses)
	}
	if f == mov || in.Uses[0] != r {
		return false
	}
	if in.Uses = in.Uses[1:]; in.Op == f.ri {
		in.Op = f.mi
	} else {
		in.Op = f.mr
	}
	return true
}

func foldSource(in *mir.Instr, f *family, r mir.Reg) bool {
	at := slices.Index(in.Uses, r)
	switch {
	case in.Op == imul.ri:
		in.Op = imulMemory
	case in.Op == f.ri, at == 0 && in.Op.Tied > 0 && !in.Op.Is(mir.Commutes):
		return false
	default:
		in.Op = f.rm
	}
	in.Uses = slices.Delete(in.Uses, at, at+1)
	return true
}
