package source

import (
	"fmt"
	"io"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// MaxErrors is the number of errors after which no more are recorded.
const MaxErrors = 20

// excerptWidth is how many bytes of a long line are shown on each side of the caret.
const excerptWidth = 120

// maxTrace is how many #include directives are shown for a diagnostic, beside the outermost.
const maxTrace = 5

// An Error is the list of mistakes found in a translation unit.
type Error struct {
	// Pos is the place of the first mistake.
	Pos ir.Pos

	rendered string
}

// Error returns every diagnostic with its source line and caret, without a final newline.
func (e *Error) Error() string { return e.rendered }

// Diagnostics collects the errors of a translation unit, and prints its warnings.
type Diagnostics struct {
	// Files holds the text that positions refer to.
	Files *Set

	warnings io.Writer
	errors   strings.Builder
	count    int
	first    Pos
	notes    io.Writer // where the last diagnostic went
}

// NewDiagnostics returns a collector with an empty file set. Warnings are
// written as they arise; a nil writer discards them.
func NewDiagnostics(warnings io.Writer) *Diagnostics {
	if warnings == nil {
		warnings = io.Discard
	}
	return &Diagnostics{Files: &Set{}, warnings: warnings, notes: io.Discard}
}

// Errorf records an error.
func (d *Diagnostics) Errorf(pos Pos, format string, args ...any) {
	d.notes = io.Discard
	if d.Full() {
		return
	}
	if d.count == 0 {
		d.first = pos
	}
	d.count++
	d.notes = &d.errors
	d.render(pos, "error", fmt.Sprintf(format, args...))
}

// Warnf prints a warning, unless pos lies in a system header.
func (d *Diagnostics) Warnf(pos Pos, format string, args ...any) {
	d.notes = d.warnings
	if d.Files.IsSystem(pos) {
		d.notes = io.Discard
	}
	d.render(pos, "warning", fmt.Sprintf(format, args...))
}

// Notef adds a note to the last error or warning.
func (d *Diagnostics) Notef(pos Pos, format string, args ...any) {
	d.render(pos, "note", fmt.Sprintf(format, args...))
}

// Failed reports whether there has been an error.
func (d *Diagnostics) Failed() bool { return d.count > 0 }

// Full reports whether there have been so many errors that work should stop.
func (d *Diagnostics) Full() bool { return d.count >= MaxErrors }

// Err returns the errors as an *Error, or nil if there were none.
func (d *Diagnostics) Err() error {
	if !d.Failed() {
		return nil
	}
	text := d.errors.String()
	if d.Full() {
		text += "error: too many errors; stopping here"
	}
	return &Error{Pos: d.Files.Position(d.first), rendered: strings.TrimSuffix(text, "\n")}
}

func (d *Diagnostics) render(pos Pos, severity, text string) {
	message := fmt.Sprintf("%s: %s\n", severity, text)
	if f := d.Files.File(pos); f != nil {
		line, col := f.physical(pos)
		message = fmt.Sprintf("%v: %s%s", d.Files.Position(pos), message, excerpt(f.lineText(line), col-1))
		if severity != "note" {
			message += d.includeTrace(f)
		}
	}
	_, _ = io.WriteString(d.notes, message) // a warning that cannot be shown must not fail the build
}

// includeTrace returns notes on the directives that led to f, innermost first.
func (d *Diagnostics) includeTrace(f *File) string {
	var trace strings.Builder
	for n := 0; f.IncludedAt != 0; n++ {
		from := f.IncludedAt
		if f = d.Files.File(from); n < maxTrace || f.IncludedAt == 0 {
			fmt.Fprintf(&trace, "%v: note: in the file included here\n", d.Files.Position(from))
		}
	}
	return trace.String()
}

// excerpt returns the line, and under it a caret at the given byte.
func excerpt(line string, at int) string {
	at = min(at, len(line))
	before, after := line[:at], line[at:]
	if len(before) > excerptWidth {
		before = "..." + before[len(before)-excerptWidth:]
	}
	if len(after) > excerptWidth {
		after = after[:excerptWidth] + "..."
	}
	indent := strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, before)
	return strings.Map(printable, before+after) + "\n" + indent + "^\n"
}

// printable keeps control characters in the source away from the terminal.
func printable(r rune) rune {
	if r < ' ' && r != '\t' {
		return '?'
	}
	return r
}
