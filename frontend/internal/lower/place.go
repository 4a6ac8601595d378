package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxAccessAlign is the strictest alignment that is of use to a copy or a fill.
const maxAccessAlign = 16

// A place is an object or a function, with what the way to it tells us.
type place struct {
	addr     *ir.Value // of a bit-field, that of its record
	typ      *types.Type
	align    int64 // of addr
	bitField *types.Field
	declared bool // align follows from a declaration, not from the type of a pointer
	volatile bool // it lies in a volatile object
	path
}

func (p place) isVolatile() bool { return p.volatile || p.typ.Holds(types.Volatile) }

// part returns p as an object of type t at an offset, for which the caller
// moves the address. It promises nothing about aliasing.
func (p place) part(offset int64, t *types.Type) place {
	return place{
		addr: p.addr, typ: t, align: alignAfter(p.align, offset), declared: p.declared,
		volatile: p.volatile || p.typ.Is(types.Volatile), path: path{punned: true},
	}
}

// alignAfter returns the alignment of an address once any multiple of n is added.
func alignAfter(align, n int64) int64 {
	if n == 0 {
		return align
	}
	return min(align, n&-n)
}

// within returns the object of type t at an offset in p.
func (f *function) within(p place, offset int64, t *types.Type) place {
	p = p.part(offset, t)
	p.addr = f.b.Imm(ir.PtrAdd, p.addr, offset)
	return p
}

// placeAt returns the object of type t at an address of which nothing else is known.
// A constant one shows its own alignment, so that a device's packed registers are accessed whole.
func (f *function) placeAt(addr *ir.Value, t *types.Type) place {
	p := place{addr: addr, typ: t, align: t.Align()}
	if addr.Op == ir.Const {
		p.align = max(p.align, alignAfter(maxAccessAlign, addr.Int))
	}
	return p
}

func (f *function) newSlot(name string, t *types.Type, align int64) place {
	slot := f.b.NewSlot(name, max(t.Size(), 1), max(align, generousAlign(t)))
	return place{addr: f.b.SlotAddr(slot), typ: t, align: slot.Align, declared: true}
}

// temporary returns new memory for a record.
func (f *function) temporary(t *types.Type) place {
	return f.newSlot("", t.Unqualified(), t.Record.Align)
}

// local returns an automatic variable, which gets its slot when first mentioned.
func (f *function) local(s *tree.Symbol) place {
	if s.Address != nil {
		return f.placeAt(f.load(f.local(s.Address)), s.Type)
	}
	p, ok := f.locals[s]
	if !ok {
		p = f.newSlot(s.Name, s.Type, s.Align())
		f.locals[s] = p
	}
	if v := f.noteLocal(s); !ok {
		p.addr.Slot.Variable = v
	}
	return p
}

func (f *function) global(sym *ir.Symbol, t *types.Type) place {
	return place{addr: f.b.Global(sym), typ: t, align: max(sym.Align, 1), declared: true}
}

// place evaluates an expression that designates something, or a record.
func (f *function) place(e tree.Expr) place {
	switch e := e.(type) {
	case *tree.Var:
		if e.Sym.Automatic {
			return f.local(e.Sym)
		}
		p := f.global(f.symbol(e.Sym), e.T)
		if e.Sym.Linkage == tree.NoLinkage {
			f.noteLocal(e.Sym)
		}
		if f.symbol(e.Sym).Linkage == ir.Weak { // another definition may be less generous
			p.align = e.Sym.Align()
		}
		return p
	case *tree.String:
		return f.global(f.stringLiteral(e), e.T)
	case *tree.Literal:
		f.initializeLiteral(e.Sym)
		return f.local(e.Sym)
	case *tree.Deref:
		return f.dereference(e, false)
	case *tree.Member:
		return f.member(e)
	}
	if e.Type().IsRecord() {
		return f.record(e)
	}
	f.unexpected(e)
	return f.placeAt(f.b.Undef(ir.Ptr), e.Type())
}

// dereference evaluates *p or a[i], of which perhaps only the address is wanted.
func (f *function) dereference(e *tree.Deref, onlyAddress bool) (p place) {
	if element, ok := e.X.(*tree.Advance); ok {
		p = f.advance(element, func(index *ir.Value) { f.checkSubscript(element, index, onlyAddress) })
	} else {
		p = f.pointee(e.X)
	}
	p.typ = e.T
	return p
}

func (f *function) member(e *tree.Member) place {
	outer := f.place(e.X)
	f.at(e.At)
	var p place
	if e.Field.BitField {
		p = outer.part(0, e.T)
		p.bitField = e.Field
	} else {
		p = f.within(outer, e.Field.Offset, e.T)
	}
	p.path = f.pathTo(outer, e.Field)
	return p
}

// pointee evaluates a pointer, and returns what it points to. Where the
// pointer is taken from an object on the spot, what is known of that carries over.
func (f *function) pointee(e tree.Expr) place {
	switch e := e.(type) {
	case *tree.Address:
		var p place
		if element, ok := e.X.(*tree.Deref); ok && element.T.Kind == e.T.Elem.Kind && element.T.Size() == e.T.Elem.Size() {
			p = f.dereference(element, true) // &a[i], rather than a row that decays
		} else {
			p = f.place(e.X)
		}
		if p.typ.Kind != types.Array || p.typ.Elem.Size() != e.T.Elem.Size() {
			p.record = 0 // programs index from one member to the next
		}
		p.punned = p.punned || p.typ.MayAlias()
		p.typ = e.T.Elem
		return p
	case *tree.Advance:
		return f.advance(e, func(*ir.Value) {})
	}
	p := f.placeAt(f.value(e), e.Type().Elem)
	if cast, ok := e.(*tree.Convert); ok {
		_, p.punned = cast.X.(*tree.Address) // as in *(int *)&real
	}
	return p
}

// advance moves a pointer, once check has seen by how many elements.
func (f *function) advance(e *tree.Advance, check func(count *ir.Value)) place {
	p, count, size := f.pointee(e.Pointer), f.value(e.Count), e.T.Elem.Size()
	f.at(e.At)
	check(count)
	offset := f.signed(ir.Mul, f.resize(count, f.Model.Word(), e.Count.Type().IsSigned()), f.b.Word(size))
	if e.Backward {
		offset = f.negate(offset)
	}
	if offset.Op == ir.Const {
		size = offset.Int
	}
	p.addr, p.align = f.b.Binary(ir.PtrAdd, p.addr, offset), alignAfter(p.align, size)
	return p
}

func (f *function) access(p place, t ir.MemType) ir.Access {
	return ir.Access{Type: t, Align: uint8(min(p.align, f.Model.Size(t))), Volatile: p.isVolatile() || f.keepsAccesses, Tag: f.tag(p)}
}

func (f *function) load(p place) *ir.Value {
	if p.bitField != nil {
		return f.loadBitField(p)
	}
	if p.typ.IsExtended() {
		v := f.extendedSlot()
		f.copy(f.extendedAt(v, p.typ), p)
		return v
	}
	return f.b.Load(f.access(p, memType(p.typ)), p.addr)
}

func (f *function) store(p place, v *ir.Value) {
	if p.bitField != nil {
		f.storeBitField(p, v)
		return
	}
	if p.typ.IsExtended() {
		f.copy(p, f.extendedAt(v, p.typ))
		return
	}
	f.b.Store(f.access(p, memType(p.typ)), p.addr, v)
}

// stored returns the value that p has once v is stored there.
func (f *function) stored(p place, v *ir.Value) *ir.Value {
	if p.bitField != nil {
		return f.extractBits(v, 0, int64(p.bitField.Width), p.bitField.Type.IsSigned())
	}
	return v
}

func (f *function) copy(to, from place) { f.copyBytes(to, from, to.typ.Size()) }

func (f *function) copyBytes(to, from place, size int64) {
	if size > 0 {
		mem := ir.Access{Align: uint8(min(to.align, from.align, maxAccessAlign)), Volatile: to.isVolatile() || from.isVolatile()}
		f.b.Insert(ir.Copy, ir.Void, ir.Attrs{Int: size, Mem: mem}, to.addr, from.addr)
	}
}

func (f *function) fill(to place, with *ir.Value, size int64) {
	if size > 0 {
		mem := ir.Access{Align: uint8(min(to.align, maxAccessAlign)), Volatile: to.isVolatile()}
		f.b.Insert(ir.Fill, ir.Void, ir.Attrs{Int: size, Mem: mem}, to.addr, with)
	}
}
