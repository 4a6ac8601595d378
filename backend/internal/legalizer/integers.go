package legalizer

import "github.com/hoistcc/hoist/middle/ir"

// expandInteger spells out an integer operation that the machine lacks.
func (l *Legalizer) expandInteger(v *ir.Value) bool {
	var spell func(*ir.Builder, *ir.Value) *ir.Value
	switch v.Op {
	case ir.SDiv, ir.UDiv, ir.SRem, ir.URem:
		spell = l.divide
	case ir.SMulHi, ir.UMulHi:
		spell = upperProduct
	case ir.RotR:
		spell = l.rotate
	case ir.Clz:
		spell = l.countLeadingZeros
	case ir.Ctz:
		spell = l.countTrailingZeros
	case ir.Popcount:
		spell = l.countOnes
	case ir.Bswap:
		spell = swapBytes
	}
	if spell == nil || !l.isPair(v.Type) && l.rules.Native(v) {
		return false
	}
	v.Replace(spell(ir.Before(v), v))
	return true
}

// modeName returns libgcc's name for a type.
func modeName(t ir.Type) string {
	return map[ir.Type]string{ir.I32: "si", ir.I64: "di", ir.F32: "sf", ir.F64: "df"}[t]
}

func (l *Legalizer) divide(b *ir.Builder, v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	if quotient, ok := map[ir.Op]ir.Op{ir.SRem: ir.SDiv, ir.URem: ir.UDiv}[v.Op]; ok && v.Type == ir.I32 {
		// The library would do just this, and here the quotient can be shared.
		return b.Binary(ir.Sub, x, b.Binary(ir.Mul, b.Binary(quotient, x, y), y))
	}
	name := map[ir.Op]string{ir.SDiv: "__div", ir.UDiv: "__udiv", ir.SRem: "__mod", ir.URem: "__umod"}[v.Op]
	return l.Helper(b, name+modeName(v.Type)+"3", v.Type, x, y)
}

func lowWord(b *ir.Builder, x *ir.Value) *ir.Value  { return b.Unary(ir.Trunc, ir.I32, x) }
func highWord(b *ir.Builder, x *ir.Value) *ir.Value { return lowWord(b, b.Imm(ir.LShr, x, 32)) }

func upperProduct(b *ir.Builder, v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[1]
	product := func(extend ir.Op, p, q *ir.Value) *ir.Value {
		return b.Binary(ir.Mul, b.Unary(extend, ir.I64, p), b.Unary(extend, ir.I64, q))
	}
	switch {
	case v.Type == ir.I32 && v.Op == ir.SMulHi:
		return highWord(b, product(ir.SExt, x, y))
	case v.Type == ir.I32:
		return highWord(b, product(ir.ZExt, x, y))
	}
	// Long multiplication with 32-bit digits; no partial sum overflows.
	x0, x1, y0, y1 := lowWord(b, x), highWord(b, x), lowWord(b, y), highWord(b, y)
	carry := func(sum *ir.Value) *ir.Value { return b.Imm(ir.LShr, sum, 32) }
	first := b.Binary(ir.Add, product(ir.ZExt, x1, y0), carry(product(ir.ZExt, x0, y0)))
	second := b.Binary(ir.Add, product(ir.ZExt, x0, y1), b.Imm(ir.And, first, 0xffffffff))
	upper := b.Binary(ir.Add, b.Binary(ir.Add, product(ir.ZExt, x1, y1), carry(first)), carry(second))
	if v.Op == ir.SMulHi {
		upper = b.Binary(ir.Sub, upper, b.Binary(ir.And, b.Imm(ir.AShr, x, 63), y))
		upper = b.Binary(ir.Sub, upper, b.Binary(ir.And, b.Imm(ir.AShr, y, 63), x))
	}
	return upper
}

func (l *Legalizer) rotate(b *ir.Builder, v *ir.Value) *ir.Value {
	x, n, mask := v.Args[0], v.Args[1], int64(l.model.Bits(v.Type)-1)
	return b.Binary(ir.Or, b.Binary(ir.LShr, x, b.Imm(ir.And, n, mask)), b.Binary(ir.Shl, x, b.Imm(ir.And, b.Neg(n), mask)))
}

func (l *Legalizer) countLeadingZeros(b *ir.Builder, v *ir.Value) *ir.Value {
	x := v.Args[0]
	if v.Type == ir.I32 {
		return l.Helper(b, "__clzsi2", ir.I32, x)
	}
	high := highWord(b, x)
	word, skipped := b.Select(high, high, lowWord(b, x)), b.Select(high, b.Const(ir.I32, 0), b.Const(ir.I32, 32))
	return resize(b, ir.I64, b.Binary(ir.Add, b.Unary(ir.Clz, ir.I32, word), skipped))
}

func (l *Legalizer) countTrailingZeros(b *ir.Builder, v *ir.Value) *ir.Value {
	lowest := b.Binary(ir.And, v.Args[0], b.Neg(v.Args[0]))
	return b.Imm(ir.Xor, b.Unary(ir.Clz, v.Type, lowest), int64(l.model.Bits(v.Type)-1))
}

// countOnes adds neighbouring fields of 1, 2 and 4 bits, and then all the bytes.
func (l *Legalizer) countOnes(b *ir.Builder, v *ir.Value) *ir.Value {
	x := v.Args[0]
	if l.isPair(v.Type) {
		low, high := b.Unary(ir.Popcount, ir.I32, lowWord(b, x)), b.Unary(ir.Popcount, ir.I32, highWord(b, x))
		return resize(b, ir.I64, b.Binary(ir.Add, low, high))
	}
	x = b.Binary(ir.Sub, x, b.Imm(ir.And, b.Imm(ir.LShr, x, 1), 0x5555555555555555))
	x = b.Binary(ir.Add, b.Imm(ir.And, x, 0x3333333333333333), b.Imm(ir.And, b.Imm(ir.LShr, x, 2), 0x3333333333333333))
	x = b.Imm(ir.And, b.Binary(ir.Add, x, b.Imm(ir.LShr, x, 4)), 0x0f0f0f0f0f0f0f0f)
	return b.Imm(ir.LShr, b.Imm(ir.Mul, x, 0x0101010101010101), int64(l.model.Bits(v.Type)-8))
}

func swapBytes(b *ir.Builder, v *ir.Value) *ir.Value {
	x := v.Args[0]
	if v.Type == ir.I64 {
		swapped := func(word *ir.Value) *ir.Value { return resize(b, ir.I64, b.Unary(ir.Bswap, ir.I32, word)) }
		return b.Binary(ir.Or, b.Imm(ir.Shl, swapped(lowWord(b, x)), 32), swapped(highWord(b, x)))
	}
	// Rotating by a byte places two of the bytes. The other two trade places.
	differences := b.Imm(ir.And, b.Binary(ir.Xor, x, b.Imm(ir.RotR, x, 16)), ^0xff0000)
	return b.Binary(ir.Xor, b.Imm(ir.RotR, x, 8), b.Imm(ir.LShr, differences, 8))
}
