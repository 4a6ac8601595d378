package sroa

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxVariableSize is that of the widest value.
const maxVariableSize = 8

// A variable is a piece of a slot that becomes SSA values.
type variable struct {
	span
	typ ir.Type
	// extension is the type of all the loads, if they agree and are narrow.
	// Stores then extend, so that phis carry extended values. Otherwise the
	// bits above the variable's size are arbitrary.
	extension ir.MemType

	stores  []*ir.Block // the blocks that write it
	exposed []*ir.Block // the blocks that read it before they write it
	current *ir.Value   // during renaming; nil while it is undefined
}

// variableFor returns a variable that can hold p, if there is one.
func variableFor(c *pass.Context, model *ir.DataModel, p piece) (variable, bool) {
	if p.size() > maxVariableSize || slices.ContainsFunc(p.accesses, access.isBulk) {
		return variable{}, false
	}
	whole := p.wholeType()
	v := variable{span: p.span, typ: whole.Value()}
	partial, mixed, floats, loadsAgree := false, false, false, true
	for _, a := range p.accesses {
		t := a.value.Mem.Type
		partial = partial || a.span != p.span
		mixed = mixed || t.Value() != v.typ
		floats = floats || t.Value().IsFloat()
		loadsAgree = loadsAgree && (a.writes || t == whole)
	}
	switch {
	case partial && p.size() > 4:
		v.typ = ir.I64
	case partial:
		v.typ = ir.I32
	case whole.IsNarrow() && loadsAgree:
		v.extension = whole
	}
	needsLegalizing := (partial || mixed) && (floats || p.size() > int64(model.PointerSize))
	return v, !c.Legalized || !needsLegalizing
}

// An accessor turns one load or store of a variable into arithmetic.
type accessor struct {
	*ir.Builder
	variable *variable
	offset   int64 // within the variable
	mem      ir.MemType
}

func (a accessor) size() int64 { return a.Module.Model.Size(a.mem) }

func (a accessor) shift() int64 {
	return a.Module.Model.PartShift(a.variable.size(), a.offset, a.size())
}

// load returns what the load reads.
func (a accessor) load() *ir.Value {
	x := a.variable.current
	switch {
	case x == nil:
		return a.Undef(a.mem.Value())
	case a.variable.extension != 0:
		return x
	case a.shift() != 0:
		x = a.Imm(ir.LShr, x, a.shift())
	}
	return a.Narrow(a.mem, a.Reinterpret(a.mem.Value(), x))
}

// store returns what the variable holds after a store of x.
func (a accessor) store(x *ir.Value) *ir.Value {
	v := a.variable
	if a.size() == v.size() {
		return a.Narrow(v.extension, a.Reinterpret(v.typ, x))
	}
	x = a.Reinterpret(v.typ, a.Narrow(ir.UnsignedMem(a.size()), x))
	x = a.Imm(ir.Shl, x, a.shift())
	if v.current == nil {
		return x
	}
	mask := (int64(1)<<(8*a.size()) - 1) << a.shift()
	return a.Binary(ir.Or, a.Imm(ir.And, v.current, ^mask), x)
}
