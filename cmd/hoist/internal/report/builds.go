package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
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

// A mean sums up one setting over all the programs.
type mean struct {
	target, build string
	group         string // the first target with the same processor
	speed, size   float64
	programs      int
}

// means gives the geometric means of the settings with which every program agrees.
func means(subjects []*compare.Subject) []section {
	programs := len(distinct(subjects, programOf))
	var list []*mean
	for _, group := range compare.Groups(subjects) {
		first := firstReference(group)
		for _, s := range group {
			for _, r := range s.Results {
				i := slices.IndexFunc(list, func(m *mean) bool { return m.target == s.Target && m.build == r.Name() })
				if i < 0 {
					i, list = len(list), append(list, &mean{target: s.Target, build: r.Name(), group: group[0].Target})
				}
				if r.Agrees && first.CodeBytes > 0 {
					list[i].speed += math.Log(float64(first.Cycles) / float64(r.Cycles))
					list[i].size += math.Log(float64(r.CodeBytes) / float64(first.CodeBytes))
					list[i].programs++
				}
			}
		}
	}
	list = slices.DeleteFunc(list, func(m *mean) bool { return m.programs < programs })
	if programs < 2 || len(list) <= len(compare.Groups(subjects))/programs {
		return nil
	}
	table := NewTable("target", "build", "speed-up", "code size", "best").AlignRight(2, 3)
	ratio := func(sum float64) string { return fmt.Sprintf("%.2fx", math.Exp(sum/float64(programs))) }
	for _, m := range list {
		marks := compare.Result{
			Fastest:  !slices.ContainsFunc(list, func(o *mean) bool { return o.group == m.group && o.speed > m.speed }),
			Smallest: !slices.ContainsFunc(list, func(o *mean) bool { return o.group == m.group && o.size < m.size }),
		}
		table.Add(m.target, m.build, ratio(m.speed), ratio(m.size), best(marks))
	}
	return []section{{title: "Geometric means over the programs", table: table}}
}

func disagreement(s *compare.Subject) []section {
	if s.Disagreement == nil {
		return nil
	}
	return []section{{notes: Diagnosis(s.Disagreement)}}
}

// Diagnosis puts a disagreement into lines of words.
func Diagnosis(d *compare.Disagreement) []string {
	lines := []string{fmt.Sprintf("%s does not behave like %s.", d.Name(), d.Reference)}
	if o := d.Output; o != nil {
		width := 1 + max(len(d.Name()), len(d.Reference))
		quote := func(build, text string) string {
			if text == "" {
				return fmt.Sprintf("  %-*s nothing more", width, build+":")
			}
			return fmt.Sprintf("  %-*s %s", width, build+":", strconv.Quote(text))
		}
		lines[0] += fmt.Sprintf(" The output first differs in line %d:", o.Line)
		lines = append(lines, quote(d.Reference, o.Expected), quote(d.Name(), o.Got))
	}
	const examples = "such as signed overflow, an index out of bounds, or a variable read before it is set."
	switch c := d.Culprit; {
	case d.Varies:
		return append(lines, "Two runs of "+d.Reference+" differ too, so the program depends on something like the clock.")
	case c != nil:
		return append(lines,
			fmt.Sprintf("Bisection finds the pass %s, on %s: -O%s changes the behaviour from --bisect-limit=%d of %s.", c.Pass, c.Function, c.Level, c.Step, c.File),
			"Either that pass has a bug, or the program has undefined behaviour, "+examples,
			fmt.Sprintf("Try -fno-%s, then -fwrapv, -fno-strict-aliasing and -fbounds-check.", c.Pass))
	}
	return append(lines, "No optional pass of hoist makes the difference.",
		"Either a compiler has a bug, or the program has undefined behaviour, "+examples)
}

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
