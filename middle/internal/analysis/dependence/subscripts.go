package dependence

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
)

// subscripts hold the address of b less that of a, as so many rows and so many bytes.
type subscripts struct {
	a, b        *Ref
	rows, bytes inequality
}

// rowStride guesses the length of a row: the largest step, and an unknown one
// before any constant. Any guess is safe, as it is checked.
func rowStride(a, b *Ref) (stride induction.Form) {
	for _, step := range slices.Concat(a.Steps[:], b.Steps[:]) {
		switch {
		case step.IsConst() && stride.IsConst() && abs(step.Const) > stride.Const:
			stride = induction.Constant(step.Type, abs(step.Const))
		case !step.IsConst() && (stride.IsConst() || abs(step.Const) < abs(stride.Const)):
			stride = step.Times(step.Terms[0].Coeff>>63 | 1)
		}
	}
	return stride
}

// subscriptsOf splits the addresses by a stride, which is zero for a single row.
func subscriptsOf(a, b *Ref, stride induction.Form) (s subscripts, ok bool) {
	const mostRows = 16 // of a stride whose multiples might wrap
	s, ok = subscripts{a: a, b: b}, true
	split := func(f induction.Form) (rows, bytes int64) {
		switch {
		case !stride.IsConst() && !f.IsConst():
			rows = f.Terms[0].Coeff / stride.Terms[0].Coeff
			ok = ok && abs(rows) <= mostRows
		case stride.IsConst() && stride.Const != 0:
			rows = (f.Const + (f.Const>>63|1)*(stride.Const/2)) / stride.Const
		}
		if rows != 0 {
			f = f.Minus(stride.Times(rows))
		}
		ok = ok && f.IsConst() && modest(f.Const) && modest(rows)
		return rows, f.Const
	}
	s.rows.constant, s.bytes.constant = split(b.Start.Minus(a.Start))
	for level := range MaxDepth {
		s.rows.weights[level], s.bytes.weights[level] = split(a.Steps[level].Times(-1))
		s.rows.weights[MaxDepth+level], s.bytes.weights[MaxDepth+level] = split(b.Steps[level])
	}
	return s, ok
}

// solvable reports whether the accesses may overlap within one row.
func (s subscripts) solvable(order Order) bool {
	var all system
	all.between(s.rows, 0, 0)
	all.between(s.bytes, 1-s.b.Size, s.a.Size-1)
	for _, c := range order {
		q := inequality{constant: -c.Min}
		for level, w := range c.Weights {
			q.weights[level], q.weights[MaxDepth+level] = -w, w
		}
		all.add(q)
	}
	s.a.Loop.confine(&all, 0)
	s.b.Loop.confine(&all, MaxDepth)
	return all.solvable()
}

// conditions say that neither access reaches into the next row of the other.
func (s subscripts) conditions(stride induction.Form) [2]Row {
	row := func(lead inequality) Row {
		x := s.a.Loop.Greatest([MaxDepth]int64(lead.weights[:MaxDepth]))
		y := s.b.Loop.Greatest([MaxDepth]int64(lead.weights[MaxDepth:]))
		return Row{stride, Bound{lead.constant + x.Const + y.Const, slices.Concat(x.Extents, y.Extents)}}
	}
	return [2]Row{row(s.bytes.plus(s.b.Size)), row(s.bytes.negated().plus(s.a.Size))}
}
