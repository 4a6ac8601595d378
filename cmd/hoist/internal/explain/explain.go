// Package explain prints the source of a program with what the passes did to it.
package explain

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/record"
	"github.com/hoistcc/hoist/cmd/hoist/internal/report"
)

const legend = `The margin counts each line's IR operations before and after the passes.
+ is a change, and - a chance that was missed.
`

// Text writes each file of r with its remarks, and then each function's counts.
// The setting, such as "at -O2 on arm7", follows each file's name.
func Text(w io.Writer, r *record.Record, setting string) error {
	l := listing{notes: map[record.Place][]record.Note{}}
	l.before, l.after = r.OperationsByLine()
	for _, n := range record.Notes(r.Remarks) {
		l.notes[n.Place] = append(l.notes[n.Place], n)
	}
	for _, file := range r.Files {
		if lines := l.shown(r, file); len(lines) > 0 {
			fmt.Fprintf(&l.text, "%s %s\n\n", report.Printable(file.Name), setting)
			l.file(file, lines)
		}
	}
	_, err := fmt.Fprintf(w, "%s%v\n%s", &l.text, countTable(r), legend)
	return err
}

type listing struct {
	text          strings.Builder
	notes         map[record.Place][]record.Note
	before, after map[record.Place]int
}

// shown returns all the lines of a file, unless r is about only some of its functions.
func (l *listing) shown(r *record.Record, file record.File) []int {
	lines := map[int]bool{}
	for place := range l.notes {
		if place.File == file.Name {
			lines[place.Line] = true
		}
	}
	for _, f := range r.Functions {
		for line, last := f.Line, f.LastLine(); f.File == file.Name && line <= last; line++ {
			lines[line] = true
		}
	}
	for i := range file.Lines {
		if !r.Narrowed {
			lines[i+1] = true
		}
	}
	return slices.Sorted(maps.Keys(lines))
}

func (l *listing) file(file record.File, lines []int) {
	const margin = "%5s %11s | %s"
	write := func(number, counts, text string) {
		fmt.Fprintln(&l.text, strings.TrimRight(fmt.Sprintf(margin, number, counts, report.Printable(text)), " "))
	}
	for i, line := range lines {
		if i > 0 && line > lines[i-1]+1 {
			write("...", "", "")
		}
		place, source, counts := record.Place{File: file.Name, Line: line}, "", ""
		if 0 < line && line <= len(file.Lines) {
			source = expandTabs(file.Lines[line-1])
		}
		if l.before[place]+l.after[place] > 0 {
			counts = fmt.Sprintf("%d -> %-3d", l.before[place], l.after[place])
		}
		write(fmt.Sprint(line), counts, source)
		indent := source[:len(source)-len(strings.TrimLeft(source, " "))] + "  "
		for _, n := range l.notes[place] {
			sign, times := "+", ""
			if n.Missed {
				sign = "-"
			}
			if n.Times > 1 {
				times = fmt.Sprintf(" (%d times)", n.Times)
			}
			write("", "", fmt.Sprintf("%s%s %s%s [%s]", indent, sign, n.Text, times, n.Pass))
			if n.Advice != "" {
				write("", "", indent+"  try: "+n.Advice)
			}
		}
	}
	l.text.WriteByte('\n')
}

func expandTabs(line string) string {
	const width = 8
	var out []rune
	for _, r := range line {
		if r != '\t' {
			out = append(out, r)
			continue
		}
		for out = append(out, ' '); len(out)%width != 0; {
			out = append(out, ' ')
		}
	}
	return string(out)
}

func countTable(r *record.Record) *report.Table {
	table := report.NewTable("function", "operations", "loads", "stores", "branches", "mul and div", "calls", "instructions", "frame bytes").AlignRight(1, 8)
	for _, f := range r.Functions {
		before, after := f.Count(&f.Steps[0]), f.Count(f.Optimized())
		row := []string{f.Name}
		for _, pair := range [][2]int{
			{before.Operations, after.Operations}, {before.Loads, after.Loads}, {before.Stores, after.Stores},
			{before.Branches, after.Branches}, {before.Products, after.Products}, {before.Calls, after.Calls},
		} {
			if f.Code == nil {
				row = append(row, fmt.Sprint(pair[0]))
			} else {
				row = append(row, fmt.Sprintf("%d -> %d", pair[0], pair[1]))
			}
		}
		if f.Code == nil {
			table.Add(append(row, "inlined or unused", "-")...)
		} else {
			table.Add(append(row, fmt.Sprint(f.Instructions()), fmt.Sprint(f.FrameBytes))...)
		}
	}
	return table
}
