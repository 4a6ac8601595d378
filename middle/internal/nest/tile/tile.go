// Package tile cuts the inner loops of a nest into strips, and moves the loops
// over the strips outermost, so that what one outer trip brought into the cache
// is still there for the next:
//
//	for (i...) for (j...) b[i][j] = a[j][i];   =>   for (jj...) for (i...) for (j = jj...)
//
// Legality: no dependence may run backwards in a loop that is cut. If some do,
// by a bounded distance, skewing the inner of two loops mends that: each outer
// trip then starts its strip a little earlier (Wolf and Lam).
//
// Profitability: the outermost loop must come back to lines that the loops
// inside it would by then have pushed out of the cache.
package tile

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass tiles the nests that need no skewing. Like Skew, it needs sroa after it.
var Pass = pass.Def{Name: "tile", Run: func(c *pass.Context, f *ir.Func) {
	if c.Cost.CacheBytes > 0 {
		tree.Rewrite(c, f, 2, 3, "loops not tiled", proposeTiles)
	}
}}

const (
	leastOuter = 8
	leastStrip = 16
	// beyond is how many times the cache a stream must fill before tiles pay: the
	// next level of cache, and fetching ahead, serve it well enough until then.
	beyond = 32
)

// A tiling has the length of the strips for each level, or 0 for a loop that stays whole.
type tiling struct {
	*tree.Nest
	band   tree.Band
	strips [dependence.MaxDepth]int64
}

func newTiling(n *tree.Nest) (*tiling, tree.Objection) {
	t := &tiling{Nest: n, band: n.Band()}
	switch {
	case t.band == nil || !n.Root.IsRectangular():
		return nil, "there is work between them, or their bounds depend on each other"
	case reuse.Trips(n.Root) < leastOuter || !t.chooseStrips(n.Cost):
		return nil, "the cache already holds what they use again"
	case !n.CanSink(t.band):
		return nil, tree.Reordered
	}
	return t, ""
}

// chooseStrips reports whether some ref that the root comes back to is too large for the cache.
func (t *tiling) chooseStrips(m *cost.Model) bool {
	inner, line := t.band.Innermost(), int64(m.CacheLine)
	for _, r := range reuse.Streams(t.band.Refs()) {
		if !r.Affine || reuse.Stride(r, 0) >= line || !r.Moves(inner.Level) {
			continue
		}
		stride := reuse.Stride(r, inner.Level)
		room, volume := reuse.Capacity(m, stride), reuse.Trips(inner)
		deep := len(t.band) == 3 && r.Moves(1)
		if deep {
			volume *= reuse.Trips(t.band[1])
		}
		switch {
		case stride >= line && isTooLong(m, stride, inner):
			t.shorten(inner, max(room/2, leastStrip))
		case stride >= line || r.Moves(0) || volume <= float64(beyond*room):
		case deep: // long rows keep the cost of entering the innermost loop low
			t.shorten(inner, room/4)
			t.shorten(t.band[1], 2*leastStrip)
		default:
			t.shorten(inner, room/2)
		}
	}
	return t.strips != [dependence.MaxDepth]int64{}
}

// isTooLong reports whether a walk down a column needs tiles. A cache that fetches
// ahead copes with a longer one, and is hindered when the other arrays' rows are cut.
func isTooLong(m *cost.Model, stride int64, l *tree.Loop) bool {
	trips, coped := reuse.Trips(l), float64(beyond*reuse.Capacity(m, stride))
	if _, fixed := l.FixedExtent(); !fixed { // it may well be longer than the guess
		coped /= 2
	}
	return !reuse.ColumnFits(m, stride, trips) && (m.FollowedStride == 0 || trips > coped)
}

// shorten limits the strips of l to the largest power of two up to length.
func (t *tiling) shorten(l *tree.Loop, length int64) {
	for length&(length-1) != 0 {
		length &= length - 1
	}
	if old := t.strips[l.Level]; float64(length) < reuse.Trips(l) && (old == 0 || length < old) {
		t.strips[l.Level] = length
	}
}

func (t *tiling) isLegal() bool {
	return !slices.ContainsFunc(t.band, func(l *tree.Loop) bool {
		return t.strips[l.Level] > 0 && t.Reverses(t.band, dependence.Order{}.AtMost(l.Level, -1))
	})
}

// require leaves small nests to the original loops.
func (t *tiling) require() {
	t.RequireSmall(t.band...)
	t.RequireTrips(t.Root, leastOuter)
	for _, l := range t.band[1:] {
		t.RequireTrips(l, min(max(8*t.strips[l.Level], 1), 256))
	}
}

func proposeTiles(n *tree.Nest) (*tree.Plan, tree.Objection) {
	t, why := newTiling(n)
	if t == nil {
		return nil, why
	}
	if !t.isLegal() {
		return nil, tree.Reordered
	}
	t.require()
	return &tree.Plan{Remark: fmt.Sprintf("loops tiled, in strips of %d trips", slices.Max(t.strips[:])), Write: t.write}, ""
}

func (t *tiling) write(w *tree.Writer) {
	trip, depth := w.Begin(t.Nest), len(t.band)
	starts, lengths := make([]induction.Form, depth), make([]*ir.Value, depth)
	var tiles, points func(level int)
	tiles = func(level int) {
		if level == depth {
			points(0)
			return
		}
		next := func(start induction.Form, length *ir.Value) {
			starts[level], lengths[level] = start, length
			tiles(level + 1)
		}
		if trips := w.Trips(t.band[level]); t.strips[level] == 0 {
			next(induction.Opaque(w.Word(0)), trips)
		} else {
			w.Strips(trips, t.strips[level], next)
		}
	}
	points = func(level int) {
		w.Repeat(lengths[level], func(x induction.Form) {
			trip.Start(t.band[level], starts[level].Plus(x))
			if level+1 < depth {
				points(level + 1)
			}
		})
	}
	tiles(0)
}
