// Package compre removes the redundancy that code motion cannot, after Bodík,
// Gupta and Soffa, "Complete Removal of Redundant Expressions".
//
// Motion is prevented in the blocks where a value is available on some paths
// only, and needed on some only. The pass gives the paths that have the value
// their own copy of such a region, and then does lazy code motion:
//
//	if (p) x = a / b; S; if (q) y = a / b;
//	=>   if (p) { x = t = a / b; S; if (q) y = t; } else { S; if (q) y = a / b; }
//
// Legality: every path runs the same operations through the copies. Nothing is
// speculated, so this also serves what may trap. Loops keep a single entry.
//
// Profitability: each connected region is judged by itself. The cycles saved on
// the paths that bring the value to a computation must be worth the growth, and
// a fair share of the region's time, even if the value has to wait in memory.
// If the whole region is not worth it, its hot paths may be.
package compre

import (
	"math"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/redundancy/lcm"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass copies blocks, except when optimizing for size.
var Pass = pass.Def{Name: "compre", Run: func(c *pass.Context, _ *ir.Func) { Run(valueflow.New(c)) }}

const (
	// minShare is the least part of a region's time that copying it must save.
	minShare = 0.06
	// maxRegions bounds those copied for one expression.
	maxRegions = 4
	// maxRounds bounds the repetitions, each of which may expose the users of what has moved.
	maxRounds = 3
)

// hotShares are the choices of how hot a block must be, beside the hottest of its region, to be copied.
var hotShares = [...]float64{0, 0.1, 0.4}

type restructurer struct {
	*valueflow.Optimizer
	budget int // the instructions that may still be added
}

// Run is Pass, with an optimizer that the caller has set up.
func Run(o *valueflow.Optimizer) {
	if o.Goal == pass.Size || len(o.Func.Blocks) == 1 {
		return
	}
	r := &restructurer{o, valueflow.GrowthBudget(o.Context)}
	if o.Unlimited {
		r.budget = math.MaxInt
	}
	o.Wants = func(g *valueflow.Graph) bool { return !g.IsCheap() || o.Changed || o.Unlimited }
	o.Each(valueflow.Whole, r.improve)
	for round := 0; (round < maxRounds || o.Unlimited) && o.Each(valueflow.Plain, r.improve); round++ {
	}
}

func (r *restructurer) improve(g *valueflow.Graph) bool {
	copied := 0
	for ; g != nil && (copied < maxRegions || r.Unlimited) && r.copyOneRegion(g); copied++ {
		g = g.Rebuild()
	}
	return g != nil && (r.Changed || r.Unlimited) && lcm.Move(g) || copied > 0
}

func (r *restructurer) copyOneRegion(g *valueflow.Graph) bool {
	for _, whole := range regions(g) {
		why, use := "", whole.firstUse()
		for _, share := range hotShares {
			part := whole.hotPart(share)
			if len(part.starts) == 0 {
				break
			}
			plan := part.plan()
			if objection := r.objection(part, plan); objection != "" {
				if why == "" {
					why = objection
				}
				continue
			}
			if !r.Step() {
				return false
			}
			paths := "paths"
			if len(part.starts) < len(whole.starts) {
				paths = "hot paths"
			}
			r.Applied(use.Pos, "%s no longer repeated: the %s that have its value got their own copy of the code before it", valueflow.Noun(use), paths)
			r.budget -= plan.Growth
			plan.Apply()
			return true
		}
		if why != "" {
			r.Missed(use.Pos, "%s is repeated on some paths: %s", valueflow.Noun(use), why)
		}
	}
	return false
}

func (r *restructurer) objection(part *region, plan *valueflow.Restructuring) string {
	if r.Unlimited {
		plan.KeepReducible(r.budget)
		return ""
	}
	const tooLittle = "separating them would copy too much code for the gain"
	uses, saved := part.benefit()
	saved -= part.rejoining()
	least := minShare * part.cycles()
	if saved < least || !plan.Pays(saved) {
		return tooLittle
	}
	if !part.Fits(part.starts) {
		if saved -= uses * float64(r.Cost.Load+r.Cost.Store); saved < least {
			return "no register is free to hold its value"
		}
	}
	if !plan.KeepReducible(r.budget) {
		return "the function has grown as much as it may"
	}
	if !plan.Pays(saved) {
		return tooLittle
	}
	return ""
}
