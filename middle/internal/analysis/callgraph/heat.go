package callgraph

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/ir"
)

// Guesses for what the module does not show.
const (
	outsideCalls   = 8
	recursionDepth = 10
	maxHeat        = 1e9
)

// Heat estimates how often each function runs in one run of the program.
func (g *Graph) Heat() map[*ir.Func]float64 {
	heat := map[*ir.Func]float64{}
	for _, f := range slices.Backward(g.BottomUp()) {
		switch {
		case f.Sym.Name == "main" || f.Sym.Start != 0:
			heat[f]++
		case !g.KnowsAllCallers(f):
			heat[f] += outsideCalls
		}
		if g.IsRecursive(f) {
			heat[f] *= recursionDepth
		}
		if heat[f] = min(heat[f], maxHeat); f.Sym.Has(ir.Cold) {
			heat[f] = 0
		}
		if len(g.calls[f]) > 0 {
			own, freq := heat[f], frequency.Estimate(f)
			for _, call := range g.calls[f] {
				heat[call.Callee().Func] += own * freq.Of(call.Block)
			}
		}
	}
	return heat
}
