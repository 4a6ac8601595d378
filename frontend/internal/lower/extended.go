package lower

import (
	"math"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// The value of an 80-bit long double is the address of a copy that nothing else changes.

var extendedOperations = [...]string{tree.Add: ir.ExtendedAdd, tree.Sub: ir.ExtendedSub, tree.Mul: ir.ExtendedMul, tree.Div: ir.ExtendedDiv}

func (f *function) extendedSlot() *ir.Value {
	return f.b.SlotAddr(f.b.NewSlot("", int64(f.Model.LongDoubleSize), int64(f.Model.LongDoubleAlign)))
}

// extendedAt returns the object that the value v of type t points to.
func (f *function) extendedAt(v *ir.Value, t *types.Type) place {
	return place{addr: v, typ: t.Unqualified(), align: int64(f.Model.PointerSize)}
}

// extended does an operation, and returns the address of its result.
func (f *function) extended(operation string, operands ...*ir.Value) *ir.Value {
	args, sig := append([]*ir.Value{f.extendedSlot()}, operands...), &ir.Signature{}
	for range args {
		sig.Params = append(sig.Params, ir.Param{Type: ir.Ptr})
	}
	f.b.Call(sig, f.b.Global(f.module.Declare(&ir.Symbol{Name: operation, IsFunc: true, Traits: ir.AlwaysReturns})), args...)
	return args[0]
}

func (f *function) extendedConstant(e *tree.Float) *ir.Value {
	sym := f.addLiteral(".Lreal", &ir.Data{Bytes: constant.ExtendedBytes(e)}, e.T.Size())
	sym.Align = int64(f.Model.LongDoubleAlign)
	return f.b.Global(sym)
}

func (f *function) loadPart(t ir.MemType, p *ir.Value, offset int64) *ir.Value {
	return f.b.Load(ir.Access{Type: t, Align: 4}.Offset(offset, t), f.b.Imm(ir.PtrAdd, p, offset))
}

func (f *function) extendedBinary(op tree.Op, x, y *ir.Value) *ir.Value {
	const greater, notLess = 0, 1
	if !op.IsComparison() {
		return f.extended(extendedOperations[op], x, y)
	}
	if op == tree.Lt || op == tree.Le {
		x, y = y, x
	}
	order := f.extended(ir.ExtendedCompare, x, y)
	switch op {
	case tree.Gt, tree.Lt:
		return f.loadPart(ir.MemU8, order, greater)
	case tree.Ge, tree.Le:
		return f.loadPart(ir.MemU8, order, notLess)
	}
	return f.b.Compare(relations[op], f.loadPart(ir.MemU16, order, 0), f.b.Const(ir.I32, 1<<(8*notLess)))
}

// tested evaluates a scalar to a value that is zero if that is.
func (f *function) tested(e tree.Expr) *ir.Value {
	v := f.value(e)
	if e.Type().IsExtended() {
		return f.extendedTruth(v)
	}
	return v
}

func (f *function) extendedTruth(x *ir.Value) *ir.Value {
	return f.extendedBinary(tree.Ne, x, f.widen(f.b.Float(ir.F32, 0)))
}

func (f *function) extendedSign(x *ir.Value) *ir.Value {
	const signByte = 9
	return f.compareWithZero(ir.Lt, f.loadPart(ir.MemS8, x, signByte))
}

// widen converts a float, a double or a signed I64.
func (f *function) widen(x *ir.Value) *ir.Value {
	stored := f.extendedSlot()
	f.b.Store(ir.Access{Type: x.Type.Mem(), Align: 4}, stored, x)
	return f.extended(ir.ExtendedFrom+x.Type.String(), stored)
}

// narrow converts to a float, a double or a signed I64.
func (f *function) narrow(x *ir.Value, t ir.Type) *ir.Value {
	return f.loadPart(t.Mem(), f.extended(ir.ExtendedTo+t.String(), x), 0)
}

// powerIf returns 2 to the nth if c holds, and otherwise 0.
func (f *function) powerIf(c *ir.Value, n int) *ir.Value {
	bits := f.b.Select(c, f.b.Const(ir.I32, int64(math.Float32bits(float32(math.Ldexp(1, n))))), f.b.Const(ir.I32, 0))
	return f.widen(f.b.Unary(ir.Bitcast, ir.F32, bits))
}

func isUnsigned64(t *types.Type) bool { return t.IsInteger() && !t.IsSigned() && t.Size() == 8 }

func (f *function) toExtended(x *ir.Value, from *types.Type) *ir.Value {
	switch {
	case from.IsFloat():
		return f.widen(x)
	case isUnsigned64(from):
		return f.extended(ir.ExtendedAdd, f.widen(x), f.powerIf(f.compareWithZero(ir.Lt, x), 64))
	}
	return f.widen(f.resize(x, ir.I64, from.IsSigned()))
}

func (f *function) fromExtended(x *ir.Value, to *types.Type) *ir.Value {
	switch t := valueType(to); {
	case to.Kind == types.Bool:
		return f.extendedTruth(x)
	case to.IsFloat():
		return f.narrow(x, t)
	case !isUnsigned64(to):
		return f.b.Narrow(memType(to), f.resize(f.narrow(x, ir.I64), t, true))
	}
	large := f.extendedBinary(tree.Ge, x, f.powerIf(f.b.Bool(true), 63))
	rest := f.narrow(f.extended(ir.ExtendedSub, x, f.powerIf(large, 63)), ir.I64)
	return f.b.Binary(ir.Or, rest, f.b.Imm(ir.Shl, f.resize(large, ir.I64, false), 63))
}

// extendedShape describes a long double to the calling conventions.
func extendedShape(m *ir.DataModel) *ir.Shape {
	return &ir.Shape{Size: int64(m.LongDoubleSize), Align: int64(m.LongDoubleAlign), Irregular: true, X87: true}
}

// settleExtended completes the shape of a record in which classify has found a
// long double. Only x86-64 looks inside, where integers in a union prevail.
func settleExtended(s *ir.Shape, m *ir.DataModel) {
	integers := s.IntBytes&0xff != 0 && s.IntBytes>>8 != 0 && s.FloatBytes == 0
	s.X87 = m.PointerSize == 8 && s.Size == shapeBytes && s.IntBytes|s.FloatBytes == 0
	s.Irregular = s.Irregular || !integers
}
