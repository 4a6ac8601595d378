package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Rules returns what the legalizer must know of either instruction set. Custom is the one thing that differs.
func Rules(custom func(*legalizer.Legalizer, *ir.Value) bool) *legalizer.Rules {
	return &legalizer.Rules{
		Convention: convention, ExtendsNarrow: true, StructAlign: structAlign, SoftFloat: true, Carry: true,
		ReturnAddress: ir.Place{Reg: int32(LR)}, Native: native, Custom: custom,
	}
}

// native leaves out Select even in ARM state: branches that predication then
// removes serve better, since they make the work of each side conditional too.
func native(v *ir.Value) bool {
	return v.Op == ir.RotR || v.Op == ir.SMulHi || v.Op == ir.UMulHi || copiesByRegisterLists(v)
}

// registerBytes is how much of the arguments travels in r0 to r3.
const registerBytes = 16

// convention is the base AAPCS. It comes to laying the arguments out in memory,
// each aligned to 4 or 8 bytes, and passing the first four words in registers.
func convention(sig *ir.Signature) legalizer.Assignment {
	var a legalizer.Assignment
	at := int64(0)
	for i, p := range sig.Params {
		if i == 0 && sig.Returned != nil && sig.Returned.Size <= 4 {
			a.Params, a.Results = append(a.Params, nil), words(ir.I32, 0, sig.Returned.Size)
			continue
		}
		size := scalarSize(p.Type)
		align := size
		if p.Shape != nil {
			size, align = p.Shape.Size, structAlign(p.Shape)
		}
		at = mir.AlignUp(at, align)
		pieces := words(p.Type, at, scalarSize(p.Type))
		if p.Shape != nil {
			pieces = structPieces(at, size)
		}
		a.Params = append(a.Params, pieces)
		at += mir.AlignUp(size, 4)
	}
	if len(sig.Results) > 0 {
		a.Results = words(sig.Results[0].Type, 0, scalarSize(sig.Results[0].Type))
	}
	a.Spare, a.Unnamed = words(ir.I32, at, registerBytes-at), at-registerBytes
	return a
}

func structAlign(s *ir.Shape) int64 { return min(max(s.NaturalAlign(), 4), 8) }

func scalarSize(t ir.Type) int64 {
	if t == ir.I64 || t == ir.F64 {
		return 8
	}
	return 4
}

// words cuts a value that lies at an offset among the arguments into words.
func words(t ir.Type, at, size int64) []legalizer.Piece {
	if t != ir.Ptr {
		t = ir.I32
	}
	var pieces []legalizer.Piece
	for offset := int64(0); offset < size; offset += 4 {
		pieces = append(pieces, legalizer.Piece{Type: t, Offset: offset, Place: placeOf(at + offset)})
	}
	return pieces
}

func structPieces(at, size int64) []legalizer.Piece {
	inRegisters := max(0, registerBytes-at)
	pieces := words(ir.I32, at, min(size, inRegisters))
	if size > inRegisters {
		pieces = append(pieces, legalizer.Piece{Type: ir.Void, Offset: inRegisters, Place: placeOf(at + inRegisters)})
	}
	return pieces
}

func placeOf(at int64) ir.Place {
	if at < registerBytes {
		return ir.Place{Reg: int32(R0) + int32(at/4)}
	}
	return ir.Place{Offset: int32(at - registerBytes)}
}
