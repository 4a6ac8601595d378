package mips

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// homeBytes is how much of the arguments travels in registers. The caller
// leaves room on the stack for that part too.
const homeBytes = 16

// convention is o32. It lays the arguments out in memory, each aligned to 4 or
// 8 bytes, and passes the first four words in $a0 to $a3. Up to two leading
// floats go in $f12 and $f14 instead, unless the function is variadic.
func convention(sig *ir.Signature) legalizer.Assignment {
	var a legalizer.Assignment
	offset, leading := int64(0), !sig.Variadic
	for i, p := range sig.Params {
		size := scalarSize(p.Type)
		align := size
		if p.Shape != nil {
			size, align = p.Shape.Size, structAlign(p.Shape)
		}
		offset = mir.AlignUp(offset, align)
		leading = leading && i < 2 && p.Type.IsFloat()
		var pieces []legalizer.Piece
		switch {
		case leading:
			pieces = []legalizer.Piece{{Type: p.Type, Place: inRegister(f12 + mir.Reg(i))}}
		case p.Shape != nil:
			pieces = structPieces(offset, size)
		case p.Type == ir.I64 || p.Type.IsFloat() && offset < homeBytes:
			pieces = words(offset, size)
		default:
			pieces = []legalizer.Piece{{Type: p.Type, Place: placeOf(offset)}}
		}
		a.Params = append(a.Params, pieces)
		offset += mir.AlignUp(size, 4)
	}
	a.Results, a.Spare, a.Unnamed = results(sig), words(offset, homeBytes-offset), offset
	return a
}

// results places the result. Every struct comes back in memory.
func results(sig *ir.Signature) []legalizer.Piece {
	switch t := sig.ResultType(); {
	case sig.Returned != nil:
		return []legalizer.Piece{{Type: ir.Ptr, Place: inRegister(v0)}}
	case t == ir.Void:
		return nil
	case t.IsFloat():
		return []legalizer.Piece{{Type: t, Place: inRegister(f0)}}
	case t == ir.I64:
		return []legalizer.Piece{{Type: ir.I32, Place: inRegister(v0)}, {Type: ir.I32, Offset: 4, Place: inRegister(v1)}}
	default:
		return []legalizer.Piece{{Type: t, Place: inRegister(v0)}}
	}
}

func structAlign(s *ir.Shape) int64 { return min(max(s.Align, 4), 8) }

func scalarSize(t ir.Type) int64 {
	if t == ir.I64 || t == ir.F64 {
		return 8
	}
	return 4
}

// words cuts a value that lies at an offset among the arguments into words.
func words(start, size int64) []legalizer.Piece {
	var pieces []legalizer.Piece
	for offset := int64(0); offset < size; offset += 4 {
		pieces = append(pieces, legalizer.Piece{Type: ir.I32, Offset: offset, Place: placeOf(start + offset)})
	}
	return pieces
}

func structPieces(start, size int64) []legalizer.Piece {
	inRegisters := max(0, homeBytes-start)
	pieces := words(start, min(size, inRegisters))
	if size > inRegisters {
		pieces = append(pieces, legalizer.Piece{Type: ir.Void, Offset: inRegisters, Place: placeOf(start + inRegisters)})
	}
	return pieces
}

func placeOf(offset int64) ir.Place {
	if offset < homeBytes {
		return inRegister(a0 + mir.Reg(offset/4))
	}
	return ir.Place{Offset: int32(offset)}
}

func inRegister(r mir.Reg) ir.Place { return ir.Place{Reg: int32(r)} }
