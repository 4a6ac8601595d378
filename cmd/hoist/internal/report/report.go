// Package report presents the results of a comparison as text, Markdown or JSON.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

// JSON writes the results for other programs to read.
func JSON(w io.Writer, subjects []*compare.Subject) error {
	report := struct {
		Version       int                     `json:"version"`
		CycleModel    string                  `json:"cycle_model"`
		Results       []compare.Result        `json:"results"`
		Ablations     []compare.Ablation      `json:"ablations,omitempty"`
		States        []compare.State         `json:"states,omitempty"`
		Disagreements []*compare.Disagreement `json:"disagreements,omitempty"`
	}{Version: compare.JSONVersion, CycleModel: cycleModel(subjects)}
	for _, s := range subjects {
		report.Results = append(report.Results, s.Results...)
		report.Ablations = append(report.Ablations, s.Ablations...)
		report.States = append(report.States, s.States...)
		if s.Disagreement != nil {
			report.Disagreements = append(report.Disagreements, s.Disagreement)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}

// A section has any of a title, a table and some lines under it.
type section struct {
	title string
	table *Table
	notes []string
}

func sections(subjects []*compare.Subject) []section {
	list := append([]section{builds(subjects)}, means(subjects)...)
	for _, s := range subjects {
		details := slices.Concat(disagreement(s), functions(s), changes(s), states(s), ablations(s))
		if len(subjects) > 1 && details != nil {
			list = append(list, section{title: s.Program + " on " + s.Target})
		}
		list = append(list, details...)
	}
	return append(list, section{notes: []string{"Instructions are counted exactly. Cycles are a model: " + cycleModel(subjects) + "."}})
}

// Text writes the results for a terminal.
func Text(w io.Writer, subjects []*compare.Subject) error {
	var paragraphs []string
	for _, s := range sections(subjects) {
		if s.title != "" {
			paragraphs = append(paragraphs, Printable(s.title)+"\n")
		}
		text := ""
		if s.table != nil {
			text = s.table.String()
		}
		for _, note := range s.notes {
			text += Printable(note) + "\n"
		}
		if text != "" {
			paragraphs = append(paragraphs, text)
		}
	}
	_, err := io.WriteString(w, strings.Join(paragraphs, "\n"))
	return err
}

// Markdown writes the results for a pull request.
func Markdown(w io.Writer, subjects []*compare.Subject) error {
	var paragraphs []string
	for _, s := range sections(subjects) {
		if s.title != "" {
			paragraphs = append(paragraphs, "### "+markdownText(s.title)+"\n")
		}
		if s.table != nil {
			paragraphs = append(paragraphs, s.table.markdown())
		}
		for _, note := range s.notes {
			paragraphs = append(paragraphs, markdownText(strings.TrimSpace(note))+"\n")
		}
	}
	_, err := io.WriteString(w, strings.Join(paragraphs, "\n"))
	return err
}

func cycleModel(subjects []*compare.Subject) string {
	return strings.Join(distinct(subjects, func(s *compare.Subject) string { return s.Machine.Model() }), "; ")
}

// distinct returns each of the subjects' keys once, in order.
func distinct(subjects []*compare.Subject, key func(*compare.Subject) string) (keys []string) {
	for _, s := range subjects {
		if !slices.Contains(keys, key(s)) {
			keys = append(keys, key(s))
		}
	}
	return keys
}

// Grouped writes a number with commas between its thousands.
func Grouped(n uint64) string {
	digits := strconv.FormatUint(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// signed is like Grouped, and writes plus before a positive number.
func signed(n int64, plus string) string {
	switch {
	case n < 0:
		return "-" + Grouped(uint64(-n))
	case n > 0:
		return plus + Grouped(uint64(n))
	}
	return "0"
}

func percent(part int64, whole uint64) string {
	return fmt.Sprintf("%+.1f%%", 100*float64(part)/float64(whole))
}
