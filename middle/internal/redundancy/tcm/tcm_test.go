package tcm

import (
	"testing"

	"github.com/hoistcc/hoist/middle/internal/redundancy/flowtest"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

func TestNoPathCostsMore(t *testing.T) {
	cheaper := 0
	for seed := range uint64(1000) {
		trial := flowtest.Try(t, flowtest.Generate(seed, flowtest.Related), func(f *ir.Func) {
			o := valueflow.New(flowtest.Context(f))
			o.Unlimited = seed%4 > 0
			Run(o)
		})
		trial.Paths(func(before, after flowtest.Walk) string {
			if after.Cycles > before.Cycles {
				return "a path costs more"
			}
			if after.Cycles < before.Cycles && after.Counts[ir.Mul] < before.Counts[ir.Mul]-before.Repeats {
				cheaper++
			}
			return ""
		})
	}
	if cheaper == 0 {
		t.Error("no multiplication went away that was not a repeat")
	}
}
