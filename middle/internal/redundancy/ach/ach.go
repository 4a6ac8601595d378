// Package ach is advanced code hoisting. It moves an expression, or the part that
// several have in common, to the place in a loop nest where it runs least:
//
//	for (j...) for (i...) { if (i > 9) a[j*(j-1)/2]++; ... if (i < 5) b[j*(j-1)/2]++; }
//	=>   for (j...) { t = j*(j-1)/2; for (i...) { if (i > 9) a[t]++; ... if (i < 5) b[t]++; } }
//
// Legality: the expression reads no memory and cannot trap, and its new place
// dominates the old ones and is dominated by its operands. No count is relied on.
//
// Profitability: by the exact counts of package domain it runs fewer times, and
// with its operands it takes fewer cycles. If no register is free to hold it,
// that must still be so with a store, and a reload for each use.
//
// The pass also leaves the counts on the edges, where package frequency finds them.
package ach

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/domain"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const name = "ach"

var (
	// Pass leaves loops in canonical form.
	Pass = pass.Def{Name: name, Run: func(c *pass.Context, f *ir.Func) { run(c, f, false) }}
	// Early sees expressions as they were written, before other passes make
	// each copy special. It is too soon to know which registers will be free,
	// so it moves only what is large and common, or would pay without one.
	Early = pass.Def{Name: name, Run: func(c *pass.Context, f *ir.Func) { run(c, f, true) }}
	// Recount moves nothing. It brings the edges up to date with changed loops.
	Recount = pass.Def{Name: name, Run: func(c *pass.Context, f *ir.Func) { recordShares(c, f, nestsOf(f)) }}
)

func nestsOf(f *ir.Func) []*domain.Nest {
	if f.CallsReturnsTwice() || len(edit.CanonicalLoops(f).All) == 0 {
		return nil
	}
	return domain.Nests(f)
}

func run(c *pass.Context, f *ir.Func, early bool) {
	nests := nestsOf(f)
	if !early {
		recordShares(c, f, nests)
	}
	h := &hoister{c: c, f: f, dom: f.Dominators(), early: early}
	for _, n := range nests {
		if h.hoistIn(n); n.Exhausted {
			c.Missed(n.Root.Header.Terminator().Pos, "some conditions in this loop nest not examined: counting their iterations would take too long")
		}
	}
}

func recordShares(c *pass.Context, f *ir.Func, nests []*domain.Nest) {
	for _, b := range f.Blocks {
		for i := range b.Succs {
			b.Succs[i].Share = 0
		}
	}
	// This is a step for bisection, but leaves nothing to tidy.
	if changed := c.Changed; len(nests) > 0 && c.Step() {
		c.Changed = changed
		for _, n := range nests {
			for _, b := range n.Blocks {
				for i, share := range n.Shares(b) {
					b.Succs[i].Share = share
				}
			}
		}
	}
}
