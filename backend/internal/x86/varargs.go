package x86

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/middle/ir"
)

// A vaField is a member of x86-64's va_list.
type vaField struct {
	offset int64
	typ    ir.MemType
}

var (
	nextInt   = vaField{0, ir.MemI32} // an offset in the save area
	nextFloat = vaField{4, ir.MemI32} // likewise
	nextStack = vaField{8, ir.MemPtr}
	saveArea  = vaField{16, ir.MemPtr}
)

// A vaList builds the accesses of the va_list that a VaStart or a VaArg names.
type vaList struct {
	*ir.Builder
	record *ir.Value
}

func (l vaList) get(f vaField) *ir.Value {
	return l.Load(ir.Access{Type: f.typ, Align: 4}, l.Imm(ir.PtrAdd, l.record, f.offset))
}

func (l vaList) set(f vaField, x *ir.Value) {
	l.Store(ir.Access{Type: f.typ, Align: 4}, l.Imm(ir.PtrAdd, l.record, f.offset), x)
}

func lowerVaStart(from *legalizer.Legalizer, v *ir.Value) {
	l := vaList{ir.Before(v), v.Args[0]}
	ints, floats := countClasses(from.Own.Spare)
	l.set(nextInt, l.Const(ir.I32, savedIntsEnd-eightbyte*int64(ints)))
	l.set(nextFloat, l.Const(ir.I32, savedFloatsEnd-vectorSize*int64(floats)))
	l.set(nextStack, from.Unnamed)
	if len(from.Own.Spare) > 0 {
		l.set(saveArea, from.SaveArea)
	}
	v.Remove()
}

// lowerVaArg finds the next argument without a branch.
func lowerVaArg(v *ir.Value) {
	l, p := vaList{ir.Before(v), v.Args[0]}, v.Sig.Params[0]
	size, align := stackExtent(p)
	old := l.get(nextStack)
	stack := old
	if align > eightbyte {
		stack = l.Binary(ir.PtrAdd, old, l.Imm(ir.And, l.Neg(l.Unary(ir.PtrToInt, ir.I64, old)), align-1))
	}
	pieces, ok := classify(p)
	if !ok || len(pieces) == 0 {
		if !ok {
			l.set(nextStack, l.Imm(ir.PtrAdd, stack, size))
		}
		v.Replace(stack)
		return
	}
	fits, saved := l.takeRegisters(pieces)
	l.set(nextStack, l.Select(fits, old, l.Imm(ir.PtrAdd, stack, size)))
	if size == eightbyte {
		v.Replace(l.Select(fits, saved[0], stack))
		return
	}
	// The halves of a struct lie apart in the save area.
	joined, half := l.SlotAddr(l.NewSlot("", size, align)), ir.Access{Type: ir.MemI64, Align: eightbyte}
	for i, piece := range pieces {
		from := l.Select(fits, saved[i], l.Imm(ir.PtrAdd, stack, piece.Offset))
		l.Store(half, l.Imm(ir.PtrAdd, joined, piece.Offset), l.Load(half, from))
	}
	v.Replace(joined)
}

// takeRegisters moves the list past the registers of pieces if they all fit. It
// returns whether they do, and where each was saved if so.
func (l vaList) takeRegisters(pieces []legalizer.Piece) (fits *ir.Value, saved []*ir.Value) {
	type class struct {
		field     vaField
		step, end int64
		old, next *ir.Value
	}
	classes := [...]class{{field: nextInt, step: eightbyte, end: savedIntsEnd}, {field: nextFloat, step: vectorSize, end: savedFloatsEnd}}
	area := l.get(saveArea)
	for _, piece := range pieces {
		c := &classes[0]
		if piece.Type.IsFloat() {
			c = &classes[1]
		}
		if c.old == nil {
			c.old = l.get(c.field)
			c.next = c.old
		}
		saved = append(saved, l.Binary(ir.PtrAdd, area, l.Unary(ir.ZExt, ir.I64, c.next)))
		c.next = l.Imm(ir.Add, c.next, c.step)
		if room := l.Compare(ir.ULe, c.next, l.Const(ir.I32, c.end)); fits == nil {
			fits = room
		} else {
			fits = l.Binary(ir.And, fits, room)
		}
	}
	for _, c := range classes {
		if c.old != nil {
			l.set(c.field, l.Select(fits, c.next, c.old))
		}
	}
	return fits, saved
}
