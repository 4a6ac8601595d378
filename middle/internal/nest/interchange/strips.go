package interchange

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	stripBytes = 8 << 10 // of the stack, for all the arrays together
	leastInner = 192     // fewer trips than this leave their lines in the cache
	leastOuter = 16
)

// strips interchange two loops that have work between them. Each variable that
// lives through the inner loop becomes an array, over a strip of the outer one:
//
//	for (j...) { s = 0; for (k...) s += x[k] * b[k][j]; c[j] = s; }
//
// becomes three loops over j, the second of them inside that over k. Each sum keeps its order.
type strips struct {
	*tree.Nest
	inner    *tree.Loop
	segments [3][]*tree.Item // before, in and after the inner loop
	crossing []*ir.Value     // computed in one segment and used in another
	length   int64
}

func proposeStrips(n *tree.Nest) (*tree.Plan, tree.Objection) {
	chain := n.Root.Chain()
	if len(chain) != 2 || n.Cost.CacheBytes == 0 || n.Ragged {
		return nil, "there is work between them"
	}
	s := &strips{Nest: n, inner: chain[1]}
	n.SinkStores(n.Root, s.inner)
	s.segments[0], s.segments[2] = n.Root.Around()
	s.segments[1] = s.inner.Body
	s.findCrossing()
	m, refs, arrays := n.Cost, s.inner.Refs(), len(s.crossing)+len(s.inner.Carried)
	for s.length = stripBytes / 8; s.length*8*int64(arrays) > stripBytes; {
		s.length /= 2
	}
	now := reuse.Accesses(m, refs, 1) + reuse.Misses(m, refs, 0, 1, reuse.Trips(s.inner))
	then := reuse.Accesses(m, refs, 0) + reuse.Misses(m, refs, 1, 0, float64(s.length)) + float64(arrays*(m.Load+m.Store)) + s.repeated()
	if 1.5*then > now || min(reuse.Trips(n.Root), float64(s.length)) < leastOuter || reuse.Trips(s.inner) < leastInner {
		return nil, inOrder
	}
	if why := n.ObjectionToLockstep(n.Root, s.length); why != "" {
		return nil, why
	}
	n.RequireSmall(n.Root)
	n.RequireTrips(n.Root, leastOuter)
	n.RequireTrips(s.inner, leastInner)
	return &tree.Plan{Remark: "loops interchanged strip by strip, so that memory is visited in a better order", Write: s.write}, ""
}

// repeated returns the cycles of the work before the inner loop that each of its trips would do again.
func (s *strips) repeated() (cycles float64) {
	work := reuse.Work(s.Nest, s.Root, s.Root.Body)
	for _, it := range s.segments[0] {
		if it.Free && slices.Contains(work, it.Value) {
			cycles += float64(s.Cost.Of(it.Value))
		}
	}
	return cycles
}

func (s *strips) findCrossing() {
	earlier := map[*ir.Value]bool{}
	for i, segment := range s.segments {
		inputs := s.inputs(segment)
		if i == 1 {
			inputs = append(inputs, s.inner.Origins()...)
		}
		for _, v := range inputs {
			if earlier[v] && !s.IsReduction(v) && s.homeOf(v) == nil && !slices.Contains(s.crossing, v) {
				s.crossing = append(s.crossing, v)
			}
		}
		for _, v := range s.defined(i) {
			earlier[v] = true
		}
	}
}

func (s *strips) inputs(items []*tree.Item) (inputs []*ir.Value) {
	for _, it := range items {
		inputs = append(inputs, s.Inputs(it)...)
	}
	return inputs
}

// defined returns the values of a segment that later ones cannot compute again.
func (s *strips) defined(segment int) (values []*ir.Value) {
	if segment == 1 {
		values = slices.Collect(s.inner.Header.Phis())
	}
	for _, it := range s.segments[segment] {
		if !it.Free || segment == 1 {
			values = append(values, it.Values()...)
		}
	}
	return values
}

// homeOf returns the carried phi in whose array the inner loop leaves v, or nil.
func (s *strips) homeOf(v *ir.Value) *ir.Value {
	for _, c := range s.inner.Carried {
		if c.Next == v && !s.inner.Invariant(v) {
			return c.Phi
		}
	}
	return nil
}

func (s *strips) write(w *tree.Writer) {
	start := w.Begin(s.Nest)
	saved, homes := map[*ir.Value]tree.Cell{}, map[*ir.Value]tree.Cell{}
	for _, v := range s.crossing {
		saved[v] = w.NewCell(v.Type, s.length)
	}
	for _, c := range s.inner.Carried {
		homes[c.Phi] = w.NewCell(c.Phi.Type, s.length)
	}
	w.Strips(w.Trips(s.Root), s.length, func(first induction.Form, length *ir.Value) {
		sweep := func(segment int, run func(*tree.Trip)) {
			w.Repeat(length, func(j induction.Form) {
				t := start.Fork()
				t.Bind(s.Root, first.Plus(j))
				for _, c := range s.inner.Carried {
					t.Homes[c.Phi] = w.Element(homes[c.Phi], j)
				}
				s.restore(w, t, segment, func(v *ir.Value) tree.Cell { return w.Element(saved[v], j) })
				run(t)
				for _, v := range s.crossing {
					if slices.Contains(s.defined(segment), v) {
						w.Put(w.Element(saved[v], j), t.Value(v))
					}
				}
			})
		}
		sweep(0, func(t *tree.Trip) {
			t.Run(s.segments[0]...)
			for _, c := range s.inner.Carried {
				w.Put(t.Homes[c.Phi], t.Value(c.First))
			}
		})
		w.Repeat(w.Trips(s.inner), func(k induction.Form) {
			sweep(1, func(t *tree.Trip) {
				t.Bind(s.inner, k)
				t.Run(s.segments[1]...)
			})
		})
		sweep(2, func(t *tree.Trip) { t.Run(s.segments[2]...) })
	})
}

// restore gives t what the earlier segments have computed.
func (s *strips) restore(w *tree.Writer, t *tree.Trip, segment int, saved func(*ir.Value) tree.Cell) {
	for _, it := range s.segments[0] {
		if it.Free && segment > 0 {
			t.Run(it)
		}
	}
	for earlier := range segment {
		for _, v := range s.defined(earlier) {
			if phi := s.homeOf(v); phi != nil {
				t.Set(v, w.Get(t.Homes[phi]))
			} else if slices.Contains(s.crossing, v) {
				t.Set(v, w.Get(saved(v)))
			}
		}
	}
}
