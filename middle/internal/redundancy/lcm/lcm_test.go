package lcm

import (
	"testing"

	"github.com/hoistcc/hoist/middle/internal/redundancy/flowtest"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

func TestNoPathComputesMore(t *testing.T) {
	improved, irreducible := 0, 0
	for seed := range uint64(1000) {
		trial := flowtest.Try(t, flowtest.Generate(seed, flowtest.Kind(seed%2)), func(f *ir.Func) {
			o := valueflow.New(flowtest.Context(f))
			o.Unlimited = seed%8 > 1
			Run(o)
		})
		trial.Paths(func(before, after flowtest.Walk) string {
			if after.Counts[ir.Mul] > before.Counts[ir.Mul] || after.Cycles > before.Cycles {
				return "a path computes more"
			}
			if after.Cycles < before.Cycles {
				improved++
			}
			return ""
		})
		if trial.Before.Loops().Irreducible {
			irreducible++
		}
	}
	if improved == 0 || irreducible < 100 {
		t.Errorf("%d paths improved, and %d graphs were irreducible", improved, irreducible)
	}
}
