package dependence

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A world is a nest whose unknowns have values, which the tester is not told.
type world struct {
	values map[*ir.Value]int64
	f      *ir.Func
	base   induction.Form
}

func newWorld() *world {
	m := &ir.Module{Model: ir.DataModel{PointerSize: 4}}
	f := m.NewFunc(&ir.Symbol{}, &ir.Signature{})
	return &world{map[*ir.Value]int64{}, f, induction.Opaque(f.Undef(ir.Ptr))}
}

func constant(n int64) induction.Form { return induction.Constant(ir.I32, n) }

func (w *world) unknown(n int64) induction.Form {
	v := ir.AtEnd(w.f.Entry()).Insert(ir.Clz, ir.I32, ir.Attrs{}, w.f.Undef(ir.I32))
	w.values[v] = n
	return induction.Opaque(v)
}

func (w *world) value(f induction.Form) int64 {
	sum := f.Const
	for _, t := range f.Terms {
		sum += t.Coeff * w.values[t.Factors[0].Value]
	}
	return sum
}

func (w *world) bound(b Bound) int64 {
	for _, m := range b.Extents {
		b.Const += m.Times * w.value(m.Loop.Extent.Distance)
	}
	return b.Const
}

func loopOf(outer *Loop, extent induction.Form) *Loop {
	l := &Loop{Outer: outer}
	l.Extent.Count = induction.Count{Distance: extent, Divisor: 1, Max: induction.Unbounded}
	if outer != nil {
		l.Level = outer.Level + 1
	}
	return l
}

func (w *world) ref(l *Loop, size int64, offset induction.Form, steps ...induction.Form) *Ref {
	r := &Ref{Loop: l, Size: size, Affine: true, Linear: Linear{Start: w.base.Plus(offset)}}
	for level := range r.Steps {
		r.Steps[level] = constant(0)
	}
	copy(r.Steps[:], steps)
	return r
}

type visit struct {
	counters [MaxDepth]int64
	address  int64
}

// visits runs the nest.
func (w *world) visits(r *Ref) []visit {
	all := []visit{{address: w.value(r.Start)}}
	for level := range r.Loop.Level + 1 {
		l, outer := r.Loop.At(level), all
		all = nil
		for _, v := range outer {
			i := v.counters[0]
			for x := l.First * i; x <= (l.First+l.Slope)*i+w.value(l.Extent.Distance); x++ {
				next := v
				next.counters[level] = x
				next.address += x * w.value(r.Steps[level])
				all = append(all, next)
			}
		}
	}
	return all
}

func (w *world) meet(a, b *Ref, order Order) bool {
	seconds := w.visits(b)
	for _, x := range w.visits(a) {
		for _, y := range seconds {
			broken := func(c Constraint) bool {
				for level, weight := range c.Weights {
					c.Min -= weight * (y.counters[level] - x.counters[level])
				}
				return c.Min > 0
			}
			if x.address < y.address+b.Size && y.address < x.address+a.Size && !slices.ContainsFunc(order, broken) {
				return true
			}
		}
	}
	return false
}

// passes reports whether the checks hold, by their meaning.
func (w *world) passes(c Checks) bool {
	widened := func(s *Sweep) *Ref {
		r := *s.Ref
		r.Start, r.Size = r.Start.Offset(s.Lo), s.Hi-s.Lo
		return &r
	}
	return !slices.ContainsFunc(c.Rows, func(r Row) bool { return w.value(r.Stride) < max(w.bound(r.Width), 0) }) &&
		!slices.ContainsFunc(c.Apart, func(p [2]*Sweep) bool { return w.meet(widened(p[0]), widened(p[1]), nil) })
}

func TestNoDependenceIsMissed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
		w := newWorld()
		width := draw(1, 6)
		n := w.unknown(width)
		var inner *Loop
		for level := range draw(1, 3) {
			inner = loopOf(inner, []induction.Form{constant(draw(0, 4)), w.unknown(draw(0, 4)), n.Offset(-1)}[draw(0, 2)])
			if level > 0 && draw(0, 2) == 2 {
				inner.First, inner.Slope = draw(-1, 1), 2*draw(0, 1)-1
			}
		}
		size := int64(1) << draw(0, 2)
		stride := []induction.Form{constant(width), n, n.Offset(draw(0, 2)), w.unknown(draw(-3, 8))}[draw(0, 3)]
		subscript := func() induction.Form { return stride.Times(draw(-1, 1)).Offset(draw(-2, 2)).Times(size) }
		random := func() *Ref {
			r := w.ref(inner.At(inner.Level-int(draw(0, int64(inner.Level)))), int64(1)<<draw(0, 2), subscript())
			for level := range r.Loop.Level + 1 {
				r.Steps[level] = []induction.Form{constant(size), stride.Times(size), constant(0), subscript()}[draw(0, 3)]
			}
			return r
		}
		for range 20 {
			a, b := random(), random()
			if draw(0, 1) == 0 {
				b.Loop, b.Steps = a.Loop, a.Steps
			}
			var order Order
			for level := range min(a.Loop.Level, b.Loop.Level) + 1 {
				order = []Order{order.Same(level), order.AtLeast(level, 1), order.AtMost(level, -1), order}[draw(0, 3)]
			}
			var tester Tester
			if !tester.meet(a, b, order) && w.passes(tester.Checks) && w.meet(a, b, order) {
				t.Fatalf("missed: %v and %v under %v", a.Linear, b.Linear, order)
			}
		}
	})
}

// With constant bounds, and subscripts such as a[i+1][j-2], the answer is exact.
func TestPlainSubscriptsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
		w := newWorld()
		l := loopOf(loopOf(nil, constant(draw(0, 5))), constant(draw(0, 5)))
		random := func() *Ref { return w.ref(l, 4, constant(64*draw(0, 3)+4*draw(0, 3)), constant(64), constant(4)) }
		a, b := random(), random()
		for _, outer := range []Order{Within(1), CarriedBy(0), Order{}.AtMost(0, -1)} {
			for _, order := range []Order{outer.Same(1), outer.AtLeast(1, draw(1, 3)), outer.AtMost(1, -1)} {
				var tester Tester
				if got, want := tester.meet(a, b, order), w.meet(a, b, order); got != want || len(tester.Rows) > 0 {
					t.Fatalf("under %v: got %v with the checks %v, want %v", order, got, tester.Rows, want)
				}
			}
		}
		if d, ok := a.Distance(b); ok && w.value(a.Start) != w.value(b.Start)+4*d {
			t.Fatalf("the distance is not %d", d)
		}
	})
}

func TestFlattenedSubscripts(t *testing.T) {
	w := newWorld()
	n, columns := w.unknown(5), w.unknown(5)
	backward := CarriedBy(0).AtMost(1, -1)
	for _, c := range []struct {
		name            string
		extent, offset  induction.Form
		depends, checks bool
	}{
		{"a[i*n + j] with j < n", n.Offset(-1), constant(0), false, false},
		{"a[i*n + j] with j < columns", columns.Offset(-1), constant(0), false, true},
		{"and a[(i-1)*n + j]", n.Offset(-1), n.Times(-4), false, false},
		{"and a[(i-1)*n + j + 1]", n.Offset(-2), n.Times(-4).Offset(4), true, false},
		{"and a[i*n + j - 1], which leaves its row", n.Offset(-1), constant(-4), true, false},
	} {
		l := loopOf(loopOf(nil, w.unknown(3)), c.extent)
		var tester Tester
		got := tester.meet(w.ref(l, 4, constant(0), n.Times(4), constant(4)), w.ref(l, 4, c.offset, n.Times(4), constant(4)), backward)
		if got != c.depends || len(tester.Rows) > 0 != c.checks {
			t.Errorf("%s: got %v with the checks %v", c.name, got, tester.Rows)
		}
	}
}
