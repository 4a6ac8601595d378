package legalizer

import (
	"math"

	"github.com/hoistcc/hoist/middle/ir"
)

// expandFloat replaces a floating-point operation that the machine lacks.
func (l *Legalizer) expandFloat(v *ir.Value) bool {
	b, x := ir.Before(v), v.Args[0]
	switch {
	case l.rules.SoftFloat || l.isPair(v.Type) || l.isPair(x.Type):
		v.Replace(l.softFloat(b, v))
	case v.Op == ir.UToF:
		v.Replace(l.unsignedToFloat(b, v.Type, x))
	case v.Op == ir.FToU:
		v.Replace(l.floatToUnsigned(b, v.Type, x))
	default:
		return false
	}
	return true
}

// softFloat does v with libgcc's routines.
func (l *Legalizer) softFloat(b *ir.Builder, v *ir.Value) *ir.Value {
	from, to := modeName(v.Args[0].Type), modeName(v.Type)
	sign := int64(-1) << (l.model.Bits(v.Type) - 1)
	var name string
	switch v.Op {
	case ir.FNeg:
		return fromInteger(b, v.Type, b.Imm(ir.Xor, asInteger(b, v.Args[0]), sign))
	case ir.FAbs:
		return fromInteger(b, v.Type, b.Imm(ir.And, asInteger(b, v.Args[0]), ^sign))
	case ir.FCmp:
		// Each routine returns a number that stands to 0 as x does to y, and
		// for a NaN one that gives its own relation the right answer.
		order := l.Helper(b, "__"+v.Cond.String()+from+"2", ir.I32, v.Args...)
		return b.Compare(v.Cond, order, b.Const(ir.I32, 0))
	case ir.FAdd, ir.FSub, ir.FMul, ir.FDiv:
		name = v.Op.String()[1:] + to + "3"
	case ir.FConvert:
		name = map[ir.Type]string{ir.F32: "truncdfsf2", ir.F64: "extendsfdf2"}[v.Type]
	default:
		name = map[ir.Op]string{ir.SToF: "float", ir.UToF: "floatun", ir.FToS: "fix", ir.FToU: "fixuns"}[v.Op] + from + to
	}
	return l.Helper(b, "__"+name, v.Type, v.Args...)
}

// unsignedToFloat converts x to type t with a single rounding.
func (l *Legalizer) unsignedToFloat(b *ir.Builder, t ir.Type, x *ir.Value) *ir.Value {
	switch {
	case x.Type == ir.I64:
		// Half of a large number rounds the same way, if it keeps a trace of the bit lost.
		large := b.Compare(ir.Lt, x, b.Const(ir.I64, 0))
		half := b.Binary(ir.Or, b.Imm(ir.LShr, x, 1), b.Imm(ir.And, x, 1))
		converted := b.Unary(ir.SToF, t, b.Select(large, half, x))
		return b.Select(large, b.Binary(ir.FAdd, converted, converted), converted)
	case !l.isPair(ir.I64):
		return b.Unary(ir.SToF, t, resize(b, ir.I64, x))
	}
	// A double holds x and x - 2^31 exactly.
	exact := b.Binary(ir.FAdd, b.Unary(ir.SToF, ir.F64, b.Imm(ir.Xor, x, math.MinInt32)), b.Float(ir.F64, 1<<31))
	if t == ir.F64 {
		return exact
	}
	return b.Unary(ir.FConvert, t, exact)
}

func (l *Legalizer) floatToUnsigned(b *ir.Builder, t ir.Type, x *ir.Value) *ir.Value {
	if t != l.model.Word() {
		return resize(b, t, b.Unary(ir.FToS, ir.I64, x))
	}
	top := l.model.Bits(t) - 1
	middle := b.Float(x.Type, math.Ldexp(1, top))
	// Converting in both ways and choosing afterwards would raise "invalid" for a number that fits.
	large := b.Compare(ir.Ge, x, middle)
	rest := b.Unary(ir.FToS, t, b.Binary(ir.FSub, x, b.Select(large, middle, b.Float(x.Type, 0))))
	return b.Binary(ir.Xor, rest, b.Imm(ir.Shl, resize(b, t, large), int64(top)))
}
