package dependence

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// MaxDepth is the most loops that a nest may have inside one another.
const MaxDepth = 4

// A Loop is a counted loop of a nest, with a counter that rises by 1. If the
// outermost counter is i, this one goes from First*i to (First+Slope)*i + Extent.
type Loop struct {
	*ir.Loop
	Outer *Loop // nil for the root of the nest
	Level int   // 0 for the root

	First, Slope int64
	// Extent is the same throughout the nest. It is signed if there is a Slope.
	Extent induction.Exit

	iv *induction.Analysis
}

// NewLoop describes l, which is a child of outer or else a root. It returns nil
// unless l has one exit, at its latch, and a count of that form.
func NewLoop(iv *induction.Analysis, l *ir.Loop, outer *Loop) *Loop {
	const steepest = 4
	exit := iv.Trips(l).Only
	if exit == nil || exit.From != l.Latch() || exit.Distance.Type == ir.I64 && l.Header.Func.Module.Model.Word() == ir.I32 {
		return nil
	}
	loop := &Loop{Loop: l, Outer: outer, Extent: *exit, iv: iv}
	if outer == nil {
		return loop
	}
	root := outer.Root().Loop
	count, ok := outer.Linear(exit.Distance)
	if loop.Level = outer.Level + 1; !ok || loop.Level == MaxDepth || slices.ContainsFunc(count.Steps[1:], moves) ||
		exit.Guarded && (!exit.Tested.Start.Invariant(root) || !exit.Limit.Invariant(root)) {
		return nil
	}
	loop.Extent.Distance, loop.Slope = count.Start, count.Steps[0].Const
	if !moves(count.Steps[0]) {
		return loop
	}
	if !count.Steps[0].IsConst() || abs(loop.Slope) > steepest || exit.Divisor != 1 || exit.Max >= 1<<31 {
		return nil
	}
	// Any First is right. This one keeps the subscripts as the program has them.
	if first, ok := outer.Linear(exit.Tested.Start); ok && abs(first.Steps[0].Const) == 1 && abs(exit.Tested.Step.Const) == 1 {
		loop.First = first.Steps[0].Const * exit.Tested.Step.Const
	}
	return loop
}

func moves(step induction.Form) bool { return !step.IsZero() }

// Root returns the outermost loop of the nest.
func (l *Loop) Root() *Loop { return l.At(0) }

// At returns l, or the loop around it that has a lower level.
func (l *Loop) At(level int) *Loop {
	for l.Level > level {
		l = l.Outer
	}
	return l
}

// FixedExtent returns the Extent if it is a constant of modest size.
func (l *Loop) FixedExtent() (int64, bool) {
	n, ok := l.Extent.Constant()
	if l.Slope != 0 {
		n = uint64(l.Extent.Distance.Const)
	}
	return int64(n), ok && abs(int64(n)) < 1<<30
}

// A Linear is Start, plus each counter times the step of its level. No part
// changes within the nest.
type Linear struct {
	Start induction.Form
	Steps [MaxDepth]induction.Form
}

// Of is like Linear, for an integer or a pointer that l uses.
func (l *Loop) Of(v *ir.Value) (Linear, bool) { return l.Linear(l.sum(v)) }

// sum takes v apart, unless it is the result of a loop that has ended.
func (l *Loop) sum(v *ir.Value) induction.Form {
	if home := v.Block.Func.Loops().Of(v.Block); home != nil && !home.Contains(l.Header) {
		return induction.Opaque(v)
	}
	return l.iv.Sum(v)
}

// Linear rewrites f over the counters of l and of the loops around it.
func (l *Loop) Linear(f induction.Form) (x Linear, ok bool) {
	const mostTerms, mostFactors = 3, 2 // leaves room to multiply a step by a counter
	root := l.Root().Loop
	shift := induction.Constant(f.Type, 0)
	for level := range x.Steps {
		x.Steps[level] = shift
	}
	for ; l != nil; l = l.Outer {
		along, ok := l.iv.Along(l.Loop, f)
		if !ok || !along.Step.Invariant(root) || len(along.Step.Terms) > mostTerms ||
			slices.ContainsFunc(along.Step.Terms, func(t induction.Term) bool { return len(t.Atoms()) > mostFactors }) {
			return x, false
		}
		f, x.Steps[l.Level], shift = along.Start, along.Step, shift.Plus(along.Step.Times(l.First))
	}
	x.Start, x.Steps[0] = f, x.Steps[0].Minus(shift)
	return x, true
}

// Parallel reports whether x and y are always the same constant apart.
func (x *Linear) Parallel(y *Linear) bool { return x.Start.Parallel(y.Start) && x.SameSteps(y) }

// SameSteps reports whether x and y move alike.
func (x *Linear) SameSteps(y *Linear) bool {
	return slices.EqualFunc(x.Steps[:], y.Steps[:], induction.Form.Equal)
}

// A Bound is Const plus multiples of the Extents of some loops.
type Bound struct {
	Const   int64
	Extents []Multiple
}

// A Multiple is the Extent of Loop, so many Times.
type Multiple struct {
	Loop  *Loop
	Times int64
}

// Greatest bounds a weighted sum of the counters of l and of the loops around it.
func (l *Loop) Greatest(weights [MaxDepth]int64) (b Bound) {
	for ; l != nil; l = l.Outer {
		w := weights[l.Level]
		weights[0] += w*l.First + max(w, 0)*l.Slope
		if n, fixed := l.FixedExtent(); fixed {
			b.Const += max(w, 0) * n
		} else if w > 0 {
			b.Extents = append(b.Extents, Multiple{l, w})
		}
	}
	return b
}

// confine keeps the counters that begin at unknown number at within their loops.
func (l *Loop) confine(s *system, at int) {
	for ; l != nil; l = l.Outer {
		var trip inequality
		trip.weights[at] = -l.First
		trip.weights[at+l.Level] = 1
		s.add(trip)
		if l.Extent.Max < 1<<24 {
			s.add(trip.negated().plus(int64(l.Extent.Max)))
		}
		if n, fixed := l.FixedExtent(); fixed {
			trip.weights[at] -= l.Slope
			s.add(trip.negated().plus(n))
		}
	}
}
