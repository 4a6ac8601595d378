package mulconst

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	shifter = prices{add: 1, shift: 1, freeInSum: 31, freeInDifference: 31}
	plain   = prices{add: 1, shift: 1}
)

// A plan is linear, but a few multiplicands cost little more than one.
func TestPlansMultiply(t *testing.T) {
	f := (&ir.Module{Model: ir.DataModel{PointerSize: 4}}).NewFunc(&ir.Symbol{}, &ir.Signature{})
	random := rand.New(rand.NewPCG(1, 2))
	factors := []int64{math.MinInt32, math.MaxInt32, math.MinInt64, math.MaxInt64, math.MinInt64 + 1, 0x01010101}
	for n := int64(1); n <= 1100; n++ {
		factors = append(factors, n, -n, n<<random.IntN(64)-1<<random.IntN(64))
	}
	for _, typ := range []ir.Type{ir.I32, ir.I64} {
		for _, prices := range []prices{shifter, plain, {add: 1, shift: 1, freeInSum: 3}} {
			planner := newPlanner(prices, f.Module.Model.Bits(typ))
			for _, factor := range factors {
				p := planner.find(factor, 4)
				for _, x := range []int64{1, -1, int64(random.Uint64())} {
					if p != nil && p.build(ir.AtEnd(f.Entry()), f.Const(typ, x)) != f.Const(typ, x*factor) {
						t.Fatalf("%v %v: %d * %d is wrong", typ, prices, x, factor)
					}
				}
			}
		}
	}
}

func TestEveryByte(t *testing.T) {
	for _, prices := range []prices{{add: 1, shift: 1, freeInSum: 7, freeInDifference: 7}, plain} {
		planner := newPlanner(prices, 8)
		for factor := int64(1); factor < 256; factor++ {
			f := (&ir.Module{Model: ir.DataModel{PointerSize: 4}}).NewFunc(&ir.Symbol{}, &ir.Signature{Params: []ir.Param{{Type: ir.I32}}})
			b := ir.AtEnd(f.Entry())
			b.Return(planner.find(factor, 8).build(b, f.Params[0]))
			e := exprtest.NewNarrowEvaluator(f, 8)
			for x := range int64(256) {
				if got := e.Run(x).Returned; got != (exprtest.Result{N: int64(int8(x * factor))}) {
					t.Fatalf("%v: %d * %d gives %v\n%v", prices, x, factor, got, f)
				}
			}
		}
	}
}

func TestEveryProduct(t *testing.T) {
	for _, shiftedOperand := range []int{0, 3, 31} {
		model := cost.Generic()
		model.ShiftedOperand = shiftedOperand
		exprtest.Suite{Pass: Pass, Cost: model}.Check(t, `mul(x, A); mul(x, SMALL); mul(WIDEN(i), A)`)
	}
}

func TestPlansAreShort(t *testing.T) {
	for _, c := range []struct {
		prices prices
		factor int64
		cost   int
	}{
		{shifter, 7, 1}, {shifter, -7, 1}, {shifter, 10, 2}, {shifter, 45, 2}, {shifter, 100, 3}, {shifter, 0x01010101, 2},
		{plain, 3, 2}, {plain, 10, 3}, {plain, 45, 4}, {plain, -4, 2},
	} {
		planner := newPlanner(c.prices, 32)
		if planner.find(c.factor, c.cost-1) != nil || planner.find(c.factor, c.cost) == nil {
			t.Errorf("%v: %d does not cost %d", c.prices, c.factor, c.cost)
		}
	}
}
