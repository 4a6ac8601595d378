package jam

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// factors says how often the loop of each level is unrolled.
type factors [dependence.MaxDepth]int64

// A shape is one way to jam a nest.
type shape struct {
	factors  factors
	preloads bool // what the innermost loop loads from one address waits in a register
}

const (
	mostCopies = 16
	mostValues = 128   // in the jammed body
	leastTrips = 6     // of the innermost loop
	worthwhile = 0.94  // of the original's time
	copyPrice  = 0.015 // what each doubling of the copies must earn
)

// A model prices the innermost loop under different factors.
type model struct {
	*jammer
	work []*ir.Value
	need reuse.Need
}

func newModel(j *jammer) *model {
	l := j.innermost()
	return &model{j, reuse.Work(j.Nest, l, l.Body), reuse.NeedOf(j.Nest, l, l.Body)}
}

func (m *model) best() shape {
	best := shape{factors: factors{1, 1, 1, 1}}
	if reuse.Trips(m.innermost()) < leastTrips {
		return best
	}
	plain, _ := m.price(best)
	least := worthwhile * plain
	for _, outer := range m.choices(0) {
		for _, middle := range m.choices(1) {
			f, copies := factors{outer, middle, 1, 1}, outer*middle
			if copies == 1 || copies > mostCopies || int(copies)*len(m.work) > mostValues {
				continue
			}
			for _, s := range []shape{{f, false}, {f, true}} {
				cycles, fits := m.price(s)
				cycles += (plain-cycles)*m.leftOver(f) + copyPrice*plain*math.Log2(float64(copies)/2)
				if fits && cycles < least {
					best, least = s, cycles
				}
			}
		}
	}
	return best
}

func (m *model) choices(level int) []int64 {
	l := m.chain[level]
	if l == m.innermost() || level > 0 && m.isUsedAfter(l) || m.undoesTiles(level) {
		return []int64{1}
	}
	choices := []int64{1, 2, 4, 8}
	if _, fixed := l.FixedExtent(); fixed {
		choices = []int64{1, 2, 3, 4, 5, 6, 8}
	}
	return slices.DeleteFunc(choices, func(n int64) bool { return n > 1 && float64(n) > reuse.Trips(l) })
}

// undoesTiles reports whether copies of a loop would share no element, and only
// bring more lines into a walk down columns that has been cut to fit the cache.
func (m *model) undoesTiles(level int) bool {
	inner, line := m.innermost(), int64(m.Cost.CacheLine)
	refs, trips := inner.Refs(), reuse.Trips(inner)
	isTiled := func(r *tree.Ref) bool {
		stride := reuse.Stride(r, inner.Level)
		return r.Affine && stride >= line && float64(stride)*trips > float64(m.Cost.CacheBytes) && reuse.ColumnFits(m.Cost, stride, trips)
	}
	crowds := func(r *tree.Ref) bool { // the copies lengthen the column, or all their rows fall into one set
		stride := reuse.Stride(r, level)
		return r.Affine && stride >= line && (isTiled(r) || reuse.Capacity(m.Cost, stride) <= reuse.Ways)
	}
	return line > 0 && slices.ContainsFunc(refs, isTiled) && slices.ContainsFunc(refs, crowds) &&
		!slices.ContainsFunc(refs, func(r *tree.Ref) bool { return !r.Moves(level) })
}

// isUsedAfter reports whether the root needs a value of its inner loop l, which two loops would then share.
func (m *model) isUsedAfter(l *tree.Loop) bool {
	_, after := m.Root.Around()
	return slices.ContainsFunc(after, func(it *tree.Item) bool {
		return slices.ContainsFunc(m.Inputs(it), func(v *ir.Value) bool { return !l.Invariant(v) && !m.IsReduction(v) })
	})
}

// leftOver returns the share of the trips that fill no round.
func (m *model) leftOver(f factors) (share float64) {
	const typicalTrips = 32
	for level, l := range m.chain {
		if extent, fixed := l.FixedExtent(); fixed {
			share += float64((extent+1)%f[level]) / float64(extent+1)
		} else {
			share += float64(f[level]-1) / 2 / typicalTrips
		}
	}
	return share
}

// An element is an address that the copies from first to last use.
type element struct {
	ref         *tree.Ref
	address     induction.Form
	first, last int64
	stored      bool
}

func (e element) movesWith(r *tree.Ref) bool { return e.ref.SameSteps(&r.Linear) }

func (e element) is(other element) bool {
	return e.movesWith(other.ref) && e.address.Equal(other.address)
}

// price returns the cycles for each original trip, and whether the registers suffice.
func (m *model) price(s shape) (cycles float64, fits bool) {
	f := s.factors
	copies, inner := f[0]*f[1], m.innermost()
	var loaded, preloaded, pointers []element
	for k := range copies {
		for _, v := range m.work {
			r := m.RefOf(v)
			if r == nil || !r.Affine {
				cycles += float64(m.Cost.Of(v))
				continue
			}
			e := element{r, r.Start.Plus(r.Steps[0].Times(k / f[1])).Plus(r.Steps[1].Times(k % f[1])), k, k, r.Writes()}
			if s.preloads && !r.Writes() && !r.Conditional && !r.Moves(inner.Level) {
				if !slices.ContainsFunc(preloaded, e.is) {
					preloaded = append(preloaded, e)
				}
				continue
			}
			i := slices.IndexFunc(loaded, e.is)
			if i >= 0 && !r.Conditional {
				loaded[i].last = k
				if !r.Writes() || loaded[i].stored {
					continue
				}
				loaded[i].stored = true
			}
			if cycles += float64(m.Cost.Of(v)); i < 0 && !r.Conditional {
				loaded = append(loaded, e)
			}
			if !slices.ContainsFunc(pointers, func(p element) bool { return m.reaches(p, e) }) {
				pointers = append(pointers, e)
			}
		}
	}
	// Unrolling the innermost loop would have saved most of these.
	cycles += float64(m.Cost.Branch+len(pointers)) / 4
	cycles += float64(2*len(pointers)+m.Cost.Load*len(preloaded)+m.Cost.Branch) / reuse.Trips(inner)
	need := reuse.Add(m.Cost, m.need.Scratch, ir.Ptr, len(pointers)+int(min(f[1], 2))) // the test, and slack for two sets of shared loads
	for _, v := range m.need.Held {
		need = reuse.Add(m.Cost, need, v.Type, m.versions(v, f))
	}
	for _, e := range preloaded {
		need = reuse.Add(m.Cost, need, e.ref.Value.Type, 1)
	}
	for _, e := range loaded { // leave scalar-replace the registers for what the next trip uses again
		step := e.ref.Steps[inner.Level]
		if !step.IsZero() && slices.ContainsFunc(loaded, func(x element) bool { return x.movesWith(e.ref) && x.address.Equal(e.address.Plus(step)) }) {
			need = reuse.Add(m.Cost, need, e.ref.Value.Mem.Type.Value(), 1)
		}
	}
	shared := m.mostShared(loaded, copies)
	return cycles / float64(copies), m.need.Excess(m.Cost, pressure.Count{Int: need.Int + shared.Int, Float: need.Float + shared.Float}) == 0
}

// reaches reports whether the pointer for one element serves another.
func (m *model) reaches(p, e element) bool {
	gap := e.address.Const - p.address.Const
	return p.movesWith(e.ref) && p.address.Parallel(e.address) && m.Cost.Addressable(e.ref.Value.Mem.Type, cost.Address{Offset: max(gap, -gap)})
}

// versions returns in how many copies a value that is live in the innermost loop differs.
func (m *model) versions(v *ir.Value, f factors) int {
	switch {
	case m.Root.Invariant(v), m.IsReduction(v):
		return 1
	case m.chain[1].Invariant(v):
		return int(f[0])
	}
	return int(f[0] * f[1])
}

// mostShared returns the registers for loads that wait for a later copy. One of them was counted as scratch.
func (m *model) mostShared(loaded []element, copies int64) (most pressure.Count) {
	for k := range copies {
		var now pressure.Count
		for _, e := range loaded {
			if e.first <= k && k < e.last {
				now = reuse.Add(m.Cost, now, e.ref.Value.Mem.Type.Value(), 1)
			}
		}
		most = pressure.Count{Int: max(most.Int, now.Int-1), Float: max(most.Float, now.Float-1)}
	}
	return most
}
