// Package jam unrolls outer loops, and lets the copies share the inner loop:
//
//	for (i...) for (j...) s[i] += w[i][j] * x[j];
//
// loads each x[j] once for several rows. It follows Carr and Kennedy, "Improving
// the ratio of memory operations to floating-point operations in loops".
//
// Legality: the copies go through the body side by side, which no dependence
// between them may forbid. Each sum keeps its order, unless it is of integers.
//
// Profitability: of the factors for the two loops around the innermost, those
// win that save the most accesses for each trip and still fit the registers.
package jam

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass needs sroa and gvn after it.
var Pass = pass.Def{Name: "unroll-jam", Run: func(c *pass.Context, f *ir.Func) {
	tree.Rewrite(c, f, 2, 3, "outer loop not unrolled and jammed", propose)
}}

type jammer struct {
	*tree.Nest
	chain   []*tree.Loop
	shape   shape
	sharing map[*tree.Ref]sharing
}

func propose(n *tree.Nest) (*tree.Plan, tree.Objection) {
	j := &jammer{Nest: n, chain: n.Root.Chain()}
	if j.chain == nil || n.Ragged {
		return nil, "it has several inner loops, or their trips vary"
	}
	depth := len(j.chain) - 1
	n.SinkStores(j.chain[depth-1], j.chain[depth])
	if depth == 2 {
		before, _ := n.Root.Around()
		n.Root.Body[len(before)].Refs = j.chain[1].Refs()
	}
	if j.shape = newModel(j).best(); j.shape.factors[0] == 1 {
		return nil, "too few accesses would be saved with the registers that there are"
	}
	copies := 1
	for level, l := range j.chain[:depth] {
		factor := j.shape.factors[level]
		if factor > 1 {
			if why := n.ObjectionToLockstep(l, factor); why != "" {
				return nil, why
			}
		}
		if extent, fixed := l.FixedExtent(); !fixed || (extent+1)%factor != 0 {
			factor++
		}
		copies *= int(factor)
	}
	j.findSharing()
	remark := fmt.Sprintf("outer loop unrolled %d times and jammed", j.shape.factors[0])
	if j.shape.factors[1] > 1 {
		remark = fmt.Sprintf("outer loops unrolled %d by %d times and jammed", j.shape.factors[0], j.shape.factors[1])
	}
	return &tree.Plan{Copies: copies, Remark: remark, Write: func(w *tree.Writer) { j.loop(w, n.Root, []*tree.Trip{w.Begin(n)}) }}, ""
}

func (j *jammer) innermost() *tree.Loop { return j.chain[len(j.chain)-1] }

// loop writes l for copies that have entered it.
func (j *jammer) loop(w *tree.Writer, l *tree.Loop, copies []*tree.Trip) {
	factor, trips := j.shape.factors[l.Level], w.Trips(l)
	if l == j.innermost() {
		j.preload(w, copies)
	}
	if factor == 1 {
		w.Repeat(trips, func(x induction.Form) {
			for _, t := range copies {
				t.Bind(l, x)
			}
			j.body(w, l, copies)
		})
		return
	}
	rounds := func(count, first *ir.Value, factor int64) {
		w.Repeat(count, func(round induction.Form) {
			var forks []*tree.Trip
			for _, t := range copies {
				for k := range factor {
					forks = append(forks, t.Fork())
					forks[len(forks)-1].Bind(l, induction.Opaque(first).Plus(round.Times(factor)).Offset(k))
				}
			}
			j.body(w, l, forks)
		})
	}
	// Counting from the extent stays right if the number of trips wraps to 0.
	beyond := w.Imm(ir.Add, w.Extent(l.Loop), 1-factor)
	full, rest := w.Imm(ir.UDiv, beyond, factor), w.Imm(ir.URem, trips, factor)
	w.If(w.Compare(ir.UGe, w.Extent(l.Loop), w.Word(factor-1)), func() { rounds(w.Imm(ir.Add, full, 1), w.Word(0), factor) })
	w.If(w.Compare(ir.Ne, rest, w.Word(0)), func() { rounds(rest, w.Binary(ir.Sub, trips, rest), 1) })
}

func (j *jammer) body(w *tree.Writer, l *tree.Loop, copies []*tree.Trip) {
	if len(l.Inner) == 0 {
		j.share(w, copies)
		return
	}
	before, after := l.Around()
	for _, t := range copies {
		t.Run(before...)
		t.Enter(l.Inner[0])
	}
	j.loop(w, l.Inner[0], copies)
	for _, t := range copies {
		t.Run(after...)
	}
}
