package isel

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Define emits in, which has no operands and lacks its def, as the code for v.
func (s *Selector) Define(v *ir.Value, in *mir.Instr) {
	in.Defs, in.Remat = append(in.Defs, s.Reg(v)), true
	s.Add(in)
}

// Pair returns the low and the high register of a tuple.
func (s *Selector) Pair(tuple *ir.Value) []mir.Reg {
	return []mir.Reg{s.Part(tuple, 0), s.Part(tuple, 1)}
}

// IsNot reports whether v is the complement of its first argument.
func IsNot(v *ir.Value) bool { return v.Op == ir.Xor && v.Args[1].IsConst(-1) }

// FieldOf returns a word, and the bit in it from which the low width bits of x come.
func (s *Selector) FieldOf(x *ir.Value, width int64) (word *ir.Value, start int64) {
	if (x.Op == ir.LShr || x.Op == ir.AShr) && s.Covers(x) && x.Args[1].Op == ir.Const && x.Args[1].Uint()+uint64(width) <= 32 {
		return x.Args[0], x.Args[1].Int
	}
	return x, 0
}

// CoveredProduct returns the wide multiplication whose result is the pair lo
// and hi, if the current value covers it; or nil.
func (s *Selector) CoveredProduct(lo, hi *ir.Value) *ir.Value {
	if !s.Matches(lo, ir.Extract) || !s.Matches(hi, ir.Extract) || lo.Int != 0 || hi.Int != 1 {
		return nil
	}
	product := lo.Args[0]
	if product != hi.Args[0] || product.NumUses() != 2 || product.Block != lo.Block || product.Op != ir.SMulWide && product.Op != ir.UMulWide {
		return nil
	}
	return product
}

// Neighbour returns the comparison with n+1 or n-1 that says the same as that with the word n.
func Neighbour(c ir.Cond, n int64) (ir.Cond, int64, bool) {
	step := [...]int64{ir.Lt: -1, ir.Ge: -1, ir.Gt: 1, ir.Le: 1}[c.Signed()]
	other := [...]ir.Cond{ir.Lt: ir.Le, ir.Ge: ir.Gt, ir.Gt: ir.Ge, ir.Le: ir.Lt}[c.Signed()]
	next := int64(int32(n + step))
	if c.IsUnsigned() {
		return other.Unsigned(), next, ir.ULt.Holds(n, next) == (step > 0)
	}
	return other, next, step != 0 && next == n+step
}

// PairTest returns the CmpPair v as a test of whether the pair x is less than y, or is not.
func PairTest(v *ir.Value) (c ir.Cond, x, y []*ir.Value) {
	if order := v.Cond.Signed(); order == ir.Gt || order == ir.Le {
		return v.Cond.Swapped(), v.Args[2:], v.Args[:2]
	}
	return v.Cond, v.Args[:2], v.Args[2:]
}
