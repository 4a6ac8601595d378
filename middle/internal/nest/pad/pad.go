// Package pad keeps data that is used together from competing for a few sets of
// the cache (Rivera and Tseng). Addresses that are a large power of two apart
// fall into the same set, which holds only some lines.
//
// The rows of an array get one more line each, if a loop walks down its columns:
//
//	static int a[512][512];   =>   static int a[512][512 + 16];
//
// Arrays get a line between them, if a loop walks through more of them in step
// than a set has lines.
//
// Legality: package storage proves that the program cannot see the rows move.
// Bytes after an array's end are invisible wherever its address goes.
//
// Profitability: a column must be too long for the sets that it falls into, and
// its lines must be wanted again. The misses saved must outweigh the cost of the
// accesses whose row is known only at run time. Data grows by an eighth at most.
package pad

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/storage"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass pads rows and arrays, on a machine with a cache.
var Pass = pass.Def{Name: "pad", RunModule: run}

const (
	leastLines = 8  // in a row that is worth one more
	leastRuns  = 64 // of an access that matters
)

func run(c *pass.Context, m *ir.Module) {
	funcs := m.Funcs()
	if len(funcs) == 0 || c.CostOf(funcs[0]).CacheBytes == 0 {
		return
	}
	model := c.CostOf(funcs[0])
	p := padder{Context: c, line: int64(model.CacheLine), way: int64(model.CacheBytes) / reuse.Ways}
	p.survey = storage.NewSurvey(c, m, p.way)
	p.spaceOut(slices.DeleteFunc(slices.Clone(p.survey.Objects), p.padRows))
	p.survey.Finish()
}

type padder struct {
	*pass.Context
	survey *storage.Survey
	line   int64
	way    int64 // the distance between addresses that fall into the same set
}

// crowds reports whether addresses that are so far apart leave most sets unused.
func (p *padder) crowds(distance int64) bool { return distance&-distance >= leastLines*p.line }

// thrashes reports whether a walks down a column whose lines push each other out
// of the cache before the next column can use them.
func (p *padder) thrashes(a *storage.Access) bool {
	if a.Loop == nil || a.Runs < leastRuns {
		return false
	}
	step, regular := a.Step(a.Loop)
	if !regular || !p.crowds(step) || a.MaxTrips() <= reuse.Capacity(a.Cost(), step) {
		return false
	}
	for outer := a.Loop.Parent; outer != nil; outer = outer.Parent {
		if step, regular := a.Step(outer); !regular || step < p.line {
			return true
		}
	}
	return a.Loop.Parent == nil // its function may be called for each column
}

// rowOf returns the longest row of which the steps, and the large scales of the subscripts, are multiples.
func (p *padder) rowOf(columns []*storage.Access) (row int64) {
	for _, a := range columns {
		step, _ := a.Step(a.Loop)
		for _, n := range append(a.Scales(), step) {
			if p.crowds(n) {
				row = polytope.GCD(row, n)
			}
		}
	}
	return row
}

// padRows reports whether it has replaced o.
func (p *padder) padRows(o *storage.Object) bool {
	columns := slices.DeleteFunc(slices.Clone(o.Accesses), func(a *storage.Access) bool { return !p.thrashes(a) })
	if len(columns) == 0 {
		return false
	}
	rows, obstacle := storage.Whole(o, p.rowOf(columns))
	rows.Stride += p.line
	if obstacle.Why == "" && !pays(rows, columns) {
		obstacle = storage.Obstacle{
			Why:    "finding the row of its other accesses would cost more than the cache gains",
			Advice: "give the loops along its rows constant bounds",
		}
	}
	if obstacle.Why != "" {
		p.survey.Refuse(o, "padded", obstacle)
		return false
	}
	if p.survey.Speak(o); !p.Step() {
		return false
	}
	p.Applied(o.Pos, "rows of '%s' padded from %d to %d bytes, so that a column spreads over the cache", o.Name, rows.Period, rows.Stride)
	p.survey.Rebuild(".padded", rows)
	return true
}

func pays(rows *storage.Member, columns []*storage.Access) bool {
	gain := 0.0
	for _, a := range columns {
		gain += reuse.MissCycles * a.Runs
	}
	for _, place := range rows.Places {
		gain -= place.Overhead(rows.Stride) * place.Runs
	}
	return gain > 0
}

// A march is the arrays that one loop walks through at one pace.
type march struct {
	loop *ir.Loop
	step int64
}

// spaceOut relies on objects being laid out in order, so that each line that it
// adds moves all the later ones on by a set.
func (p *padder) spaceOut(objects []*storage.Object) {
	var marches []march
	arrays := map[march][]*storage.Object{}
	for _, o := range objects {
		for _, a := range o.Accesses {
			if o.Size%p.way != 0 || a.Loop == nil || a.Runs < leastRuns {
				continue
			}
			step, regular := a.Step(a.Loop)
			m := march{a.Loop, step}
			if n := len(arrays[m]); regular && step > 0 && step < p.line && (n == 0 || arrays[m][n-1] != o) {
				if arrays[m] = append(arrays[m], o); n == reuse.Ways {
					marches = append(marches, m)
				}
			}
		}
	}
	done := map[*storage.Object]bool{}
	for _, m := range marches {
		for _, o := range arrays[m] {
			if !done[o] {
				done[o] = true
				p.extend(o, len(arrays[m]))
			}
		}
	}
}

func (p *padder) extend(o *storage.Object, marching int) {
	const change = "spaced out"
	switch p.survey.Speak(o); {
	case o.Pinned:
		p.survey.Refuse(o, change, o.Obstacle)
	case p.crowds(o.Align):
		p.survey.Refuse(o, change, storage.Obstacle{Why: "its alignment decides its place in the cache"})
	case p.Step():
		gap := max(p.line, o.Align)
		p.Applied(o.Pos, "'%s' %s by %d bytes, as a loop walks through %d arrays that would share sets of the cache", o.Name, change, gap, marching)
		o.Extend(gap)
	}
}
