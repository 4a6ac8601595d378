package regroup

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/internal/nest/storage"
	"github.com/hoistcc/hoist/middle/internal/polytope"
)

const (
	maxElement = 16 // bytes
	maxRecord  = 64
	// maxTries bounds the groups in which one array is priced.
	maxTries = 3
	// Lengths may differ, and alignment may waste, one part in so many.
	tolerance = 8
	// maxWaste bounds the bytes that a group may gain where memory is scarce.
	maxWaste = 256
)

// An array is a candidate for interleaving.
type array struct {
	storage.Member // as it lies now
	obstacle       storage.Obstacle
	tries          int
}

// A meeting is the arrays that one walk visits.
type meeting struct {
	arrays []*array
	runs   float64
}

// interleave tries the arrays of each walk as a group, from the hottest walk down.
func (r *regrouper) interleave(objects []*storage.Object) {
	var meetings []*meeting
	byWalk := map[storage.Walk]*meeting{}
	for _, o := range objects {
		a := newArray(o)
		if a == nil {
			continue
		}
		for _, p := range a.Places {
			w := p.Walk()
			if p.Runs < leastRuns || w.IsFixed() {
				continue
			}
			if byWalk[w] == nil {
				byWalk[w] = &meeting{}
				meetings = append(meetings, byWalk[w])
			}
			m := byWalk[w]
			if m.runs = max(m.runs, p.Runs); len(m.arrays) == 0 || m.arrays[len(m.arrays)-1] != a {
				m.arrays = append(m.arrays, a)
			}
		}
	}
	slices.SortStableFunc(meetings, func(a, b *meeting) int { return cmp.Compare(b.runs, a.runs) })
	for _, m := range meetings {
		for rest := slices.DeleteFunc(m.arrays, func(a *array) bool { return a.tries >= maxTries }); len(rest) > 1; {
			var group []*array
			group, rest = takeAlike(rest)
			r.tryGroup(group)
		}
	}
}

// newArray returns nil unless the subscripts show small elements.
func newArray(o *storage.Object) *array {
	var element, widest int64
	for _, a := range o.Accesses {
		for _, scale := range a.Scales() {
			element = polytope.GCD(element, scale)
		}
		if a.User.Mem.Type != 0 {
			widest = max(widest, a.Size)
		}
	}
	if element = max(element, widest); element == 0 || element > maxElement {
		return nil
	}
	whole, obstacle := storage.Whole(o, element)
	if o.IsFilled() {
		obstacle = cmp.Or(obstacle, storage.Obstacle{Why: "it is cleared or filled as a whole"})
	}
	return &array{Member: *whole, obstacle: obstacle}
}

// takeAlike returns the first array with those that could share its rows, and then the others.
func takeAlike(arrays []*array) (group, rest []*array) {
	first, bytes := arrays[0], int64(0)
	for _, a := range arrays {
		excess := max(a.Rows()-first.Rows(), first.Rows()-a.Rows())
		if a.Object.Resembles(first.Object) && excess <= first.Rows()/tolerance && bytes+a.Period <= maxRecord {
			group, bytes = append(group, a), bytes+a.Period
		} else {
			rest = append(rest, a)
		}
	}
	return group, rest
}

func (r *regrouper) tryGroup(group []*array) {
	const change = "interleaved with the arrays that are used with it"
	if len(group) < 2 {
		return
	}
	for _, a := range group {
		a.tries++
	}
	joined, why := join(group)
	if why != "" {
		r.survey.Refuse(group[0].Object, change, storage.Obstacle{Why: why})
		return
	}
	var free []*array
	var names []string
	for _, a := range group {
		if a.obstacle.Why != "" {
			r.survey.Refuse(a.Object, change, a.obstacle)
		} else {
			free, names = append(free, a), append(names, "'"+a.Object.Name+"'")
		}
	}
	if len(free) < len(group) {
		r.tryGroup(free)
		return
	}
	if r.survey.Speak(group[0].Object); r.Step() {
		last := len(names) - 1
		r.Applied(group[0].Object.Pos, "%s and %s interleaved, as they are used at the same subscripts", strings.Join(names[:last], ", "), names[last])
		r.survey.Rebuild(".interleaved", joined...)
		for _, a := range group {
			a.tries = maxTries
		}
	}
}

// join returns the arrays as one record, or says why that would not pay.
func join(group []*array) (joined record, why string) {
	var apart []record
	bytes := int64(0)
	for _, a := range group {
		member := a.Member
		apart, joined, bytes = append(apart, record{&a.Member}), append(joined, &member), bytes+a.Object.Size
	}
	// A machine without a cache has little memory too, and so has a stack.
	first := group[0].Object
	if size := joined.pack(0); size > bytes+min(bytes/tolerance, maxWaste) && (first.IsLocal() || storage.Hottest(first.Accesses).Cost().CacheBytes == 0) {
		return nil, "their lengths or alignments would waste memory"
	}
	if !pays(price(bytes, apart...), price(bytes, joined)) {
		return nil, "that would save too few misses and pointers"
	}
	return joined, ""
}
