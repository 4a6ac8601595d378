package tree

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// A leastExtent is a window for the extent of a loop.
type leastExtent struct {
	loop   *dependence.Loop
	extent int64
}

// RequireSmall has it checked that the extents of some loops are small enough
// for signed arithmetic on the counters.
func (n *Nest) RequireSmall(loops ...*Loop) {
	for _, l := range loops {
		n.least = append(n.least, leastExtent{l.Loop, -smallLimit * min(l.Slope*l.Slope, 1)})
	}
}

// RequireTrips leaves the work to the original nest unless l, which has no
// slope, goes round often enough for the change to pay.
func (n *Nest) RequireTrips(l *Loop, trips int64) {
	if _, fixed := l.FixedExtent(); !fixed {
		n.least, n.Doubtful = append(n.least, leastExtent{l.Loop, trips - 1}), true
	}
}

// A demand adds to the checks that two values are in a relation.
type demand func(ir.Cond, *ir.Value, *ir.Value)

// checks computes whether all that has been assumed about the nests is true.
func (w *Writer) checks(nests []*Nest) *ir.Value {
	all := w.Bool(true)
	need := func(c ir.Cond, x, y *ir.Value) { all = w.Binary(ir.And, w.Compare(c, x, y), all) }
	within := func(x *ir.Value, lo int64) { need(ir.ULe, w.Imm(ir.Add, x, -lo), w.Const(x.Type, smallLimit-lo)) }
	for _, n := range nests {
		for _, g := range n.guards {
			need(g.Cond, w.outer(g.Left), w.outer(g.Right))
		}
		for _, s := range n.small {
			within(w.Form(s.form), s.lo)
		}
		for _, l := range n.least {
			within(w.Extent(l.loop), l.extent)
		}
		w.confineIndices(n, need)
	}
	n := nests[0]
	if n.Ragged {
		w.forbidWrapping(n, need)
	}
	for _, r := range n.Rows {
		stride := w.Form(r.Stride)
		need(ir.Ge, stride, w.Word(0))
		need(ir.UGe, stride, w.bound(r.Width))
	}
	ends := map[*dependence.Sweep][2]*ir.Value{}
	for _, pair := range n.Apart {
		for _, s := range pair {
			if _, known := ends[s]; !known {
				ends[s] = w.sweep(s, n.Ragged, need)
			}
		}
		x, y := ends[pair[0]], ends[pair[1]]
		if isExact(pair[0], n.Ragged) && isExact(pair[1], n.Ragged) { // neither fills half the address space
			lengths := w.Binary(ir.Add, w.Binary(ir.Sub, x[1], x[0]), w.Binary(ir.Sub, y[1], y[0]))
			need(ir.ULt, w.Imm(ir.Add, lengths, -2), w.Imm(ir.Add, w.Binary(ir.Sub, x[1], y[0]), -1))
		} else {
			all = w.Binary(ir.And, w.Binary(ir.Or, w.Compare(ir.ULe, x[1], y[0]), w.Compare(ir.ULe, y[1], x[0])), all)
		}
	}
	if len(n.Apart)+len(n.Rows) > 0 && slices.ContainsFunc(nests, (*Nest).maySkipAccess) {
		edit.ForgetPromises(all) // it reads the addresses of accesses that may never be made
	}
	return all
}

func (n *Nest) maySkipAccess() bool {
	return n.Ragged || slices.ContainsFunc(n.Root.Refs(), func(r *Ref) bool { return r.Affine && r.Conditional })
}

// forbidWrapping keeps the addresses of a ragged nest from going round the address
// space on the outer trips that make no access. Its extents are known to be small.
func (w *Writer) forbidWrapping(n *Nest, need demand) {
	const share = 16 // of the address space, for each step
	var steps []induction.Form
	for _, r := range n.Root.Refs() {
		for l := r.Loop; r.Affine && l != nil; l = l.Outer {
			if step := r.Steps[l.Level]; (l.Level == 0 || l.First != 0) && !slices.ContainsFunc(steps, step.Equal) {
				steps = append(steps, step)
			}
		}
	}
	reach := w.Imm(ir.Mul, w.Extent(n.Root.Loop), share)
	for _, step := range steps {
		if step.IsConst() {
			step.Const = max(step.Const, -step.Const)
			if bits.Len64(uint64(step.Const*smallLimit*share)) <= w.Module.Model.Bits(w.word) {
				continue
			}
		}
		need(ir.Eq, w.Binary(ir.UMulHi, reach, w.Form(step)), w.Word(0))
	}
}

func (w *Writer) bound(b dependence.Bound) *ir.Value {
	sum := w.Word(b.Const)
	for _, m := range b.Extents {
		sum = induction.AddScaled(w.Builder, sum, w.Extent(m.Loop), m.Times)
	}
	return sum
}

// sweep returns the least address of s and the one just past it, as integers.
func (w *Writer) sweep(s *dependence.Sweep, ragged bool, need demand) [2]*ir.Value {
	lo, hi := w.span(s.Loop, &s.Linear, need)
	lo, hi = w.Imm(ir.Add, lo, s.Lo), w.Imm(ir.Add, hi, s.Hi)
	if !isExact(s, ragged) { // addresses that are never used may wrap
		need(ir.ULt, lo, hi)
	}
	return [2]*ir.Value{lo, hi}
}

// isExact reports whether both ends of s are addresses that are used.
func isExact(s *dependence.Sweep, ragged bool) bool {
	exact := !s.Conditional && !ragged
	for l := s.Loop; l != nil; l = l.Outer {
		exact = exact && l.Slope == 0
	}
	return exact
}

// span bounds x, from below and from above, over the trips of inner and of the loops around it.
func (w *Writer) span(inner *dependence.Loop, x *dependence.Linear, need demand) (lo, hi *ir.Value) {
	lo = induction.Convert(w.Builder, w.Form(x.Start), w.word, true)
	hi = lo
	for l := inner; l != nil; l = l.Outer {
		if x.Steps[l.Level].IsZero() {
			continue
		}
		var up, down [dependence.MaxDepth]int64
		up[l.Level], down[l.Level] = 1, -1
		first, last := w.Neg(w.bound(l.Greatest(down))), w.bound(l.Greatest(up))
		step, sign := w.Form(x.Steps[l.Level]), ir.Ge
		if likelySign(x.Steps[l.Level]) < 0 {
			first, last, sign = last, first, ir.Le
		}
		need(sign, step, w.Word(0))
		lo, hi = w.Binary(ir.Add, lo, w.Binary(ir.Mul, first, step)), w.Binary(ir.Add, hi, w.Binary(ir.Mul, last, step))
	}
	return lo, hi
}

// likelySign returns 1 or -1. It takes the unknowns to be large and positive.
func likelySign(f induction.Form) int64 {
	if f.IsConst() {
		return f.Const>>63 | 1
	}
	return f.Terms[0].Coeff>>63 | 1
}

// confineIndices keeps the indices of a nest in the range of their types.
func (w *Writer) confineIndices(n *Nest, need demand) {
	const half = 1 << 31
	for _, r := range n.Root.Refs() {
		if !r.Affine {
			continue
		}
		for _, x := range r.Indices {
			for l := x.Loop; l != nil; l = l.Outer { // so that the span cannot wrap in its turn
				need(ir.ULt, w.Imm(ir.Add, w.Extent(l), half), w.Word(3*half))
				if step := x.Steps[l.Level]; !step.IsConst() {
					need(ir.ULe, w.Form(step.Times(likelySign(step))), w.Word(smallLimit))
				}
			}
			if !x.Unsigned {
				x.Start = x.Start.Offset(half)
			}
			lo, hi := w.span(x.Loop, &x.Linear, need)
			need(ir.ULt, w.Binary(ir.Or, lo, hi), w.Word(2*half))
		}
	}
}
