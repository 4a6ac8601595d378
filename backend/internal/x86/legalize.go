package x86

import (
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/middle/ir"
)

func (c *cpu) native(v *ir.Value) bool {
	switch v.Op {
	case ir.Popcount, ir.UToF, ir.FToU:
		return false
	case ir.SToF:
		return c.sizeOf(v.Args[0].Type) <= c.word
	case ir.FToS:
		return c.sizeOf(v.Type) <= c.word
	case ir.Copy, ir.Fill:
		return isInline(v)
	case ir.Select:
		return !v.Type.IsFloat() || extreme(v) != nil
	}
	return true
}

func (c *cpu) custom(l *legalizer.Legalizer, v *ir.Value) bool {
	switch {
	case v.Op == ir.VaStart && c.is64():
		lowerVaStart(l, v)
	case v.Op == ir.VaArg && c.is64():
		lowerVaArg(v)
	case v.Op == ir.UToF && c.sizeOf(v.Args[0].Type) <= c.word:
		v.Replace(c.unsignedToFloat(ir.Before(v), v.Type, v.Args[0]))
	case v.Op == ir.FToU && c.sizeOf(v.Type) <= c.word:
		v.Replace(c.floatToUnsigned(ir.Before(v), v.Type, v.Args[0]))
	default:
		return lowerExtended(l, v)
	}
	return true
}

// unsignedToFloat converts x to type t with a single rounding.
func (c *cpu) unsignedToFloat(b *ir.Builder, t ir.Type, x *ir.Value) *ir.Value {
	if c.sizeOf(x.Type) < c.word {
		return b.Unary(ir.SToF, t, b.Unary(ir.ZExt, ir.I64, x))
	}
	if x.Type == ir.I32 { // a double holds x and x - 2^31 exactly
		less := b.Unary(ir.SToF, ir.F64, b.Imm(ir.Xor, x, 1<<31))
		exact := b.Binary(ir.FAdd, less, b.Float(ir.F64, 1<<31))
		if t == ir.F32 {
			return b.Unary(ir.FConvert, t, exact)
		}
		return exact
	}
	// A large x is halved, with the lost bit kept where it still decides a tie.
	large := b.Compare(ir.Lt, x, b.Const(x.Type, 0))
	half := b.Binary(ir.Or, b.Imm(ir.LShr, x, 1), b.Imm(ir.And, x, 1))
	converted := b.Unary(ir.SToF, t, b.Select(large, half, x))
	return b.Select(large, b.Binary(ir.FAdd, converted, converted), converted)
}

func (c *cpu) floatToUnsigned(b *ir.Builder, t ir.Type, x *ir.Value) *ir.Value {
	if c.sizeOf(t) < c.word {
		return b.Unary(ir.Trunc, t, b.Unary(ir.FToS, ir.I64, x))
	}
	top := uint64(1) << (8*c.word - 1)
	limit := b.Float(x.Type, float64(top))
	large := b.Imm(ir.Xor, b.Unary(ir.FToS, t, b.Binary(ir.FSub, x, limit)), int64(top))
	return b.Select(b.Compare(ir.Ge, x, limit), large, b.Unary(ir.FToS, t, x))
}
