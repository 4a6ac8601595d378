package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	stackAlign = 16
	eightbyte  = 8

	// The layout of the area where a variadic function saves its argument registers.
	savedIntsEnd   = 6 * eightbyte
	savedFloatsEnd = savedIntsEnd + 8*vectorSize
)

func inReg(t ir.Type, offset int64, r mir.Reg) legalizer.Piece {
	return legalizer.Piece{Type: t, Offset: offset, Place: ir.Place{Reg: int32(r)}}
}

func onStack(t ir.Type, offset, at int64) legalizer.Piece {
	return legalizer.Piece{Type: t, Offset: offset, Place: ir.Place{Offset: int32(at)}}
}

// classify returns the pieces, still without places, in which x86-64 passes p
// in registers, and whether it can.
func classify(p ir.Param) (pieces []legalizer.Piece, ok bool) {
	shape := p.Shape
	if shape == nil {
		return []legalizer.Piece{{Type: p.Type}}, true
	}
	if shape.Size > 2*eightbyte || shape.Irregular {
		return nil, false
	}
	for offset := int64(0); offset < shape.Size; offset += eightbyte {
		ints, floats := uint8(shape.IntBytes>>offset), uint8(shape.FloatBytes>>offset)
		narrow, wide := ir.I32, ir.I64
		switch {
		case ints == 0 && floats == 0: // only padding
			continue
		case ints == 0:
			narrow, wide = ir.F32, ir.F64
		}
		if shape.Size-offset <= 4 {
			wide = narrow
		}
		pieces = append(pieces, legalizer.Piece{Type: wide, Offset: offset})
	}
	return pieces, true
}

// countClasses returns how many integer and vector registers pieces take.
func countClasses(pieces []legalizer.Piece) (ints, floats int) {
	for _, p := range pieces {
		if p.Type.IsFloat() {
			floats++
		}
	}
	return len(pieces) - floats, floats
}

// freeRegs are the registers that a convention has yet to hand out.
type freeRegs struct{ ints, floats []mir.Reg }

// take gives a register to all of the pieces, or to none.
func (free *freeRegs) take(pieces []legalizer.Piece) bool {
	if ints, floats := countClasses(pieces); ints > len(free.ints) || floats > len(free.floats) {
		return false
	}
	for i, p := range pieces {
		class := &free.ints
		if p.Type.IsFloat() {
			class = &free.floats
		}
		pieces[i].Place.Reg, *class = int32((*class)[0]), (*class)[1:]
	}
	return true
}

// stackExtent returns the size and the alignment of p on x86-64's stack.
func stackExtent(p ir.Param) (size, align int64) {
	if p.Shape == nil {
		return eightbyte, eightbyte
	}
	return mir.AlignUp(p.Shape.Size, eightbyte), max(p.Shape.Align, eightbyte)
}

// stackType returns the type of the piece that is all of p on the stack.
func stackType(p ir.Param) ir.Type {
	if p.Shape != nil {
		return ir.Void
	}
	return p.Type
}

// assign64 is the System V convention for x86-64.
func assign64(sig *ir.Signature) legalizer.Assignment {
	a := legalizer.Assignment{Params: make([][]legalizer.Piece, len(sig.Params))}
	first := 0
	switch {
	case comesBackInX87(sig):
		first = 1
	case sig.Returned != nil:
		var inRegs bool
		if a.Results, inRegs = classify(ir.Param{Shape: sig.Returned}); inRegs {
			first = 1
		} else {
			a.Results = []legalizer.Piece{{Type: ir.Ptr}}
		}
	case len(sig.Results) > 0:
		a.Results, _ = classify(sig.Results[0])
	}
	results := freeRegs{[]mir.Reg{ax, dx}, []mir.Reg{xmm0, xmm0 + 1}}
	results.take(a.Results)

	free := freeRegs{[]mir.Reg{di, si, dx, cx, r8, r9}, []mir.Reg{xmm0, xmm0 + 1, xmm0 + 2, xmm0 + 3, xmm0 + 4, xmm0 + 5, xmm0 + 6, xmm7}}
	for i := first; i < len(sig.Params); i++ {
		p := sig.Params[i]
		pieces, ok := classify(p)
		if !ok || !free.take(pieces) {
			size, align := stackExtent(p)
			at := mir.AlignUp(a.Unnamed, align)
			pieces, a.Unnamed = []legalizer.Piece{onStack(stackType(p), 0, at)}, at+size
			a.StackAlign = max(a.StackAlign, align)
		}
		a.Params[i] = pieces
	}
	if sig.Variadic {
		for i, r := range free.ints {
			a.Spare = append(a.Spare, inReg(ir.I64, savedIntsEnd-eightbyte*int64(len(free.ints)-i), r))
		}
		for i, r := range free.floats {
			a.Spare = append(a.Spare, inReg(ir.F64, savedFloatsEnd-vectorSize*int64(len(free.floats)-i), r))
		}
	}
	return a
}

// structAlign returns the alignment of a struct among the arguments on the stack.
func (c *cpu) structAlign(s *ir.Shape) int64 {
	if c.word == eightbyte {
		return max(s.Align, eightbyte)
	}
	return structAlign32(s)
}

// structAlign32 follows gcc, which on i386 respects only an alignment that a scalar's type asks for.
func structAlign32(s *ir.Shape) int64 {
	if s.AlignedScalar && s.Size > 0 {
		return s.Align
	}
	return 4
}

// letStacksMove gives a frame pointer to each function that passes a struct aligned
// more strictly than the stack, so that it can align the stack pointer.
func (c *cpu) letStacksMove(m *ir.Module) {
	overAligned := func(p ir.Param) bool { return p.Shape != nil && c.structAlign(p.Shape) > stackAlign }
	for _, f := range m.Funcs() {
		for v := range f.Values() {
			if v.Op == ir.Call && slices.ContainsFunc(v.Sig.Params, overAligned) {
				ir.Before(f.Entry().First()).Insert(ir.Alloca, ir.Ptr, ir.Attrs{}, f.Word(0))
				break
			}
		}
	}
}

// assign32 is the System V convention for i386. The Offset of a result's place
// is the bytes of arguments that the callee pops.
func assign32(sig *ir.Signature) legalizer.Assignment {
	const word = 4
	a := legalizer.Assignment{Params: make([][]legalizer.Piece, len(sig.Params))}
	for i, p := range sig.Params {
		if i == 0 && comesBackInX87(sig) {
			continue
		}
		if p.Shape != nil {
			align := structAlign32(p.Shape)
			a.Unnamed, a.StackAlign = mir.AlignUp(a.Unnamed, align), max(a.StackAlign, align)
		}
		at, size := a.Unnamed, int64(word)
		a.Params[i] = []legalizer.Piece{onStack(stackType(p), 0, at)}
		switch {
		case p.Shape != nil:
			size = mir.AlignUp(p.Shape.Size, word)
		case p.Type == ir.I64:
			size, a.Params[i] = 2*word, []legalizer.Piece{onStack(ir.I32, 0, at), onStack(ir.I32, word, at+word)}
		case p.Type == ir.F64:
			size = 2 * word
		}
		a.Unnamed += size
	}
	switch t := sig.ResultType(); {
	case comesBackInX87(sig):
	case sig.Returned != nil:
		a.Results = []legalizer.Piece{{Type: ir.Ptr, Place: ir.Place{Reg: int32(ax), Offset: word}}}
	case t == ir.I64:
		a.Results = []legalizer.Piece{inReg(ir.I32, 0, ax), inReg(ir.I32, word, dx)}
	case t.IsFloat():
		a.Results = []legalizer.Piece{inReg(t, 0, st0)}
	case t != ir.Void:
		a.Results = []legalizer.Piece{inReg(t, 0, ax)}
	}
	return a
}
