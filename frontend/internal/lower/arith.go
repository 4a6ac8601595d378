package lower

import (
	"math/bits"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// An operator has an operation for each kind of operand.
type operator struct{ signed, unsigned, float ir.Op }

var operators = [...]operator{
	tree.Add: {ir.Add, ir.Add, ir.FAdd},
	tree.Sub: {ir.Sub, ir.Sub, ir.FSub},
	tree.Mul: {ir.Mul, ir.Mul, ir.FMul},
	tree.Div: {ir.SDiv, ir.UDiv, ir.FDiv},
	tree.Rem: {signed: ir.SRem, unsigned: ir.URem},
	tree.And: {signed: ir.And, unsigned: ir.And},
	tree.Or:  {signed: ir.Or, unsigned: ir.Or},
	tree.Xor: {signed: ir.Xor, unsigned: ir.Xor},
	tree.Shl: {signed: ir.Shl, unsigned: ir.Shl},
	tree.Shr: {signed: ir.AShr, unsigned: ir.LShr},
}

var relations = [...]ir.Cond{tree.Eq: ir.Eq, tree.Ne: ir.Ne, tree.Lt: ir.Lt, tree.Le: ir.Le, tree.Gt: ir.Gt, tree.Ge: ir.Ge}

func (f *function) unary(e *tree.Unary) *ir.Value {
	if e.Op == tree.Not {
		x := f.tested(e.X)
		f.at(e.At)
		return f.compareWithZero(ir.Eq, x)
	}
	x := f.value(e.X)
	f.at(e.At)
	switch {
	case e.T.IsExtended():
		return f.extended(ir.ExtendedNeg, x)
	case e.Op == tree.Complement:
		return f.b.Imm(ir.Xor, x, -1)
	case e.T.IsFloat():
		return f.b.Unary(ir.FNeg, x.Type, x)
	case e.T.IsSigned():
		return f.negate(x)
	}
	return f.b.Neg(x)
}

func (f *function) binary(e *tree.Binary) *ir.Value {
	x, y, t := f.value(e.X), f.value(e.Y), e.X.Type()
	f.at(e.At)
	if t.IsExtended() {
		return f.extendedBinary(e.Op, x, y)
	}
	if e.Op.IsComparison() {
		if t.IsFloat() || t.IsSigned() {
			return f.b.Compare(relations[e.Op], x, y)
		}
		return f.b.Compare(relations[e.Op].Unsigned(), x, y)
	}
	op := operators[e.Op]
	if op.signed.IsShift() {
		y = f.resize(y, ir.I32, false)
	}
	switch {
	case t.IsFloat():
		return f.b.Binary(op.float, x, y)
	case !t.IsSigned():
		return f.b.Binary(op.unsigned, x, y)
	case e.Op == tree.Add || e.Op == tree.Sub || e.Op == tree.Mul:
		return f.signed(op.signed, x, y)
	}
	return f.b.Binary(op.signed, x, y)
}

// signed returns a sum, difference or product whose overflow C leaves undefined.
func (f *function) signed(op ir.Op, x, y *ir.Value) *ir.Value {
	return f.b.Emit(op, x.Type, ir.Attrs{NoWrap: !f.WrapSigned}, x, y)
}

func (f *function) negate(x *ir.Value) *ir.Value { return f.signed(ir.Sub, f.b.Const(x.Type, 0), x) }

// distance divides exactly: by a shift, and then by multiplying with the
// modular inverse of what is left of the element's size.
func (f *function) distance(e *tree.Distance) *ir.Value {
	x, y, word := f.value(e.X), f.value(e.Y), f.Model.Word()
	f.at(e.At)
	bytes := f.b.Binary(ir.Sub, f.b.Unary(ir.PtrToInt, word, x), f.b.Unary(ir.PtrToInt, word, y))
	size := max(e.X.Type().Elem.Size(), 1)
	twos := int64(bits.TrailingZeros64(uint64(size)))
	return f.b.Imm(ir.Mul, f.b.Imm(ir.AShr, bytes, twos), inverse(size>>twos))
}

// inverse returns the number whose product with odd is 1, modulo 2 to the 64th.
func inverse(odd int64) int64 {
	x := odd
	for x*odd != 1 {
		x *= 2 - x*odd // Newton's step doubles the number of right bits
	}
	return x
}

// convert converts between scalar types.
func (f *function) convert(v *ir.Value, from, to *types.Type) *ir.Value {
	t := valueType(to)
	switch {
	case from.Kind == to.Kind && from.Kind != types.Enum:
		return v
	case from.IsExtended():
		return f.fromExtended(v, to)
	case to.IsExtended():
		return f.toExtended(v, from)
	case to.Kind == types.Bool:
		return f.truth(v)
	case from.IsFloat() && v.Type == t:
		return v
	case from.IsFloat() && to.IsFloat():
		return f.b.Unary(ir.FConvert, t, v)
	case from.IsFloat() && fitsSigned(to):
		return f.b.Narrow(memType(to), f.b.Unary(ir.FToS, t, v))
	case from.IsFloat():
		return f.b.Unary(ir.FToU, t, v)
	case to.IsFloat() && fitsSigned(from):
		return f.b.Unary(ir.SToF, t, v)
	case to.IsFloat():
		return f.b.Unary(ir.UToF, t, v)
	case to.IsPointer():
		return f.b.Unary(ir.IntToPtr, ir.Ptr, f.resize(v, f.Model.Word(), from.IsSigned()))
	case from.IsPointer(): // gcc extends a pointer's sign
		return f.b.Narrow(memType(to), f.resize(f.b.Unary(ir.PtrToInt, f.Model.Word(), v), t, true))
	}
	v = f.resize(v, t, from.IsSigned())
	if includes(to, from) {
		return v
	}
	return f.b.Narrow(memType(to), v)
}

// fitsSigned reports whether the value that holds an integer of type t is right
// when read as a signed number.
func fitsSigned(t *types.Type) bool { return t.IsSigned() || memType(t).IsNarrow() }

// includes reports whether the integer type t has all the values of u.
func includes(t, u *types.Type) bool {
	if t.IsSigned() == u.IsSigned() {
		return t.Size() >= u.Size()
	}
	return u.Kind == types.Bool || t.IsSigned() && t.Size() > u.Size()
}

// resize converts the integer v to the width of t.
func (f *function) resize(v *ir.Value, t ir.Type, signed bool) *ir.Value {
	switch {
	case v.Type == t:
		return v
	case t == ir.I32:
		return f.b.Unary(ir.Trunc, t, v)
	case signed:
		return f.b.Unary(ir.SExt, t, v)
	}
	return f.b.Unary(ir.ZExt, t, v)
}
