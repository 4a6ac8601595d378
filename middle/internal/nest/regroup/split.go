package regroup

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/nest/storage"
)

const (
	leastStruct = 16 // bytes
	maxMembers  = 64
	hotShare    = 1.0 / 8 // of the runs of the hottest member
)

// split reports whether it has replaced o by the arrays of its members.
func (r *regrouper) split(o *storage.Object) bool {
	const change = "split"
	hottest := storage.Hottest(o.Accesses)
	if cache := int64(hottest.Cost().CacheBytes); cache == 0 || o.Size <= cache {
		return false
	}
	period := structSize(hottest)
	if period == 0 || 2*period > o.Size {
		return false
	}
	whole, obstacle := storage.Whole(o, period)
	members := membersOf(whole)
	if slices.ContainsFunc(members, (*storage.Member).CutsAddress) {
		obstacle = cmp.Or(obstacle, storage.Straddles)
	}
	if len(members) == 0 || len(members) > maxMembers || members[0].Hi-members[0].Lo == period {
		if hitsMember(hottest, period) && len(members) <= maxMembers {
			r.survey.Refuse(o, change, storage.Straddles)
		}
		return false
	}
	records, after := arrange(members)
	switch r.survey.Speak(o); {
	case !pays(price(o.Size, record{whole}), after):
		r.survey.Refuse(o, change, storage.Obstacle{Why: "its loops would need about as many lines of the cache"})
	case obstacle.Why != "":
		r.survey.Refuse(o, change, obstacle)
	case r.Step():
		r.Applied(o.Pos, "'%s' split by its members: the hottest now lie %d bytes apart instead of %d", o.Name, records[0][0].Stride, period)
		r.survey.Rebuild(".split", slices.Concat(records...)...)
		return true
	}
	return false
}

// structSize guesses the size of the structs from the scales of a's subscripts,
// or returns 0. As a loop may take several in its stride, it prefers the largest
// part of that which is a scale of another access, and keeps the members apart.
func structSize(a *storage.Access) int64 {
	const maxTried = 4
	sizes := sizesIn(a)
	if len(sizes) == 0 {
		return 0
	}
	stride := slices.Min(sizes)
	for _, other := range a.Object.Accesses {
		sizes = append(sizes, sizesIn(other)...)
	}
	slices.Sort(sizes)
	sizes = slices.DeleteFunc(slices.Compact(sizes), func(size int64) bool { return stride%size != 0 })
	for _, size := range slices.Backward(sizes[max(len(sizes)-maxTried, 0):]) {
		if !slices.ContainsFunc(a.Object.Accesses, func(other *storage.Access) bool { return !hitsMember(other, size) }) {
			return size
		}
	}
	return stride
}

func sizesIn(a *storage.Access) []int64 {
	return slices.DeleteFunc(a.Scales(), func(scale int64) bool { return scale < leastStruct })
}

// hitsMember reports whether a stays in a known part of a struct of some size.
func hitsMember(a *storage.Access, size int64) bool {
	p, ok := a.Locate(size)
	return ok && p.Hi-p.Lo < size
}

// membersOf cuts the rows wherever no access reaches across, and leaves out
// the bytes that none touches. The hottest member comes first.
func membersOf(whole *storage.Member) (members []*storage.Member) {
	for _, p := range slices.SortedStableFunc(slices.Values(whole.Places), func(a, b storage.Place) int { return cmp.Compare(a.Lo, b.Lo) }) {
		if len(members) == 0 || members[len(members)-1].Hi <= p.Lo {
			members = append(members, &storage.Member{Object: whole.Object, Period: whole.Period, Lo: p.Lo})
		}
		last := members[len(members)-1]
		last.Hi, last.Places = max(last.Hi, p.Hi), append(last.Places, p)
	}
	slices.SortStableFunc(members, func(a, b *storage.Member) int { return cmp.Compare(runs(b), runs(a)) })
	return members
}

func runs(m *storage.Member) (most float64) {
	for _, p := range m.Places {
		most = max(most, p.Runs)
	}
	return most
}

// arrange keeps the cold members together, and the hot ones either together or
// each by itself. It returns the cheaper layout, and its price.
func arrange(members []*storage.Member) ([]record, float64) {
	hot := 1
	for hot < len(members) && runs(members[hot]) >= hotShare*runs(members[0]) {
		hot++
	}
	layOut := func(together int) ([]record, float64) {
		records := slices.Collect(slices.Chunk(record(members[:hot]), together))
		if hot < len(members) {
			records = append(records, members[hot:])
		}
		end := int64(0)
		for _, r := range records {
			end = r.pack(end)
		}
		return records, price(members[0].Object.Size, records...)
	}
	_, apart := layOut(1)
	if records, together := layOut(hot); !pays(together, apart) {
		return records, together
	}
	return layOut(1)
}
