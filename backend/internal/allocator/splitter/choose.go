package splitter

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Limits on the search for a region: the segments of one, the points counted in
// a segment, and the steps for each point of the function, after which regions
// stay small.
const (
	largestRegion = 256
	smallRegion   = 4
	pointsCounted = 400
	stepsPerPoint = 30
)

// A search grows a region in which a value could be out.
type search struct {
	number   int32
	steps    int
	frontier []*segment
	region   []*segment
}

// An eviction takes a value out of its register in a region.
type eviction struct {
	region []*segment
	loads  float64 // the weight of the loads that it adds
	score  float64 // the cost for each unit of relief
}

func (s *splitter) relieveAll() {
	var crowded []*mir.Block
	for _, b := range s.f.Blocks {
		if s.blocks[b.ID].crowded {
			crowded = append(crowded, b)
		}
	}
	slices.SortStableFunc(crowded, func(a, b *mir.Block) int { return cmp.Compare(b.Freq, a.Freq) })
	for _, b := range crowded {
		s.relieve(b)
	}
}

func (s *splitter) relieve(b *mir.Block) {
	info := &s.blocks[b.ID]
	var active []*segment
	var best eviction
	coming := info.segments
	for p := info.first; p < info.first+int32(2*len(b.Instrs)); p++ {
		for s.excess[p] > 0 {
			for ; len(coming) > 0 && coming[0].from <= p; coming = coming[1:] {
				active = append(active, coming[0])
			}
			active = slices.DeleteFunc(active, func(seg *segment) bool { return seg.out || seg.to <= p || seg.value.pinned })
			if len(active) == 0 {
				break
			}
			best.score = math.Inf(1)
			for _, seg := range active {
				s.improve(&best, seg, p)
			}
			s.evict(best)
		}
	}
}

// improve replaces best if there is a better eviction that includes the point p
// of first. It grows the region forwards, across the most frequent edge that
// would need a load, and so takes in a loop before it looks beyond.
func (s *splitter) improve(best *eviction, first *segment, p int32) {
	v, w := first.value, &s.search
	w.number++
	w.frontier, w.region = w.frontier[:0], w.region[:0]
	limit := largestRegion
	if w.steps > stepsPerPoint*len(s.excess)+100*largestRegion {
		limit = smallRegion
	}
	w.reach(first)
	var loads, relief float64
	size := 0
	for seg := first; seg != nil && len(w.region) < limit; seg = s.nextInRegion(first) {
		w.steps++
		seg.taken, w.region = true, append(w.region, seg)
		loads -= seg.arriving + seg.pending
		loads += seg.useWeight
		for next, weight := range s.successors(seg) {
			if isNew := w.reach(next); !next.out && !next.taken {
				loads, next.pending = loads+weight, next.pending+weight
				if isNew {
					w.frontier = append(w.frontier, next)
				}
			}
		}
		if seg == first {
			relief += s.relief(seg, p)
		} else {
			relief += s.relief(seg, seg.from)
		}
		// The small constant prefers more relief where it is free.
		cost := v.cost(v.loads+loads) - v.cost(v.loads) + 1e-3*s.weightOf(first)
		if score := cost / relief; score < best.score {
			best.loads, best.score, size = loads, score, len(w.region)
		}
		if cost < 0 {
			break
		}
	}
	if size > 0 {
		best.region = append(best.region[:0], w.region[:size]...)
	}
}

// reach reports whether the current search meets seg for the first time.
func (w *search) reach(seg *segment) bool {
	if seg.searched == w.number {
		return false
	}
	seg.searched, seg.taken, seg.pending = w.number, false, 0
	return true
}

// nextInRegion takes from the frontier the segment with the heaviest loads at
// its entry, other than those that would only make the loads more frequent.
func (s *splitter) nextInRegion(first *segment) *segment {
	w, best := &s.search, -1
	for i, seg := range w.frontier {
		if best >= 0 && seg.pending <= w.frontier[best].pending || seg.useWeight > 1.01*(seg.pending+seg.arriving) {
			continue
		}
		if l := seg.block.Loop; l != nil && l.Header == seg.block && !l.Contains(first.block) && seg.value.isUsedIn(l) {
			continue
		}
		best = i
	}
	w.steps += len(w.frontier) / 8
	if best < 0 {
		return nil
	}
	seg := w.frontier[best]
	w.frontier = slices.Delete(w.frontier, best, best+1)
	return seg
}

func (v *value) isUsedIn(loop *mir.Loop) bool {
	if v.usedIn == nil {
		v.usedIn = map[*mir.Loop]bool{}
		for _, seg := range v.segments {
			for l := seg.block.Loop; seg.endsInUse() && l != nil && !v.usedIn[l]; l = l.Parent {
				v.usedIn[l] = true
			}
		}
	}
	return v.usedIn[loop]
}

// relief returns the weight of the crowded points of seg, from the point p on.
func (s *splitter) relief(seg *segment, p int32) float64 {
	info := &s.blocks[seg.block.ID]
	if !info.crowded {
		return 0
	}
	count := 0
	for _, excess := range s.excess[p:min(seg.to, p+pointsCounted)] {
		if excess > 0 {
			count++
		}
	}
	if rest := seg.to - p - pointsCounted; rest > 0 {
		count += count * int(rest) / pointsCounted
	}
	return float64(count) * info.weight
}

func (s *splitter) evict(e eviction) {
	v := e.region[0].value
	if !v.isSplit {
		v.isSplit, s.split = true, append(s.split, v)
	}
	v.loads += e.loads
	for _, seg := range e.region {
		s.setOut(seg, true)
		for next, weight := range s.successors(seg) {
			next.arriving += weight
		}
	}
}
