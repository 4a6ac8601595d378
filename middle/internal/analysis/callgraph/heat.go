package callgraph

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/ir"
)

// Guesses for what the module does not show.
const (
	outsideCalls   = 8
	recursionDepth = 10
	maxRuns        = 1e9
	// rareShare is the part of its loop's or function's runs below which a block is rare.
	rareShare = 0.0025
)

// Heat says how often something runs in one run of the program.
type Heat struct {
	// Expected multiplies the guessed chances of all branches on the way. Deep in
	// a program that is too little, so Possible takes each that is not rare as certain.
	Expected, Possible float64
	Counted            bool // by a profile, so that the two are equal
}

// Runs returns the estimate to rank by.
func (h Heat) Runs() float64 { return math.Sqrt(h.Expected * h.Possible) }

// At returns the heat of a block of a function that has heat h.
func (h Heat) At(b *ir.Block, freq *frequency.Frequencies) Heat {
	possible := freq.Of(b)
	if !h.Counted && !IsRare(b, freq) {
		possible = 1
		for l := freq.LoopOf(b); l != nil; l = l.Parent {
			possible *= freq.Trips(l)
		}
	}
	return Heat{min(h.Expected*freq.Of(b), maxRuns), min(h.Possible*possible, maxRuns), h.Counted}
}

// IsRare reports whether b is off the paths that matter.
func IsRare(b *ir.Block, freq *frequency.Frequencies) bool {
	if l := freq.LoopOf(b); l != nil {
		return freq.Of(b) < rareShare*max(freq.Of(l.Header), 1)
	}
	return freq.Of(b) < rareShare
}

func (h Heat) plus(other Heat) Heat {
	return Heat{Expected: h.Expected + other.Expected, Possible: h.Possible + other.Possible}
}

// Heats estimates the heat of each function.
func (g *Graph) Heats() map[*ir.Func]Heat {
	heats := map[*ir.Func]Heat{}
	for _, f := range slices.Backward(g.BottomUp()) {
		own := heats[f]
		switch {
		case f.Sym.Has(ir.Cold):
			own = Heat{}
		case f.Sym.Name == "main" || f.Sym.Start != 0:
			own = own.plus(Heat{Expected: 1, Possible: 1})
		case !g.KnowsAllCallers(f):
			own = own.plus(Heat{Expected: outsideCalls, Possible: outsideCalls})
		}
		if runs := float64(f.Sym.Runs); runs > 0 {
			own = Heat{runs, runs, true}
		} else if g.IsRecursive(f) {
			own = Heat{Expected: own.Expected * recursionDepth, Possible: own.Possible * recursionDepth}
		}
		if len(g.calls[f]) > 0 {
			freq := frequency.Estimate(f)
			for _, call := range g.calls[f] {
				heats[call.Callee().Func] = heats[call.Callee().Func].plus(own.At(call.Block, freq))
			}
		}
		heats[f] = own
	}
	return heats
}
