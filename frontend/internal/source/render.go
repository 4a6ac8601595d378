package source

import (
	"fmt"
	"strings"
)

// excerptWidth is how many bytes of a long line are shown on each side of the caret.
const excerptWidth = 120

// maxTrace is how many macros or #include directives are shown for a diagnostic, beside the outermost.
const maxTrace = 5

// A severity is the word that starts a message, with its colour.
type severity struct{ word, colour string }

var (
	errorSeverity   = severity{"error", "1;31"}
	warningSeverity = severity{"warning", "1;35"}
	noteSeverity    = severity{"note", "1;36"}
)

const bold, caretColour = "1", "1;32"

// render returns a message with its source line, and the macros and includes that led there.
func (d *Diagnostics) render(pos Pos, s severity, text string) string {
	out := d.withExcerpt(d.Files.inFile(pos), s, text)
	if s == noteSeverity {
		return out
	}
	path := d.Files.path(pos)
	files := 0
	for files < len(path) && !path[files].InMacro() {
		files++
	}
	for i, at := range path[files:] {
		if i == 0 || files+i >= len(path)-maxTrace {
			out += d.withExcerpt(d.Files.written(at), noteSeverity, "expanded from macro '"+d.Files.expansion(at).macro+"'")
		}
	}
	for i := files - 2; i >= 0; i-- {
		if i == 0 || i >= files-1-maxTrace {
			out += d.headline(path[i], noteSeverity, "in the file included here")
		}
	}
	return out
}

func (d *Diagnostics) headline(pos Pos, s severity, text string) string {
	place := ""
	if pos != 0 {
		place = d.paint(bold, strings.Map(printable, fmt.Sprint(d.Files.Position(pos)))+":") + " "
	}
	return place + d.paint(s.colour, s.word+":") + " " + strings.Map(printable, text) + "\n"
}

func (d *Diagnostics) withExcerpt(pos Pos, s severity, text string) string {
	out := d.headline(pos, s, text)
	if f := d.Files.File(pos); f != nil {
		line, col := f.physical(pos)
		shown, indent := excerpt(f.lineText(line), col-1)
		out += shown + "\n" + indent + d.paint(caretColour, "^") + "\n"
	}
	return out
}

func (d *Diagnostics) paint(style, text string) string {
	if !d.Color {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

// excerpt returns the line, and the blanks that put a caret under the given byte.
func excerpt(line string, at int) (shown, indent string) {
	at = min(at, len(line))
	before, after := line[:at], line[at:]
	if len(before) > excerptWidth {
		before = "..." + before[len(before)-excerptWidth:]
	}
	if len(after) > excerptWidth {
		after = after[:excerptWidth] + "..."
	}
	indent = strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, before)
	return strings.Map(printable, before+after), indent
}

// printable keeps control characters in the source away from the terminal.
func printable(r rune) rune {
	if r < ' ' && r != '\t' {
		return '?'
	}
	return r
}
