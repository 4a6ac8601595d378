package divconst

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

// A division builds the quotient or the remainder of x and a constant.
type division struct {
	*ir.Builder
	x        *ir.Value
	width    int
	roomy    bool   // a register holds twice the width
	signed   bool   // x may be negative
	most     uint64 // the greatest magnitude of x
	divisor  uint64 // a magnitude too
	negative bool   // the sign of the divisor
}

// newDivision describes v, given the signed and the unsigned bounds of its dividend.
func newDivision(v *ir.Value, wordBits int, least, greatest int64, greatestUnsigned uint64) division {
	d := division{Builder: ir.Before(v), x: v.Args[0], most: greatestUnsigned, divisor: v.Args[1].Uint()}
	d.width = d.Module.Model.Bits(v.Type)
	d.roomy = wordBits >= 2*d.width
	if keyOf(v).signed {
		magnitude := func(n int64) uint64 { return uint64(max(n, -n)) }
		d.signed, d.most = least < 0, max(magnitude(least), magnitude(greatest))
		d.negative, d.divisor = v.Args[1].Int < 0, magnitude(v.Args[1].Int)
	}
	return d
}

func (d division) isPowerOfTwo() bool { return d.divisor&(d.divisor-1) == 0 }

// twos returns how often 2 divides the divisor.
func (d division) twos() int64 { return int64(bits.TrailingZeros64(d.divisor)) }

func (d division) constant(n uint64) *ir.Value { return d.Const(d.x.Type, int64(n)) }

// sign returns -1 if x is negative, and otherwise 0.
func (d division) sign() *ir.Value { return d.Imm(ir.AShr, d.x, int64(d.width-1)) }

func (d division) quotient() *ir.Value {
	if d.negative {
		return d.Neg(d.byMagnitude())
	}
	return d.byMagnitude()
}

func (d division) remainder() *ir.Value {
	mask := int64(d.divisor - 1)
	switch {
	case d.isPowerOfTwo() && d.signed:
		bias := d.bias()
		return d.Binary(ir.Sub, d.Imm(ir.And, d.Binary(ir.Add, d.x, bias), mask), bias)
	case d.isPowerOfTwo():
		return d.Imm(ir.And, d.x, mask)
	case !d.signed && d.most/d.divisor == 1:
		return d.Select(d.reachesDivisor(), d.Imm(ir.Add, d.x, -int64(d.divisor)), d.x)
	}
	return d.Binary(ir.Sub, d.x, d.Imm(ir.Mul, d.byMagnitude(), int64(d.divisor)))
}

func (d division) reachesDivisor() *ir.Value { return d.Compare(ir.UGe, d.x, d.constant(d.divisor)) }

// bias returns what makes a shift round towards zero: the divisor less 1 if x is negative.
func (d division) bias() *ir.Value {
	top := d.x
	if d.divisor > 2 {
		top = d.sign()
	}
	return d.Imm(ir.LShr, top, int64(d.width)-d.twos())
}

// byMagnitude returns x divided by the divisor's magnitude.
func (d division) byMagnitude() *ir.Value {
	switch {
	case d.most < d.divisor:
		return d.constant(0)
	case d.isPowerOfTwo() && d.signed:
		return d.Imm(ir.AShr, d.Binary(ir.Add, d.x, d.bias()), d.twos())
	case d.isPowerOfTwo():
		return d.Imm(ir.LShr, d.x, d.twos())
	case d.signed:
		return d.Binary(ir.Sub, d.signedProduct(), d.sign())
	case d.most/d.divisor == 1:
		return d.Reinterpret(d.x.Type, d.reachesDivisor())
	}
	return d.unsignedProduct()
}

// lowProduct multiplies by the reciprocal within a register, or returns nil if
// that could overflow. A sign takes some of the bits.
func (d division) lowProduct(extend, shift ir.Op, signBits int) *ir.Value {
	switch r := reciprocalOf(d.divisor, d.most, 0); {
	case r.fits(d.most, d.width-signBits) && r.shift < d.width:
		return d.Imm(shift, d.Imm(ir.Mul, d.x, r.low()), int64(r.shift))
	case d.roomy && r.fits(d.most, 64-signBits) && r.shift < 64:
		return d.Unary(ir.Trunc, ir.I32, d.Imm(shift, d.Imm(ir.Mul, d.Unary(extend, ir.I64, d.x), r.low()), int64(r.shift)))
	}
	return nil
}

// signedProduct returns x times the reciprocal, rounded down.
func (d division) signedProduct() *ir.Value {
	if q := d.lowProduct(ir.SExt, ir.AShr, 1); q != nil {
		return q
	}
	r := reciprocalOf(d.divisor, d.most, d.width)
	upper := d.Imm(ir.SMulHi, d.x, r.low())
	if !r.fits(1, d.width-1) { // the multiplier was taken as negative
		upper = d.Binary(ir.Add, upper, d.x)
	}
	return d.Imm(ir.AShr, upper, int64(r.shift-d.width))
}

func (d division) unsignedProduct() *ir.Value {
	if q := d.lowProduct(ir.ZExt, ir.LShr, 0); q != nil {
		return q
	}
	r := reciprocalOf(d.divisor, d.most, d.width)
	switch n := d.twos(); {
	case r.fits(1, d.width):
		return d.Imm(ir.LShr, d.Imm(ir.UMulHi, d.x, r.low()), int64(r.shift-d.width))
	case n > 0:
		d.x, d.most, d.divisor = d.Imm(ir.LShr, d.x, n), d.most>>n, d.divisor>>n
		return d.unsignedProduct()
	}
	// The multiplier has one bit too many, which adds x. Halving keeps the carry.
	upper := d.Imm(ir.UMulHi, d.x, r.low())
	half := d.Binary(ir.Add, upper, d.Imm(ir.LShr, d.Binary(ir.Sub, d.x, upper), 1))
	return d.Imm(ir.LShr, half, int64(r.shift-d.width-1))
}

// multipleTest returns the only user of the remainder v, if isMultiple can stand for it.
func (d division) multipleTest(v *ir.Value) *ir.Value {
	if isQuotient(v) || v.NumUses() != 1 || d.isPowerOfTwo() || d.most/d.divisor < 2 {
		return nil
	}
	test := v.Uses()[0].User
	if test.Op != ir.Cmp || test.Cond > ir.Ne || test.Args[1].Op != ir.Const {
		return nil
	}
	if rest := test.Args[1].Uint(); rest == 0 || !d.signed && rest < d.divisor {
		return test
	}
	return nil
}

// isMultiple decides x % divisor == rest. Multiplying by the inverse maps the
// multiples to their quotients, and so all other numbers to something greater.
func (d division) isMultiple(test *ir.Value) *ir.Value {
	rest := test.Args[1].Uint()
	product := d.Imm(ir.Mul, d.Imm(ir.Add, d.x, -int64(rest)), int64(inverse(d.divisor>>d.twos())))
	greatest := (d.most - rest) / d.divisor
	if d.signed { // the quotients start below zero
		product, greatest = d.Imm(ir.Add, product, int64(greatest<<d.twos())), 2*greatest
	}
	cond := ir.ULe
	if test.Cond == ir.Ne {
		cond = ir.UGt
	}
	return d.Compare(cond, d.Imm(ir.RotR, product, d.twos()), d.constant(greatest))
}
