package preprocess

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxBlankLines is the longest gap that is kept as it is rather than replaced by a linemarker.
const maxBlankLines = 8

// Print writes tokens as text that scans to the same tokens, with linemarkers
// that keep each on the line it came from.
func Print(w io.Writer, tokens []token.Token, files *source.Set, assembly bool) error {
	p := printer{files: files, assembly: assembly}
	out := bufio.NewWriter(w)
	for _, t := range tokens {
		if t.Kind == token.EOF {
			break
		}
		text := t.Text
		if t.Kind == token.Pragma {
			text = "#pragma " + text
		}
		_, _ = out.WriteString(p.separator(t)) // Flush returns the first error
		_, _ = out.WriteString(text)
		p.previous = t
	}
	if p.at.File != nil {
		_ = out.WriteByte('\n')
	}
	return out.Flush()
}

type printer struct {
	files    *source.Set
	assembly bool
	at       ir.Pos // the source line that the current output line stands for
	previous token.Token
}

// separator returns what must come between the previous token and t.
func (p *printer) separator(t token.Token) string {
	// A # that a macro produced would become a directive at the start of a line.
	startsLine := t.Flags&token.LineStart != 0 && (t.Kind != token.Hash || p.assembly)
	switch {
	case startsLine, p.at.File == nil, p.previous.Kind == token.Pragma:
		return p.moveTo(p.files.Position(t.Pos))
	case t.Flags&token.Spaced != 0, p.wouldJoin(t):
		return " "
	}
	return ""
}

func (p *printer) moveTo(pos ir.Pos) string {
	from := p.at
	p.at = pos
	indent := strings.Repeat(" ", min(int(pos.Col)-1, 80))
	if gap := int(pos.Line - from.Line); pos.File == from.File && gap > 0 && gap <= maxBlankLines {
		return strings.Repeat("\n", gap) + indent
	}
	marker := fmt.Sprintf("# %d %s\n%s", pos.Line, stringToken(pos.File.Name).Text, indent)
	if from.File == nil {
		return marker
	}
	return "\n" + marker
}

// wouldJoin reports whether t, written right after the previous token, would scan differently.
func (p *printer) wouldJoin(t token.Token) bool {
	left := p.previous.Text
	switch left + t.Text[:1] {
	case "//", "/*", "..", "%:%":
		return true
	}
	_, n := measure(left+t.Text+"\n", p.assembly)
	return n != len(left)
}
