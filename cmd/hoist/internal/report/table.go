package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Table is text in columns. Unlike text/tabwriter, it aligns each column in its own way.
type Table struct {
	rows  [][]string // the first has the heads
	right []bool
}

// NewTable returns a table with the given heads, aligned to the left.
func NewTable(heads ...string) *Table {
	return &Table{rows: [][]string{heads}, right: make([]bool, len(heads))}
}

// AlignRight makes the columns from first to last suit numbers.
func (t *Table) AlignRight(first, last int) *Table {
	for i := first; i <= last; i++ {
		t.right[i] = true
	}
	return t
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.rows = append(t.rows, cells) }

// dropEmpty removes the columns that have nothing but a head.
func (t *Table) dropEmpty() *Table {
	for i := len(t.right) - 1; i >= 0; i-- {
		if !slices.ContainsFunc(t.rows[1:], func(row []string) bool { return row[i] != "" }) {
			t.right = slices.Delete(t.right, i, i+1)
			for n := range t.rows {
				t.rows[n] = slices.Delete(t.rows[n], i, i+1)
			}
		}
	}
	return t
}

func (t *Table) String() string {
	widths := make([]int, len(t.right))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range t.rows {
		var line strings.Builder
		for i, cell := range row {
			format := "%-*s  "
			if t.right[i] {
				format = "%*s  "
			}
			fmt.Fprintf(&line, format, widths[i], Printable(cell))
		}
		fmt.Fprintln(&text, strings.TrimRight(line.String(), " "))
	}
	return text.String()
}

func (t *Table) markdown() string {
	var text strings.Builder
	for n, row := range t.rows {
		for _, cell := range row {
			fmt.Fprintf(&text, "| %s ", markdownText(cell))
		}
		text.WriteString("|\n")
		if n > 0 {
			continue
		}
		for _, right := range t.right {
			text.WriteString(map[bool]string{false: "|---", true: "|--:"}[right])
		}
		text.WriteString("|\n")
	}
	return text.String()
}

// Printable replaces the characters of the user's text that would steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// markdownText keeps text from being taken for markup, HTML, a link or a mention.
func markdownText(text string) string {
	var out strings.Builder
	text = Printable(text)
	for i, r := range text {
		if strings.ContainsRune("\\`*_[]<>|&~#$@!", r) || strings.HasPrefix(text[i:], "://") {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}
