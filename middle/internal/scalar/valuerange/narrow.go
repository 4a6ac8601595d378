package valuerange

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

const narrowedRemark = "64-bit operation done in 32 bits: its values fit"

// narrow does a 64-bit operation in 32 bits. Where a register holds 64, only a
// division gains by that.
func (r finder) narrow(v *ir.Value) *change {
	if len(v.Args) == 0 || v.Args[0].Type != ir.I64 || r.c.Cost.WordBits == 64 && !v.Op.IsDivision() {
		return nil
	}
	var extension ir.Op
	switch x := r.operand(v, 0); v.Op {
	case ir.Phi:
		return narrowPhi(v, extensionFor(r.Of(v)))
	case ir.Add, ir.Sub, ir.Mul: // the low word depends only on the low words
		if extension = extensionFor(r.Of(v)); extension == ir.Invalid && v.Op == ir.Mul {
			return narrowFactors(v, extensionFor(x.Join(r.operand(v, 1))))
		}
	case ir.UDiv, ir.URem:
		if x.Join(r.operand(v, 1)).FitsUnsigned(32) {
			extension = ir.ZExt
		}
	case ir.SDiv, ir.SRem:
		if x.Join(r.operand(v, 1)).FitsSigned(32) && x.Min > ranges.Full(32).Min {
			extension = ir.SExt
		}
	case ir.LShr, ir.AShr:
		if e := extensionFor(x); r.operand(v, 1).UMax < 32 && (e == ir.ZExt) == (v.Op == ir.LShr) {
			extension = e
		}
	case ir.Cmp:
		return narrowComparison(v, extensionFor(x.Join(r.operand(v, 1))))
	}
	if extension == ir.Invalid {
		return nil
	}
	return &change{narrowedRemark, func(b *ir.Builder) *ir.Value {
		return b.Unary(extension, ir.I64, b.Binary(v.Op, low(b, v.Args[0]), low(b, v.Args[1])))
	}}
}

// extensionFor returns the operation that restores a number from its low word, or Invalid.
func extensionFor(r ranges.Range) ir.Op {
	switch {
	case r.FitsUnsigned(32):
		return ir.ZExt
	case r.FitsSigned(32):
		return ir.SExt
	}
	return ir.Invalid
}

func low(b *ir.Builder, x *ir.Value) *ir.Value { return b.Reinterpret(ir.I32, x) }

func narrowPhi(v *ir.Value, extension ir.Op) *change {
	if extension == ir.Invalid {
		return nil
	}
	return &change{narrowedRemark, func(*ir.Builder) *ir.Value {
		phi := v.Block.NewPhi(ir.I32)
		for i, arg := range v.Args {
			phi.AddArg(low(ir.AtEnd(v.Block.Preds[i].Block), arg))
		}
		return ir.After(phi).Unary(extension, ir.I64, phi)
	}}
}

// narrowFactors spells v as the product of two words, which takes one instruction.
func narrowFactors(v *ir.Value, extension ir.Op) *change {
	isWord := func(x *ir.Value) bool { return x.Op == ir.Const || x.Op == extension }
	if extension == ir.Invalid || isWord(v.Args[0]) && isWord(v.Args[1]) {
		return nil
	}
	return &change{"64-bit product made from 32-bit factors: they fit", func(b *ir.Builder) *ir.Value {
		word := func(x *ir.Value) *ir.Value { return b.Unary(extension, ir.I64, low(b, x)) }
		return b.Emit(ir.Mul, ir.I64, v.Attrs, word(v.Args[0]), word(v.Args[1]))
	}}
}

func narrowComparison(v *ir.Value, extension ir.Op) *change {
	cond := v.Cond
	switch extension {
	case ir.Invalid:
		return nil
	case ir.ZExt:
		cond = cond.Unsigned()
	}
	return &change{narrowedRemark, func(b *ir.Builder) *ir.Value { return b.Compare(cond, low(b, v.Args[0]), low(b, v.Args[1])) }}
}
