// Package regroup puts side by side the data that is used together (Ding and
// Kennedy), and apart the data that is not.
//
// Arrays that are accessed at the same subscript are interleaved, so that one
// line of the cache, and one pointer, serves them all:
//
//	static int key[N], count[N];   =>   static struct { int key, count; } both[N];
//
// With a cache, an array of structs is split if the hot loops use few of its
// members, so that the others no longer fill the lines.
//
// Legality: package storage proves that the program cannot see the bytes move.
//
// Profitability: the new layout must save a good share of the cycles that all
// accesses, in the whole module, spend on misses and on addresses.
package regroup

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/internal/nest/storage"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass splits and interleaves arrays.
var Pass = pass.Def{Name: "regroup", RunModule: run}

const (
	leastSize = 64  // bytes
	leastRuns = 256 // of an access that matters
)

type regrouper struct {
	*pass.Context
	survey *storage.Survey
}

func run(c *pass.Context, m *ir.Module) {
	r := regrouper{c, storage.NewSurvey(c, m, leastSize)}
	r.interleave(slices.DeleteFunc(slices.Clone(r.survey.Objects), func(o *storage.Object) bool {
		return len(o.Accesses) == 0 || storage.Hottest(o.Accesses).Runs < leastRuns || r.split(o)
	}))
	r.survey.Finish()
}

// A record is members that lie side by side in each row of a new object.
type record []*storage.Member

// pack lays r out from an offset on, with each member as aligned as it was, and
// returns the offset that follows its last row.
func (r record) pack(start int64) (end int64) {
	aligns, widest := map[*storage.Member]int64{}, int64(1)
	for _, m := range r {
		aligns[m] = m.Align()
		widest = max(widest, aligns[m])
	}
	start = bits.AlignUp(start, widest)
	next := start
	for _, m := range slices.SortedStableFunc(slices.Values(r), func(a, b *storage.Member) int { return cmp.Compare(aligns[b], aligns[a]) }) {
		m.At = bits.AlignUp(next-m.Lo, aligns[m]) + m.Lo
		next = m.At + m.Hi - m.Lo
	}
	for _, m := range r {
		m.Stride = bits.AlignUp(next-start, widest)
		end = max(end, m.End())
	}
	return end
}
