package split

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/ir"
)

// An evaluator finds the outcomes of one test within boxes. Each dimension counts
// the back edges of a loop on which the test depends; the first is the candidate.
type evaluator struct {
	*candidate
	test  *test
	axes  []*ir.Loop
	space interval.Box // all the trips
	box   interval.Box
	fixed bool // no dimension may be added
	moves bool // the first dimension matters
}

// remembered is what the evaluators know of a value.
type remembered struct {
	value   interval.Value
	epoch   int          // the box for which value holds
	always  ranges.Range // what holds in any box; empty until it is needed
	step    int64
	counter bool // it is a phi that grows by step
}

func (c *candidate) newEvaluator(t *test) *evaluator {
	if len(c.memo) < c.f.NumValues() {
		c.memo = append(c.memo, make([]remembered, c.f.NumValues()-len(c.memo))...)
	}
	e := &evaluator{candidate: c, test: t}
	e.span(c.loop)
	e.moves = false
	e.outcomes(e.space) // this meets the loops that matter
	e.fixed = true
	return e
}

// span returns the trips of l that the box covers.
func (e *evaluator) span(l *ir.Loop) interval.Span {
	e.moves = e.moves || l == e.loop
	if i := slices.Index(e.axes, l); i >= 0 {
		return e.box[i]
	}
	all := interval.Span{Hi: e.induction.Trips(l).Max}
	if i := len(e.axes); i < interval.MaxDimensions && !e.fixed {
		e.axes, e.space[i], e.box[i] = append(e.axes, l), all, all
	}
	return all
}

func (e *evaluator) outcomes(b interval.Box) interval.Outcomes {
	if e.fuel <= 0 {
		return interval.Unknown
	}
	e.box = b
	e.epoch++
	return e.outcomesAt(e.test.site, e.test.cond)
}

func (e *evaluator) outcomesAt(site, cond *ir.Value) (o interval.Outcomes) {
	r := e.of(cond).Int
	if site.Op != ir.Switch {
		if r.Contains(0) {
			o = fails
		}
		if r.UMax > 0 {
			o |= holds
		}
		return o
	}
	o = 1 // the default
	for _, k := range site.Table.Cases {
		if k.Lo <= r.Min && r.Max <= k.Hi {
			return 1 << k.Succ
		} else if k.Lo <= r.Max && r.Min <= k.Hi {
			o |= 1 << k.Succ
		}
	}
	return o
}

func (e *evaluator) of(v *ir.Value) interval.Value {
	m := &e.memo[v.ID]
	if m.epoch == e.epoch || m.epoch > 0 && v.Op.IsLeaf() {
		return m.value
	}
	if m.epoch == 0 && !v.Type.IsFloat() {
		m.always = e.ranges().Of(v)
		if isHeaderPhi(v) {
			m.step, m.counter = e.stepOf(e.loops.Of(v.Block), v)
		}
	}
	e.fuel--
	x := e.compute(v, m)
	if x.Int.Min != x.Int.Max {
		if narrower := x.Int.Meet(m.always); !narrower.IsEmpty() {
			x.Int = narrower
		}
	}
	m.value, m.epoch = x, e.epoch
	return x
}

func (e *evaluator) compute(v *ir.Value, m *remembered) interval.Value {
	l := e.loops.Of(v.Block)
	inside := e.loop.Contains(v.Block)
	switch {
	case e.fuel <= 0 && !v.Op.IsLeaf():
	case v.Op != ir.Phi:
		return interval.Apply(v, e.of)
	case m.counter && (inside || l.Contains(e.loop.Header)):
		return interval.Value{Int: interval.Sweep(e.of(v.Args[l.EntryIndex()]).Int, m.step, e.span(l))}
	case inside && v.Block != l.Header:
		return e.join(v)
	}
	return interval.Any(v)
}

// join bounds a phi by its arguments on the edges that can be taken.
func (e *evaluator) join(phi *ir.Value) interval.Value {
	const lookBack = 4
	x, found := interval.Any(phi), false
	top := e.f.Dominators().Parent(phi.Block)
	for i, pred := range phi.Block.Preds {
		switch {
		case !e.passable(pred, top, lookBack):
		case found:
			x = interval.Join(phi.Type, x, e.of(phi.Args[i]))
		default:
			x, found = e.of(phi.Args[i]), true
		}
	}
	return x
}

// passable reports whether control may come from top to an entry of some block's Preds.
func (e *evaluator) passable(pred ir.Edge, top *ir.Block, depth int) bool {
	b := pred.Block
	if e.loops.Of(b) != e.loops.Of(top) || depth == 0 {
		return true
	}
	if t := b.Terminator(); t.Op == ir.Branch && e.outcomesAt(t, t.Args[0])>>pred.Index&1 == 0 {
		return false
	}
	return b == top || len(b.Preds) > 2 ||
		slices.ContainsFunc(b.Preds, func(earlier ir.Edge) bool { return e.passable(earlier, top, depth-1) })
}

// sample returns the share of evenly spread places at which the test has an
// outcome, if intervals decide it at every point that is tried. A place is one
// trip of the candidate, or with whole all of them, along with its inner loops.
func (e *evaluator) sample(want interval.Outcomes, whole bool) (share float64, ok bool) {
	const samples, longest = 16, 1 << 20
	// Irrational strides spread the points in every dimension at once.
	strides := [interval.MaxDimensions]float64{0.618034, 0.414214, 0.732051, 0.236068, 0.645751, 0.316625}
	for n := range samples {
		var point, place interval.Box
		for i, l := range e.axes {
			if e.space[i].Hi > longest && (i > 0 || e.moves) {
				return 0, false
			}
			at := (float64(n) + 0.5) * strides[i]
			k := uint64((at - float64(int(at))) * min(e.space[i].Len(), longest))
			point[i], place[i] = interval.Span{Lo: k, Hi: k}, interval.Span{Lo: k, Hi: k}
			if e.loop.Contains(l.Header) && (whole || l != e.loop) {
				place[i] = e.space[i]
			}
		}
		o := e.outcomes(point)
		if _, decided := o.Only(); !decided {
			return 0, false
		}
		if o == want && (place == point || e.outcomes(place) == want) {
			share += 1.0 / samples
		}
	}
	return share, true
}
