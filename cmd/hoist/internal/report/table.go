package report

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A Table is text in columns. Unlike text/tabwriter, it aligns each column in its own way.
type Table struct {
	rows   [][]string
	widths []int
	right  []bool
}

// NewTable returns a table with the given heads, aligned to the left.
func NewTable(heads ...string) *Table {
	t := &Table{widths: make([]int, len(heads)), right: make([]bool, len(heads))}
	t.Add(heads...)
	return t
}

// AlignRight makes a column suit numbers.
func (t *Table) AlignRight(column int) { t.right[column] = true }

// Add appends a row.
func (t *Table) Add(cells ...string) {
	t.rows = append(t.rows, cells)
	for i, cell := range cells {
		t.widths[i] = max(t.widths[i], utf8.RuneCountInString(cell))
	}
}

func (t *Table) String() string {
	var text strings.Builder
	for _, row := range t.rows {
		var line strings.Builder
		for i, cell := range row {
			format := "%-*s  "
			if t.right[i] {
				format = "%*s  "
			}
			fmt.Fprintf(&line, format, t.widths[i], cell)
		}
		fmt.Fprintln(&text, strings.TrimRight(line.String(), " "))
	}
	return text.String()
}
