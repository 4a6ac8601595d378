package tile

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Skew skews and tiles the nests that cannot be tiled as they are.
var Skew = pass.Def{Name: "skew", Run: func(c *pass.Context, f *ir.Func) {
	if c.Cost.CacheBytes > 0 {
		tree.Rewrite(c, f, 2, 2, "loops not skewed", proposeSkew)
	}
}}

const steepest = 4

func proposeSkew(n *tree.Nest) (*tree.Plan, tree.Objection) {
	t, _ := newTiling(n)
	if t == nil || n.Trial(t.isLegal) {
		return nil, ""
	}
	for slope := int64(1); slope <= steepest; slope *= 2 {
		backwards := dependence.Order{{Weights: [dependence.MaxDepth]int64{-slope, -1}, Min: 1}}
		if n.Trial(func() bool { return !n.Reverses(t.band, backwards) }) {
			t.require()
			remark := fmt.Sprintf("inner loop skewed by %d, so that the loops could be tiled", slope)
			return &tree.Plan{Remark: remark, Write: func(w *tree.Writer) { t.writeSkewed(w, slope) }}, ""
		}
	}
	return nil, "no slope would let them be tiled"
}

// writeSkewed cuts the values of j + slope*i into strips.
func (t *tiling) writeSkewed(w *tree.Writer, slope int64) {
	trip := w.Begin(t.Nest)
	lastI, lastJ := w.Extent(t.band[0].Loop), w.Extent(t.band[1].Loop)
	sums := w.Imm(ir.Add, w.Binary(ir.Add, lastJ, w.Imm(ir.Mul, lastI, slope)), 1)
	w.Strips(sums, t.strips[1], func(start induction.Form, _ *ir.Value) {
		end := start.Offset(t.strips[1] - 1)
		over := func(f induction.Form) *ir.Value { return w.Imm(ir.AShr, w.Form(f), slope/2) } // for 1, 2 and 4
		w.Range(w.Max(over(start.Minus(induction.Opaque(lastJ))), w.Word(0)), w.Min(over(end), lastI), func(i induction.Form) {
			lo, hi := w.Form(start.Minus(i.Times(slope))), w.Form(end.Minus(i.Times(slope)))
			trip.Start(t.band[0], i)
			w.Range(w.Max(lo, w.Word(0)), w.Min(hi, lastJ), func(j induction.Form) { trip.Start(t.band[1], j) })
		})
	})
}
