package legalizer

import "github.com/hoistcc/hoist/middle/ir"

// cut returns one piece of a scalar.
func (l *Legalizer) cut(b *ir.Builder, v *ir.Value, p Piece) *ir.Value {
	if p.Type == v.Type {
		return v
	}
	if v = asInteger(b, v); v.Type == p.Type {
		return v
	}
	return b.Unary(ir.Trunc, ir.I32, b.Imm(ir.LShr, v, l.shiftOf(p.Offset, 4, 8)))
}

// join puts a scalar together from the values of its pieces.
func (l *Legalizer) join(b *ir.Builder, p ir.Param, pieces []Piece, parts []*ir.Value) *ir.Value {
	v := parts[0]
	if len(pieces) == 2 {
		v = b.Const(ir.I64, 0)
		for i, piece := range pieces {
			v = b.Binary(ir.Or, v, b.Imm(ir.Shl, b.Unary(ir.ZExt, ir.I64, parts[i]), l.shiftOf(piece.Offset, 4, 8)))
		}
	}
	if !l.rules.ExtendsNarrow {
		v = b.Narrow(p.Narrow, v)
	}
	return fromInteger(b, p.Type, v)
}

// shiftOf returns how many bits up, in a number of whole bytes, lie the size bytes at offset.
func (l *Legalizer) shiftOf(offset, size, whole int64) int64 {
	if l.model.BigEndian {
		return 8 * (whole - size - offset)
	}
	return 8 * offset
}

// resize converts between the integer types, without a sign.
func resize(b *ir.Builder, t ir.Type, v *ir.Value) *ir.Value {
	switch t {
	case v.Type:
		return v
	case ir.I64:
		return b.Unary(ir.ZExt, t, v)
	}
	return b.Unary(ir.Trunc, t, v)
}

// asInteger returns the integer that has the bits of v.
func asInteger(b *ir.Builder, v *ir.Value) *ir.Value {
	switch v.Type {
	case ir.F32:
		return b.Unary(ir.Bitcast, ir.I32, v)
	case ir.F64:
		return b.Unary(ir.Bitcast, ir.I64, v)
	case ir.Ptr:
		return b.Unary(ir.PtrToInt, b.Module.Model.Word(), v)
	}
	return v
}

// fromInteger returns the value of type t that has the bits of v.
func fromInteger(b *ir.Builder, t ir.Type, v *ir.Value) *ir.Value {
	switch t {
	case v.Type:
		return v
	case ir.Ptr:
		return b.Unary(ir.IntToPtr, t, v)
	}
	return b.Unary(ir.Bitcast, t, v)
}

func (l *Legalizer) pieceAccess(p Piece) ir.Access { return ir.Access{Type: p.Type.Mem(), Align: 4} }

func (l *Legalizer) storePieces(b *ir.Builder, to *ir.Value, pieces []Piece, parts []*ir.Value) {
	for i, p := range pieces {
		b.Store(l.pieceAccess(p), b.Imm(ir.PtrAdd, to, p.Offset), parts[i])
	}
}

// end returns the offset just past the last of some scalar pieces.
func (l *Legalizer) end(pieces []Piece) int64 {
	var end int64
	for _, p := range pieces {
		end = max(end, p.Offset+l.model.Size(p.Type.Mem()))
	}
	return end
}
