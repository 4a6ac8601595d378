// Package dependence says on which trips two accesses in a nest of counted
// loops may touch the same bytes, one of them writing.
//
// A question is a set of constraints on the differences of the counters, which
// can express any direction or distance. With the bounds of the loops and the
// equality of the addresses it makes a system of inequalities over integers.
//
// What cannot be shown at compile time is left to Checks, which the caller must
// make before the nest: that two pointers reach separate memory, and that j in
// a[i*n + j] stays within a row. The same goes for the Indices of each Ref.
//
// Addresses wrap, and are treated as integers all the same: an object fills less
// than half the address space, and an access never leaves its object.
package dependence

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Constraint is about the counters of the second access less those of the
// first: their weighted sum is at least Min.
type Constraint struct {
	Weights [MaxDepth]int64
	Min     int64
}

// An Order is a set of constraints. The empty one allows any two trips.
type Order []Constraint

// With returns o and one more constraint.
func (o Order) With(c Constraint) Order { return append(slices.Clip(o), c) }

// AtLeast adds that the second access comes n or more trips after the first, at a level.
func (o Order) AtLeast(level int, n int64) Order {
	c := Constraint{Min: n}
	c.Weights[level] = 1
	return o.With(c)
}

// AtMost adds that the second access comes n or fewer trips after the first.
func (o Order) AtMost(level int, n int64) Order {
	c := Constraint{Min: -n}
	c.Weights[level] = -1
	return o.With(c)
}

// Same adds that both accesses are on one trip of a level.
func (o Order) Same(level int) Order { return o.AtLeast(level, 0).AtMost(level, 0) }

// Within says that both accesses are on one trip of each of the first levels.
func Within(levels int) (o Order) {
	for level := range levels {
		o = o.Same(level)
	}
	return o
}

// CarriedBy says that the loop of a level is the first to tell the trips apart.
func CarriedBy(level int) Order { return Within(level).AtLeast(level, 1) }

// Checks are what the answers so far have taken for granted.
type Checks struct {
	Apart [][2]*Sweep // these have no byte in common
	Rows  []Row
	// Doubtful says that an ordinary program may well fail them.
	Doubtful bool
}

// A Sweep is all the memory from Lo up to Hi bytes past the addresses of a Ref.
type Sweep struct {
	*Ref
	Lo, Hi int64
}

// A Row says that Stride is not negative, and is at least Width.
type Row struct {
	Stride induction.Form
	Width  Bound
}

// A Tester answers questions about a nest, or about nests that follow one another.
type Tester struct {
	Checks
	Alias *alias.Analysis

	sweeps []*Sweep
}

// Depends reports whether a and b may touch one byte, at least one of them
// writing, on trips that are in the given order. Of the two, a runs first: a later
// store may reuse its memory for another type.
func (t *Tester) Depends(a, b *Ref, order Order) bool {
	overlap := t.Alias.MayOverlap
	if b.Writes() {
		overlap = t.Alias.MayReuse
	}
	if !a.Writes() && !b.Writes() || !overlap(a.Object(), b.Object()) ||
		t.Alias.IsReadOnly(a.Object()) || t.Alias.IsReadOnly(b.Object()) {
		return false
	}
	return t.meet(a, b, order)
}

func (t *Tester) meet(a, b *Ref, order Order) bool {
	if !a.Affine || !b.Affine {
		return true
	}
	if a.Start.Base != b.Start.Base {
		return !t.assumeApart(a, b)
	}
	if flat, ok := subscriptsOf(a, b, induction.Form{}); ok && !flat.solvable(order) {
		return false
	}
	stride := rowStride(a, b)
	if rows, ok := subscriptsOf(a, b, stride); ok {
		return rows.solvable(order) || !t.assumeRows(rows.conditions(stride))
	}
	// These are parts of one object, an unknown distance apart.
	if !a.SameSteps(&b.Linear) || b.Start.Minus(a.Start).IsConst() || !t.assumeApart(a, b) {
		return true
	}
	t.Doubtful = true
	return false
}

const mostChecks = 8

func (t *Tester) assumeApart(a, b *Ref) bool {
	x, y := t.sweepOf(a), t.sweepOf(b)
	if slices.Contains(t.Apart, [2]*Sweep{x, y}) || slices.Contains(t.Apart, [2]*Sweep{y, x}) {
		return true
	}
	if len(t.Apart) == mostChecks {
		return false
	}
	t.Apart = append(t.Apart, [2]*Sweep{x, y})
	return true
}

// sweepOf lets neighbours such as a[i] and a[i+1] share their checks.
func (t *Tester) sweepOf(r *Ref) *Sweep {
	for _, s := range t.sweeps {
		if gap := r.Start.Const - s.Start.Const; s.Loop == r.Loop && s.Parallel(&r.Linear) && modest(gap) {
			s.Lo, s.Hi = min(s.Lo, gap), max(s.Hi, gap+r.Size)
			s.Conditional = s.Conditional || r.Conditional // then the ends need not lie in the object
			return s
		}
	}
	own := *r // the caller may move r to another loop
	t.sweeps = append(t.sweeps, &Sweep{&own, 0, r.Size})
	return t.sweeps[len(t.sweeps)-1]
}

func (t *Tester) assumeRows(rows [2]Row) bool {
	var open []Row
	for _, r := range rows {
		if holds, known := r.decide(); !known {
			open = append(open, r)
		} else if !holds {
			return false
		}
	}
	for _, r := range open {
		i := slices.IndexFunc(t.Rows, func(s Row) bool { return s.Stride.Equal(r.Stride) && slices.Equal(s.Width.Extents, r.Width.Extents) })
		switch {
		case i >= 0:
			t.Rows[i].Width.Const = max(t.Rows[i].Width.Const, r.Width.Const)
		case len(t.Rows) == mostChecks:
			return false
		default:
			t.Rows = append(t.Rows, r)
		}
	}
	return true
}

// decide settles r if its two sides differ by a constant. Their low halves are
// enough to show that it is not worth trying.
func (r Row) decide() (holds, known bool) {
	room, exact := r.Stride.Offset(-r.Width.Const), true
	for _, m := range r.Width.Extents {
		extent := m.Loop.Extent.Distance
		if m.Loop.Extent.Divisor != 1 || m.Loop.Extent.Guarded {
			return false, false
		}
		if extent.Type != room.Type {
			room, extent, exact = room.Truncated(), extent.Truncated(), false
		}
		room = room.Minus(extent.Times(m.Times))
	}
	exact = exact || r.Stride.Type == ir.I32
	return room.Const >= 0, room.IsConst() && (exact || room.Const < 0)
}
