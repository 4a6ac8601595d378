package ranges

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

const tiny = 3 // bits, so that every pair of ranges can be tried

func members(r Range) (all []int64) {
	for n := Full(tiny).Min; n <= Full(tiny).Max; n++ {
		if r.Contains(n) {
			all = append(all, n)
		}
	}
	return all
}

// everyBounds returns every choice of the four bounds, however untidy.
func everyBounds() (all []Range) {
	const mask, half = 1<<tiny - 1, 1 << (tiny - 1)
	for code := range int64(1 << (4 * tiny)) {
		r := Range{code&mask - half, code>>tiny&mask - half, uint64(code >> (2 * tiny) & mask), uint64(code >> (3 * tiny)), tiny}
		if r.Min <= r.Max && r.UMin <= r.UMax {
			all = append(all, r)
		}
	}
	return all
}

func TestTidyingKeepsExactlyTheMembers(t *testing.T) {
	for _, r := range everyBounds() {
		want, got := members(r), r.tidy()
		if !slices.Equal(members(got), want) || len(want) > 0 && (got.Min != want[0] || got.Max != want[len(want)-1]) {
			t.Fatalf("%v became %v", r, got)
		}
	}
}

func TestEveryPairOfRanges(t *testing.T) {
	all := slices.DeleteFunc(everyBounds(), func(r Range) bool { return r != r.tidy() })
	for _, x := range all {
		for _, y := range all {
			for op := ir.Add; op <= ir.AShr; op++ {
				checkOperation(t, op, x, y)
			}
			for c := ir.Eq; c <= ir.ULe; c++ {
				checkRelation(t, c, x, y)
			}
		}
	}
}

func checkOperation(t *testing.T, op ir.Op, x, y Range) {
	mayPromise := op <= ir.Mul || op == ir.Shl
	wrapping, promised := binary(&ir.Value{Op: op}, x, y), binary(&ir.Value{Op: op, Attrs: ir.Attrs{NoWrap: mayPromise}}, x, y)
	neverWraps := mayPromise && NeverWraps(op, x, y)
	for _, a := range members(x) {
		for _, b := range members(y) {
			n, defined := ir.Evaluate(op, tiny, a, b)
			exact, _ := ir.Evaluate(op, 64, a, b)
			if defined && (!wrapping.Contains(n) || n == exact && !promised.Contains(n)) || neverWraps && (!defined || n != exact) {
				t.Fatalf("%v %v %v is %v, or %v with NoWrap (%v), but %d and %d give %d", x, op, y, wrapping, promised, neverWraps, a, b, n)
			}
		}
	}
}

func checkRelation(t *testing.T, c ir.Cond, x, y Range) {
	given, either := x.Given(c, y), x.Join(y)
	outcome, known := x.Compare(c, y)
	for _, a := range members(x) {
		for _, b := range members(y) {
			if holds := c.Holds(a, b); holds && !given.Contains(a) || known && holds != outcome || !either.Contains(a) || !either.Contains(b) {
				t.Fatalf("%v %v %v is %v (known: %v) and leaves %v, of %v, against %d and %d", x, c, y, outcome, known, given, either, a, b)
			}
		}
	}
}

func TestRandomExpressionsStayInRange(t *testing.T) {
	for seed := range uint64(5000) {
		g := exprtest.New(seed, 4, false)
		a, e := New(g.Func), exprtest.NewEvaluator(g.Func)
		for range 10 {
			args := g.Arguments()
			run := e.Run(args...)
			for v := range g.Values() {
				if got := run.Values[v.ID]; !run.Stopped && v.Type.IsInt() && !got.Invalid && !a.Of(v).Contains(got.N) {
					t.Fatalf("seed %d, arguments %d: %v is %d, not in %v\n%v", seed, args, v, got.N, a.Of(v), g.Func)
				}
			}
		}
	}
}
