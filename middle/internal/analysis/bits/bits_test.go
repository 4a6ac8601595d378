package bits

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

func TestKnownBitsHold(t *testing.T) {
	for seed := range uint64(10000) {
		g := exprtest.New(seed, 4, false)
		analysis, e := New(g.Func), exprtest.NewEvaluator(g.Func)
		for range 8 {
			args := g.Arguments()
			run := e.Run(args...)
			for v := range g.Values() {
				if run.Stopped || v.Type == ir.Void || run.Values[v.ID].Invalid {
					continue
				}
				k, n := analysis.Of(v), run.Values[v.ID].N
				if uint64(n)&k.Zero != 0 || ^uint64(n)&k.One != 0 || n < k.Min() || n > k.Max() {
					t.Fatalf("seed %d, arguments %d: %v is %#x, against %+v\n%v", seed, args, v, n, k, g.Func)
				}
			}
		}
	}
}

func TestUndemandedBitsDoNotMatter(t *testing.T) {
	for seed := range uint64(10000) {
		plain, changed := exprtest.New(seed, 4, false), exprtest.New(seed, 4, false)
		demanded := Demanded(changed.Func)
		for _, v := range slices.Collect(changed.Values()) {
			if v.NoWrap = false; v.Type.IsInt() {
				noise := changed.Const(v.Type, int64(^demanded[v.ID]))
				flipped := ir.After(v).Insert(ir.Xor, v.Type, ir.Attrs{}, noise, noise)
				v.ReplaceUses(flipped)
				flipped.SetArg(0, v)
			}
		}
		old, noisy := exprtest.NewEvaluator(plain.Func), exprtest.NewEvaluator(changed.Func)
		for range 8 {
			args := plain.Arguments()
			if got, want := noisy.Run(args...), old.Run(args...); !got.Refines(want) {
				t.Fatalf("seed %d, arguments %d: got %v, want %v\n%v", seed, args, got.Returned, want.Returned, changed.Func)
			}
		}
	}
}
