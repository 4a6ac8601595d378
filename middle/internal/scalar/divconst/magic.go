package divconst

import "math/big"

// A reciprocal is multiplier / 2^shift, which is a little more than 1/d.
type reciprocal struct {
	multiplier *big.Int
	shift      int
}

// reciprocalOf returns the coarsest reciprocal of d, with at least the given
// shift, that divides all magnitudes up to most.
//
// With multiplier*d = 2^shift + excess, x times the reciprocal exceeds x/d by
// x*excess / (d * 2^shift). That cannot reach the next integer while it is below 1/d.
func reciprocalOf(d, most uint64, shift int) reciprocal {
	divisor, bound := new(big.Int).SetUint64(d), new(big.Int).SetUint64(most)
	for ; ; shift++ {
		power := new(big.Int).Lsh(big.NewInt(1), uint(shift))
		multiplier, excess := new(big.Int).QuoRem(power, divisor, new(big.Int))
		excess.Sub(divisor, excess)
		if excess.Mul(excess, bound).Cmp(power) < 0 {
			return reciprocal{multiplier.Add(multiplier, big.NewInt(1)), shift}
		}
	}
}

// fits reports whether n times the multiplier has at most so many bits.
func (r reciprocal) fits(n uint64, width int) bool {
	return new(big.Int).Mul(r.multiplier, new(big.Int).SetUint64(n)).BitLen() <= width
}

// low returns the low 64 bits of the multiplier.
func (r reciprocal) low() int64 {
	return int64(new(big.Int).And(r.multiplier, new(big.Int).SetUint64(1<<64-1)).Uint64())
}

// inverse returns the number whose product with the odd d is 1 modulo 2^64.
func inverse(d uint64) uint64 {
	x := d // right in 3 bits, which each of Newton's steps doubles
	for range 5 {
		x *= 2 - d*x
	}
	return x
}
