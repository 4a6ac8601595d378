package report

import (
	"fmt"
	"strconv"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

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
