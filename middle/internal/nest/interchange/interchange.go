// Package interchange makes innermost the loop of a nest that walks memory best:
//
//	for (x...) for (y...) a[y][x]++;   =>   for (y...) for (x...) a[y][x]++;
//
// Legality: no dependence may run backwards in the new order. Where one would,
// the loop that comes outermost may run in reverse instead. Integer sums may
// change their order, and all other variables keep it.
//
// Profitability: the estimate of accesses, pointer steps, arithmetic, cache
// misses and loop entries for each trip must fall.
package interchange

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass needs sroa after it.
var Pass = pass.Def{Name: "interchange", Run: func(c *pass.Context, f *ir.Func) {
	tree.Rewrite(c, f, 2, dependence.MaxDepth, "loops not interchanged", propose)
}}

const inOrder tree.Objection = "their order is already the best"

// An order is a new sequence for the loops of a band.
type order struct {
	loops    []*tree.Loop
	reversed bool // the first runs backwards
}

func propose(n *tree.Nest) (*tree.Plan, tree.Objection) {
	band := n.Band()
	if band == nil {
		return proposeStrips(n)
	}
	triangular := !n.Root.IsRectangular()
	if triangular && (len(band) > 2 || !isPowerOfTwo(band[1].First+band[1].Slope)) {
		return nil, "their bounds depend on each other in too complex a way"
	}
	why, orders := inOrder, better(n, band)
	if len(orders) == 0 && !triangular { // strips do not repeat the work between the loops
		if p, _ := proposeStrips(n); p != nil {
			return p, ""
		}
	}
	for _, o := range orders {
		for _, o.reversed = range []bool{false, true} {
			if !n.Trial(func() bool { return n.CanSink(band) && o.isLegal(n, band) }) {
				why = tree.Reordered
				continue
			}
			p := &tree.Plan{Remark: "loops interchanged, so that memory is visited in a better order"}
			if o.reversed {
				p.Remark += ", and the outer one reversed"
			}
			if p.Write = func(w *tree.Writer) { o.write(w, w.Begin(n), band) }; triangular {
				n.RequireSmall(band...)
				p.Write = func(w *tree.Writer) { writeTriangle(w, w.Begin(n), band, o.reversed) }
			}
			return p, ""
		}
	}
	return nil, why
}

func isPowerOfTwo(n int64) bool { return bits.OnesCount64(uint64(max(n, -n))) <= 1 }

// better returns the orders that beat the present one, best first. Each moves one loop innermost.
func better(n *tree.Nest, band tree.Band) (orders []order) {
	const worthwhile, entryCycles = 0.5, 8
	refs, arithmetic := band.Refs(), reuse.Arithmetic(n, band)
	cycles := func(loops []*tree.Loop) float64 {
		outer, inner := loops[len(loops)-2], loops[len(loops)-1]
		trips, entry := reuse.Trips(inner), float64(entryCycles+2*len(refs))
		if _, fixed := inner.FixedExtent(); !fixed && inner != band.Innermost() {
			entry += trips * worthwhile // it may well be the shorter loop
		}
		memory := reuse.Accesses(n.Cost, refs, inner.Level) + reuse.Misses(n.Cost, refs, outer.Level, inner.Level, trips)
		return memory + arithmetic[inner.Level] + entry/trips
	}
	for i, l := range band {
		if loops := append(slices.Delete(slices.Clone(band), i, i+1), l); cycles(loops)+worthwhile < cycles(band) {
			orders = append(orders, order{loops: loops})
		}
	}
	slices.SortStableFunc(orders, func(a, b order) int { return int(16 * (cycles(a.loops) - cycles(b.loops))) })
	return orders
}

func (o order) isLegal(n *tree.Nest, band tree.Band) bool {
	var same dependence.Order
	for i, l := range o.loops {
		backwards := same.AtMost(l.Level, -1)
		if i == 0 && o.reversed {
			backwards = same.AtLeast(l.Level, 1)
		}
		if n.Reverses(band, backwards) {
			return false
		}
		same = same.Same(l.Level)
	}
	return true
}

func (o order) write(w *tree.Writer, t *tree.Trip, band tree.Band) {
	counters := make([]induction.Form, len(band))
	var open func(depth int)
	open = func(depth int) {
		if depth == len(band) {
			t.Point(band, counters)
			return
		}
		l := o.loops[depth]
		last := induction.Opaque(w.Extent(l.Loop))
		w.Repeat(w.Trips(l), func(x induction.Form) {
			if counters[l.Level] = x; depth == 0 && o.reversed {
				counters[l.Level] = last.Minus(x)
			}
			open(depth + 1)
		})
	}
	open(0)
}

// writeTriangle solves 0 <= i <= last and from*i <= j <= to*i + extent for i.
func writeTriangle(w *tree.Writer, t *tree.Trip, band tree.Band, reversed bool) {
	from, to := band[1].First, band[1].First+band[1].Slope
	last, extent := w.Extent(band[0].Loop), w.Extent(band[1].Loop)
	least := w.Imm(ir.Mul, last, min(from, 0))
	greatest := w.Binary(ir.Add, extent, w.Imm(ir.Mul, last, max(to, 0)))
	w.Range(least, greatest, func(j induction.Form) {
		if reversed {
			j = induction.Opaque(least).Plus(induction.Opaque(greatest)).Minus(j)
		}
		lo, hi := w.Word(0), last
		limit := func(weight int64, most induction.Form) { // weight * i <= most
			quotient := w.Imm(ir.AShr, w.Form(most), int64(bits.TrailingZeros64(uint64(weight))%64))
			if weight > 0 {
				hi = w.Min(hi, quotient)
			} else if weight < 0 {
				lo = w.Max(lo, w.Neg(quotient))
			}
		}
		limit(from, j)
		limit(-to, induction.Opaque(extent).Minus(j))
		w.Range(lo, hi, func(i induction.Form) { t.Point(band, []induction.Form{i, j}) })
	})
}
