package legalizer

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// mostStackWords is the longest struct that goes on the stack as separate
// arguments; a longer one is copied there.
const mostStackWords = 8

// placedSignature returns a signature with a result for each piece, and so far no parameters.
func (l *Legalizer) placedSignature(sig *ir.Signature, a Assignment) *ir.Signature {
	placed := &ir.Signature{Variadic: sig.Variadic}
	if !returnsInRegisters(sig, a) {
		placed.Returned = sig.Returned
	}
	for _, p := range a.Results {
		placed.Results = append(placed.Results, p.param())
	}
	l.placed[placed] = true
	return placed
}

func (p Piece) param() ir.Param { return ir.Param{Type: p.Type, Place: p.Place} }

func returnsInRegisters(sig *ir.Signature, a Assignment) bool {
	return sig.Returned != nil && len(a.Params[0]) == 0
}

// passArguments replaces a call by one whose arguments and results are pieces.
func (l *Legalizer) passArguments(v *ir.Value) bool {
	if l.placed[v.Sig] {
		return false
	}
	a, b := l.rules.Convention(v.Sig), ir.Before(v)
	sig, tail := l.placedSignature(v.Sig, a), v.Tail && v.Sig.Returned == nil
	l.stackAlign = max(l.stackAlign, a.StackAlign)
	var args, copies []*ir.Value
	for i, p := range v.Sig.Params {
		pieces, arg := a.Params[i], v.Args[1+i]
		if p.Shape != nil {
			pieces, arg = l.stage(b, p.Shape, pieces, arg, &copies)
			tail = false
		}
		for _, piece := range pieces {
			sig.Params = append(sig.Params, piece.param())
			if p.Shape != nil {
				args = append(args, b.Load(l.pieceAccess(piece), b.Imm(ir.PtrAdd, arg, piece.Offset)))
			} else {
				args = append(args, l.cut(b, arg, piece))
			}
		}
	}
	call := b.Call(sig, v.Args[0], args...)
	call.Tail = tail
	for _, c := range copies { // staging a later argument may call memcpy, which has arguments too
		c.MoveBefore(call)
	}
	l.takeResults(b, v, call, a)
	v.Remove()
	return true
}

// stage gets a struct argument ready. It returns the pieces that are left to
// pass, and memory from which each can be loaded whole. A copy straight to the
// outgoing arguments is added to copies.
func (l *Legalizer) stage(b *ir.Builder, shape *ir.Shape, pieces []Piece, from *ir.Value, copies *[]*ir.Value) ([]Piece, *ir.Value) {
	word := int64(l.model.PointerSize)
	if n := len(pieces) - 1; n >= 0 && pieces[n].Type == ir.Void {
		rest, size := pieces[n], shape.Size-pieces[n].Offset
		pieces = slices.Clone(pieces[:n])
		if size > mostStackWords*word {
			// Being volatile keeps the copy in its place: after every other call, and before this one.
			access := ir.Access{Align: uint8(min(shape.Align, word)), Volatile: true}
			to := l.outgoingArea(b, int64(rest.Place.Offset), size)
			*copies = append(*copies, b.Insert(ir.Copy, ir.Void, ir.Attrs{Int: size, Mem: access}, to, b.Imm(ir.PtrAdd, from, rest.Offset)))
			size = 0
		}
		for at := int64(0); at < size; at += word {
			pieces = append(pieces, Piece{l.model.Word(), rest.Offset + at, ir.Place{Offset: rest.Place.Offset + int32(at)}})
		}
	}
	end := l.end(pieces)
	if end <= shape.Size && (end == 0 || shape.Align >= 4 || l.rules.Unaligned) {
		return pieces, from
	}
	padded := l.padded(&ir.Shape{Size: end})
	copyBytes(b, padded, from, min(end, shape.Size), shape.Align)
	return pieces, padded
}

func (l *Legalizer) takeResults(b *ir.Builder, v, call *ir.Value, a Assignment) {
	parts := []*ir.Value{call}
	if call.Type == ir.Tuple {
		parts = nil
		for i, p := range a.Results {
			parts = append(parts, b.Extract(p.Type, call, i))
		}
	}
	switch {
	case returnsInRegisters(v.Sig, a):
		shape, to := v.Sig.Returned, v.Args[1]
		if l.end(a.Results) > shape.Size || shape.Align < 4 {
			to = l.padded(shape)
		}
		l.storePieces(b, to, a.Results, parts)
		if to != v.Args[1] {
			copyBytes(b, v.Args[1], to, shape.Size, shape.Align)
		}
	case v.Type != ir.Void:
		v.ReplaceUses(l.join(b, v.Sig.Results[0], a.Results, parts))
	}
}

// receiveArguments gives the function parameters that are pieces, and puts the old ones together from them.
func (l *Legalizer) receiveArguments() {
	f, old, oldParams := l.Func, l.Func.Sig, l.Func.Params
	sig := l.placedSignature(old, l.Own)
	spare := l.spareRegisters()
	for _, piece := range slices.Concat(append(slices.Clone(l.Own.Params), spare)...) {
		if piece.Type != ir.Void {
			sig.Params = append(sig.Params, piece.param())
		}
	}
	inLink := l.rules.ReturnAddress.Reg != 0 && l.asksReturnAddress()
	if inLink {
		sig.Params = append(sig.Params, ir.Param{Type: ir.Ptr, Place: l.rules.ReturnAddress})
	}
	f.SetSignature(sig)
	if inLink {
		l.link = f.Params[len(f.Params)-1]
	}
	b, parts := ir.Before(f.Entry().First()), f.Params
	for i, p := range old.Params {
		pieces := l.Own.Params[i]
		var value *ir.Value
		switch {
		case i == 0 && returnsInRegisters(old, l.Own):
			value = l.padded(old.Returned)
		case p.Shape != nil:
			value, pieces = l.receiveStruct(b, p.Shape, pieces, parts)
			l.nameParameter(value, old, i)
		default:
			value = l.join(b, p, pieces, parts)
		}
		if i == 0 && old.Returned != nil {
			l.Result = value
		}
		oldParams[i].ReplaceUses(value)
		parts = parts[len(pieces):]
	}
	l.storePieces(b, l.SaveArea, spare, parts)
}

// nameParameter lets a debugger find parameter i in the memory at p, unless a pass has changed the signature.
func (l *Legalizer) nameParameter(p *ir.Value, sig *ir.Signature, i int) {
	hidden := 0
	if sig.Returned != nil {
		hidden = 1
	}
	if d := l.Func.Sym.Debug; d != nil && p.Op == ir.SlotAddr && len(d.Params)+hidden == len(sig.Params) {
		p.Slot.Variable = d.Params[i-hidden]
	}
}

// receiveStruct returns the address of a struct parameter, and its pieces that are in registers.
func (l *Legalizer) receiveStruct(b *ir.Builder, shape *ir.Shape, pieces []Piece, parts []*ir.Value) (*ir.Value, []Piece) {
	n := len(pieces) - 1
	if n < 0 || pieces[n].Type != ir.Void {
		own := l.padded(shape)
		l.storePieces(b, own, pieces, parts)
		return own, pieces
	}
	rest := pieces[n]
	stacked := l.stackArea(ir.IncomingSlot, int64(rest.Place.Offset), shape.Size-rest.Offset)
	if n == 0 && stacked.Slot.Align >= shape.Align {
		return stacked, nil
	}
	own := l.padded(shape)
	l.storePieces(b, own, pieces[:n], parts)
	copyBytes(b, b.Imm(ir.PtrAdd, own, rest.Offset), stacked, shape.Size-rest.Offset, 4)
	return own, pieces[:n]
}

func (l *Legalizer) returnResults() {
	for _, block := range l.Func.Blocks {
		ret := block.Terminator()
		if ret.Op != ir.Return {
			continue
		}
		b := ir.Before(ret)
		var parts []*ir.Value
		for _, piece := range l.Own.Results {
			switch {
			case l.Func.Sig.Returned != nil:
				parts = append(parts, l.Result)
			case l.Result != nil:
				parts = append(parts, b.Load(l.pieceAccess(piece), b.Imm(ir.PtrAdd, l.Result, piece.Offset)))
			default:
				parts = append(parts, l.cut(b, ret.Args[0], piece))
			}
		}
		ret.SetArgs(parts...)
	}
}
