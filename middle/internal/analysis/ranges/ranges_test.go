package ranges

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

const tiny = 5 // bits, so that all members can be tried

func members(r Range) (all []int64) {
	for n := Full(tiny).Min; n <= Full(tiny).Max; n++ {
		if r.Contains(n) {
			all = append(all, n)
		}
	}
	return all
}

func someRange(random *rand.Rand) Range {
	lo, from := random.Int64N(1<<tiny)-1<<(tiny-1), random.Uint64N(1<<tiny)
	r := Range{lo, min(lo+random.Int64N(24), Full(tiny).Max), 0, Full(tiny).UMax, tiny}
	if random.IntN(2) == 0 {
		r.UMin, r.UMax = from, min(from+random.Uint64N(24), r.UMax)
	}
	return r
}

func TestTidyingKeepsExactlyTheMembers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		r := someRange(random)
		want, got := members(r), r.tidy()
		if !slices.Equal(members(got), want) || len(want) > 0 && (got.Min != want[0] || got.Max != want[len(want)-1]) {
			t.Fatalf("%v became %v", r, got)
		}
	}
}

func TestOperationsAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 40000 {
		x, y := someRange(random).tidy(), someRange(random).tidy()
		if x.IsEmpty() || y.IsEmpty() {
			continue
		}
		op, cond := ir.Add+ir.Op(random.IntN(int(ir.AShr-ir.Add)+1)), ir.Cond(random.IntN(int(ir.ULe)+1))
		result, given := binary(&ir.Value{Op: op}, x, y), x.Given(cond, y)
		neverWraps := (op <= ir.Mul || op == ir.Shl) && NeverWraps(op, x, y)
		for _, a := range members(x) {
			for _, b := range members(y) {
				n, defined := ir.Evaluate(op, tiny, a, b)
				if exact, _ := ir.Evaluate(op, 64, a, b); defined && !result.Contains(n) || neverWraps && n != exact {
					t.Fatalf("%v %v %v is %v (never wraps: %v), but %d and %d give %d", x, op, y, result, neverWraps, a, b, n)
				}
				if cond.Holds(a, b) && !given.Contains(a) {
					t.Fatalf("%v given %v %v is %v, which lacks %d", x, cond, y, given, a)
				}
			}
		}
	}
}

func TestRandomExpressionsStayInRange(t *testing.T) {
	for seed := range uint64(5000) {
		g := exprtest.New(seed, 4, false)
		a := New(g.Func)
		for range 10 {
			args := g.Arguments()
			all, _ := exprtest.Evaluate(g.Func, args)
			for v := range g.Values() {
				if got := all[v.ID]; v.Type.IsInt() && !got.Invalid && !a.Of(v).Contains(got.N) {
					t.Fatalf("seed %d, arguments %d: %v is %d, not in %v\n%v", seed, args, v, got.N, a.Of(v), g.Func)
				}
			}
		}
	}
}
