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
	return (&printer{files: files, assembly: assembly}).print(w, tokens)
}

// PrintPlain is like Print, but writes no linemarkers.
func PrintPlain(w io.Writer, tokens []token.Token, files *source.Set, assembly bool) error {
	return (&printer{files: files, assembly: assembly, plain: true}).print(w, tokens)
}

func (p *printer) print(w io.Writer, tokens []token.Token) error {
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

// systemFlag follows the name of a system header in a linemarker.
const systemFlag = "3"

// PrintHeaders writes a linemarker for each header, since one that only defines
// macros would get none from Print. ccache learns from them what to watch.
func PrintHeaders(w io.Writer, main string, headers []string) error {
	if len(headers) == 0 {
		return nil
	}
	var text []byte
	listed := map[string]bool{}
	for _, path := range append([]string{main}, headers...) {
		if !listed[path] {
			listed[path], text = true, fmt.Appendf(text, "# 1 %s\n", stringToken(path).Text)
		}
	}
	_, err := w.Write(text)
	return err
}

type printer struct {
	files    *source.Set
	assembly bool
	plain    bool
	at       ir.Pos // the source line that the current output line stands for
	previous token.Token
}

// separator returns what must come between the previous token and t.
func (p *printer) separator(t token.Token) string {
	// A # that a macro produced would become a directive at the start of a line.
	startsLine := t.Flags&token.LineStart != 0 && (t.Kind != token.Hash || p.assembly)
	switch {
	case startsLine, p.at.File == nil, p.previous.Kind == token.Pragma:
		return p.moveTo(p.files.Position(t.Pos), p.files.IsSystem(t.Pos))
	case t.Flags&token.Spaced != 0, p.wouldJoin(t):
		return " "
	}
	return ""
}

func (p *printer) moveTo(pos ir.Pos, system bool) string {
	from := p.at
	p.at = pos
	indent := strings.Repeat(" ", min(int(pos.Col)-1, 80))
	if gap := int(pos.Line - from.Line); pos.File == from.File && gap > 0 && gap <= maxBlankLines {
		return strings.Repeat("\n", gap) + indent
	}
	marker := fmt.Sprintf("# %d %s%s\n%s", pos.Line, stringToken(pos.File.Name).Text, choose(system, " "+systemFlag, ""), indent)
	if p.plain {
		marker = indent
	}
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
