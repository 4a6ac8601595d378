package report

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

func ablations(s *compare.Subject) []section {
	if s.Ablations == nil {
		return nil
	}
	whole := s.Results[slices.IndexFunc(s.Results, func(r compare.Result) bool { return r.Build == s.Ablations[0].Build })]
	table := NewTable("pass at -O"+whole.Level, "cycles saved", "without it", "bytes saved", "result").AlignRight(1, 3)
	var idle []string
	for _, a := range s.Ablations {
		switch {
		case a.Failure != "":
			table.Add(a.Pass, "-", "-", signed(a.BytesSaved, ""), "without it: "+a.Failure)
		case a.Agrees && a.CyclesSaved == 0 && a.BytesSaved == 0:
			idle = append(idle, a.Pass)
		default:
			table.Add(a.Pass, signed(a.CyclesSaved, ""), percent(a.CyclesSaved, whole.Cycles), signed(a.BytesSaved, ""),
				only(!a.Agrees, "the program behaves differently without it"))
		}
	}
	notes := []string{"Each row compares a build with -fno-PASS. Passes help each other, so the rows do not add up."}
	if idle != nil {
		notes = append(notes, "No effect: "+strings.Join(idle, " "))
	}
	if len(idle) == len(s.Ablations) {
		return []section{{notes: notes[1:]}}
	}
	return []section{{table: table.dropEmpty(), notes: notes}}
}
