// Package lcm is lazy code motion, after Knoop, Rüthing and Steffen. It computes
// a value on the paths that lack it, so that those which have it need not repeat it:
//
//	if (c) x = a / b; y = a / b;   =>   if (c) x = t = a / b; else t = a / b; y = t;
//
// Legality: a computation is added only where every path was going to do it.
//
// Profitability: no such placement leaves any path fewer computations, and none
// with as few holds the value for less time. A part of it is left out if jumps
// or a lack of registers would eat the gain.
package lcm

import (
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass may split edges.
var Pass = pass.Def{Name: "lcm", Run: func(c *pass.Context, _ *ir.Func) { Run(valueflow.New(c)) }}

// maxRounds bounds the repetitions, each of which may expose the users of what has moved.
const maxRounds = 3

// Run is Pass, with an optimizer that the caller has set up.
func Run(o *valueflow.Optimizer) {
	if len(o.Func.Blocks) == 1 {
		return
	}
	o.Each(valueflow.Whole, Move)
	for round := 0; round < maxRounds && o.Each(valueflow.Plain, Move); round++ {
	}
}

// Move does lazy code motion for one expression, and reports whether anything moved.
func Move(g *valueflow.Graph) bool {
	return g.Move(g.Latest(nil), valueflow.Policy{Remark: "no longer repeated on the paths that have done it already"})
}
