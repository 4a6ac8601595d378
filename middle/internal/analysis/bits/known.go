package bits

import (
	"math"
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

// Known is what is certain about the bits of an integer or a pointer.
type Known struct {
	Zero, One uint64 // the bits that are surely 0 and surely 1; none lies above Width
	Width     uint8
	SignBits  uint8 // how many of the top bits are surely equal; at least 1
}

// Width returns the number of bits of an integer or a pointer.
func Width(v *ir.Value) int { return v.Block.Func.Module.Model.Bits(v.Type) }

// AlignUp rounds n up to a multiple of align, which is a power of two or 0.
func AlignUp(n, align int64) int64 { return (n + max(align, 1) - 1) &^ (max(align, 1) - 1) }

// Mask returns a number whose low n bits are set.
func Mask(n int) uint64 { return uint64(1)<<n - 1 }

func unknown(width int) Known { return Known{Width: uint8(width), SignBits: 1} }

func constant(width int, n int64) Known {
	return Known{Zero: ^uint64(n), One: uint64(n), Width: uint8(width)}.tidy()
}

// atMost describes an unsigned number that does not exceed limit.
func atMost(width int, limit uint64) Known {
	return Known{Zero: ^Mask(bits.Len64(limit)), Width: uint8(width)}.tidy()
}

// tidy cuts the masks to the width, and makes them and SignBits agree.
func (k Known) tidy() Known {
	signs := k.All() &^ Mask(int(k.Width-min(k.SignBits, k.Width)))
	switch {
	case k.Zero&signs != 0:
		k.Zero |= signs
	case k.One&signs != 0:
		k.One |= signs
	}
	k.Zero &= k.All()
	k.One &= k.All() &^ k.Zero // they can clash only in a value that never matters
	k.SignBits = min(max(k.SignBits, 1, uint8(k.LeadingZeros()), uint8(k.not().LeadingZeros())), k.Width)
	return k
}

// All returns the mask of all the value's bits.
func (k Known) All() uint64 { return Mask(int(k.Width)) }

func (k Known) sign() uint64 { return 1 << (k.Width - 1) }

// signExtend returns a mask of k's width as a signed number.
func (k Known) signExtend(mask uint64) int64 { return int64(mask<<(64-k.Width)) >> (64 - k.Width) }

// Constant returns the value, sign-extended, if all of its bits are known.
func (k Known) Constant() (int64, bool) { return k.signExtend(k.One), k.Zero|k.One == k.All() }

// NonNegative reports whether the sign bit is 0.
func (k Known) NonNegative() bool { return k.Zero&k.sign() != 0 }

// IsBoolean reports whether the value is 0 or 1.
func (k Known) IsBoolean() bool { return k.UMax() <= 1 }

// LeadingZeros returns how many of the top bits are surely 0.
func (k Known) LeadingZeros() int { return int(k.Width) - bits.Len64(k.UMax()) }

// TrailingZeros returns how many of the low bits are surely 0.
func (k Known) TrailingZeros() int { return bits.TrailingZeros64(^k.Zero) }

// UMin returns a lower bound of the value as an unsigned number.
func (k Known) UMin() uint64 { return k.One }

// UMax returns an upper bound of the value as an unsigned number. It is also
// the mask of the bits that may be set.
func (k Known) UMax() uint64 { return k.All() &^ k.Zero }

// Min returns a lower bound of the value as a signed number.
func (k Known) Min() int64 {
	return max(k.signExtend(k.One|k.sign()&^k.Zero), math.MinInt64>>(63-k.Width+k.SignBits))
}

// Max returns an upper bound of the value as a signed number.
func (k Known) Max() int64 {
	return min(k.signExtend(k.UMax()&^(k.sign()&^k.One)), math.MaxInt64>>(63-k.Width+k.SignBits))
}

// meet describes a value that is one of two.
func (k Known) meet(l Known) Known {
	return Known{k.Zero & l.Zero, k.One & l.One, k.Width, min(k.SignBits, l.SignBits)}
}

func (k Known) not() Known {
	k.Zero, k.One = k.One, k.Zero
	return k
}

func (k Known) and(l Known) Known {
	return Known{k.Zero | l.Zero, k.One & l.One, k.Width, min(k.SignBits, l.SignBits)}.tidy()
}

func (k Known) xor(l Known) Known {
	zero, one := k.Zero&l.Zero|k.One&l.One, k.Zero&l.One|k.One&l.Zero
	return Known{zero, one, k.Width, min(k.SignBits, l.SignBits)}.tidy()
}

// add knows a bit of the sum where it knows both operands' bits, and the carry
// into it is the same for the least and for the greatest operands.
func (k Known) add(l Known, carry uint64) Known {
	least, greatest := k.One+l.One+carry, ^k.Zero+^l.Zero+carry
	carryKnown := ^(greatest ^ k.Zero ^ l.Zero) | (least ^ k.One ^ l.One)
	sure := (k.Zero | k.One) & (l.Zero | l.One) & carryKnown
	return Known{^least & sure, least & sure, k.Width, min(k.SignBits, l.SignBits) - 1}.tidy()
}

func (k Known) mul(l Known) Known {
	product := unknown(int(k.Width))
	if upper, lower := bits.Mul64(k.UMax(), l.UMax()); upper == 0 && lower <= k.All() {
		product = atMost(int(k.Width), lower)
	}
	product.Zero |= Mask(k.TrailingZeros() + l.TrailingZeros())
	product.SignBits = uint8(max(int(k.SignBits)+int(l.SignBits)-int(k.Width)-1, int(product.SignBits)))
	return product.tidy()
}

func (k Known) shl(n int) Known {
	return Known{k.Zero<<n | Mask(n), k.One << n, k.Width, uint8(max(int(k.SignBits)-n, 1))}.tidy()
}

func (k Known) lshr(n int) Known { return Known{^(k.UMax() >> n), k.One >> n, k.Width, 1}.tidy() }

func (k Known) ashr(n int) Known {
	return Known{uint64(k.signExtend(k.Zero) >> n), uint64(k.signExtend(k.One) >> n), k.Width, k.SignBits + uint8(n)}.tidy()
}

// truncate describes the low bits alone.
func (k Known) truncate(width uint8) Known {
	return Known{k.Zero, k.One, width, uint8(max(int(k.SignBits)-int(k.Width-width), 1))}.tidy()
}

func (k Known) sext(width uint8) Known {
	return Known{uint64(k.signExtend(k.Zero)), uint64(k.signExtend(k.One)), width, k.SignBits + width - k.Width}.tidy()
}

func (k Known) zext(width uint8) Known { return Known{^k.UMax(), k.One, width, 1}.tidy() }

func (k Known) withSignClear() Known {
	k.Zero |= k.sign()
	return k.tidy()
}
