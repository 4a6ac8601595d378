package specpre

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/redundancy/flowtest"
	"github.com/hoistcc/hoist/middle/ir"
)

// Paths checks the results, and that no path does more that may trap.
func TestSpeculationIsHarmless(t *testing.T) {
	speculated := 0
	for seed := range uint64(1000) {
		trial := flowtest.Try(t, flowtest.Generate(seed, flowtest.Related), func(f *ir.Func) { run(flowtest.Context(f), f) })
		trial.Paths(func(before, after flowtest.Walk) string {
			if after.Counts[ir.Mul] > before.Counts[ir.Mul] {
				speculated++
			}
			return ""
		})
	}
	if speculated == 0 {
		t.Error("nothing was speculated")
	}
}

func TestCutIsTheLatestMinimum(t *testing.T) {
	const nodes = 6
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		net := newNetwork(nodes)
		for range 14 {
			net.connect(random.IntN(nodes+2), random.IntN(nodes+2), random.Int64N(5))
		}
		pipes := slices.Clone(net.pipes)
		price := func(side int) (total int64) {
			side |= 1 << net.sink
			for i := 0; i < len(pipes); i += 2 {
				if side>>pipes[i].to&1 == 1 && side>>pipes[i+1].to&1 == 0 {
					total += pipes[i].room
				}
			}
			return total
		}
		got := 0
		for i, withSink := range net.sinkSide() {
			if withSink {
				got |= 1 << i
			}
		}
		for side := range 1 << nodes {
			if price(side) < price(got) || price(side) == price(got) && got&^side != 0 {
				t.Fatalf("%v: got the cut %b, but %b is better", pipes, got, side)
			}
		}
	}
}
