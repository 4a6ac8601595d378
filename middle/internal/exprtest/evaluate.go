package exprtest

import (
	"math/big"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Result is what one value computed. A pair is held as one 64-bit number.
type Result struct {
	N int64
	// Invalid says that it depends on a trap, an unspecified shift, or a broken NoWrap.
	Invalid bool
}

// Evaluate runs a function of one block. It returns the result of each value
// by ID, and that of the function.
func Evaluate(f *ir.Func, args []int64) (all []Result, returned Result) {
	scratch := (&ir.Module{Model: f.Module.Model}).NewFunc(&ir.Symbol{}, &ir.Signature{})
	all = make([]Result, f.NumValues())
	for i, p := range f.Params {
		all[p.ID].N = scratch.FromBits(p.Type, args[i]).Int
	}
	for _, leaf := range f.Leaves() {
		all[leaf.ID].N = leaf.Int
	}
	for v := range f.Values() {
		first := all[v.Args[0].ID]
		switch {
		case v.Op == ir.Return:
			returned = first
		case v.Op == ir.Select && !first.Invalid && first.N != 0:
			all[v.ID] = all[v.Args[1].ID]
		case v.Op == ir.Select && !first.Invalid:
			all[v.ID] = all[v.Args[2].ID]
		default:
			all[v.ID] = apply(scratch, v, all)
		}
	}
	return all, returned
}

func apply(scratch *ir.Func, v *ir.Value, all []Result) Result {
	var n [4]int64
	for i, arg := range v.Args {
		if all[arg.ID].Invalid {
			return Result{Invalid: true}
		}
		n[i] = all[arg.ID].N
	}
	x, y := n[1]<<32|int64(uint32(n[0])), n[3]<<32|int64(uint32(n[2]))
	switch v.Op {
	case ir.AddPair:
		return Result{N: x + y}
	case ir.SubPair:
		return Result{N: x - y}
	case ir.CmpPair:
		return Result{N: scratch.Bool(v.Cond.Holds(x, y)).Int}
	case ir.SMulWide:
		return Result{N: n[0] * n[1]}
	case ir.UMulWide:
		return Result{N: int64(uint32(n[0])) * int64(uint32(n[1]))}
	case ir.Extract:
		return Result{N: int64(int32(n[0] >> (32 * v.Int)))}
	}
	args := make([]*ir.Value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = scratch.FromBits(arg.Type, n[i])
	}
	folded := scratch.Fold(v.Op, v.Type, v.Attrs, args...)
	if folded == nil || v.NoWrap && exact(v.Op, n[0], n[1]).Cmp(big.NewInt(folded.Int)) != 0 {
		return Result{Invalid: true}
	}
	return Result{N: folded.Int}
}

func exact(op ir.Op, x, y int64) *big.Int {
	a, b := big.NewInt(x), big.NewInt(y)
	switch op {
	case ir.Add:
		return a.Add(a, b)
	case ir.Sub:
		return a.Sub(a, b)
	case ir.Mul:
		return a.Mul(a, b)
	}
	return a.Lsh(a, uint(y))
}
