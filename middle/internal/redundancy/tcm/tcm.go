// Package tcm is thrifty code motion, after Hailperin, "Cost-Optimal Code
// Motion". It computes a value where that is cheapest: where its operands are
// constants, or differ by constants from those of a value at hand.
//
//	if (c) n++; else n = 1; v = n * p;   =>   if (c) n++, v += p; else n = 1, v = p;
//
// Beyond the paper, constants are followed through any variable, a step may be
// any constant for which shifting and adding is cheaper than multiplying, and
// squares are updated too. Any operation may fold, or get a constant divisor.
// A load whose address steps takes its value from an earlier trip's load or store.
//
// Legality: that of lazy code motion. Updates are exact in wrapping arithmetic.
//
// Profitability: a computation is delayed from its earliest place only while
// that does not raise its price, so no path costs more. Updates that only some
// paths need are left to specpre.
package tcm

import (
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass may split edges.
var Pass = pass.Def{Name: "tcm", Run: func(c *pass.Context, _ *ir.Func) { Run(valueflow.New(c)) }}

// Run is Pass, with an optimizer that the caller has set up.
func Run(o *valueflow.Optimizer) {
	o.Wants = (*valueflow.Graph).MayVaryInPrice // the rest is for lcm
	o.Each(valueflow.Stepped, func(g *valueflow.Graph) bool {
		held := g.Latest(func(from, to *valueflow.Node) bool { return to.Price() <= from.Price() })
		return g.Move(held, valueflow.Policy{Remark: "replaced by the cheapest means that each path allows"})
	})
}
