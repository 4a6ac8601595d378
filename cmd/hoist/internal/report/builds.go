package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

func programOf(s *compare.Subject) string { return s.Program }
func targetOf(s *compare.Subject) string  { return s.Target }

// builds is the main table. A column that would be empty, or say the same as the title, is left out.
func builds(subjects []*compare.Subject) section {
	programs, targets := distinct(subjects, programOf), distinct(subjects, targetOf)
	table := NewTable("program", "target", "build", "instructions", "cycles", "speed-up", "code bytes", "native ms", "vs baseline", "result", "best")
	for _, group := range compare.Groups(subjects) {
		first := firstReference(group)
		for _, s := range group {
			for _, r := range s.Results {
				counts, native := []string{"-", "-", "-"}, ""
				if r.Failure == "" {
					counts = []string{Grouped(r.Instructions), Grouped(r.Cycles), fmt.Sprintf("%.2fx", float64(first.Cycles)/float64(r.Cycles))}
				}
				if r.NativeSeconds > 0 {
					native = fmt.Sprintf("%.2f", 1000*r.NativeSeconds)
				}
				table.Add(slices.Concat([]string{only(len(programs) > 1, s.Program), only(len(targets) > 1, s.Target), r.Name()}, counts,
					[]string{Grouped(r.CodeBytes), native, sinceBaseline(r), Verdict(r, s), best(r)})...)
			}
		}
	}
	title := programs[0]
	if len(programs) > 1 {
		title = fmt.Sprint(len(programs), " programs")
	}
	return section{title: title + " on " + strings.Join(targets, ", "), table: table.AlignRight(3, 8).dropEmpty()}
}

func only(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}

// firstReference returns the build that a group's speed-ups refer to, or nil if none ran.
func firstReference(group []*compare.Subject) *compare.Result {
	for _, s := range group {
		if r := s.Reference(); r != nil {
			return r
		}
	}
	return nil
}

func best(r compare.Result) string {
	if r.Fastest && r.Smallest {
		return "fastest, smallest"
	}
	return only(r.Fastest, "fastest") + only(r.Smallest, "smallest")
}

func sinceBaseline(r compare.Result) string {
	if r.BaselineCycles == 0 || r.Failure != "" {
		return ""
	}
	return only(r.TooSlow, "too slow: ") + percent(int64(r.Cycles)-int64(r.BaselineCycles), r.BaselineCycles)
}

// Verdict says how one of a subject's builds behaved.
func Verdict(r compare.Result, s *compare.Subject) string {
	switch reference := s.Reference(); {
	case r.Failure != "":
		return r.Failure
	case r.Agrees:
		return "agrees"
	case r.Status != reference.Status:
		return fmt.Sprintf("differs: status %d, but %d with %s", r.Status, reference.Status, reference.Name())
	default:
		return "differs: not the output of " + reference.Name()
	}
}
