package compare

import (
	"cmp"
	"slices"
)

// Groups gathers the subjects whose cycles can be compared: those of one program on one processor.
func Groups(subjects []*Subject) (groups [][]*Subject) {
	for _, s := range subjects {
		i := slices.IndexFunc(groups, func(g []*Subject) bool { return g[0].Program == s.Program && g[0].Machine == s.Machine })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	return groups
}

// markBest lets size break a tie in cycles, and cycles a tie in size.
func markBest(subjects []*Subject) {
	for _, group := range Groups(subjects) {
		var sound []*Result
		for _, s := range group {
			for i := range s.Results {
				if s.Results[i].Agrees {
					sound = append(sound, &s.Results[i])
				}
			}
		}
		if len(sound) < 2 {
			continue
		}
		speed := func(a, b *Result) int { return cmp.Compare(a.Cycles, b.Cycles) }
		size := func(a, b *Result) int { return cmp.Compare(a.CodeBytes, b.CodeBytes) }
		slices.MinFunc(sound, func(a, b *Result) int { return cmp.Or(speed(a, b), size(a, b)) }).Fastest = true
		slices.MinFunc(sound, func(a, b *Result) int { return cmp.Or(size(a, b), speed(a, b)) }).Smallest = true
	}
}
