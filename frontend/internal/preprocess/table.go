package preprocess

import (
	"math"

	"github.com/hoistcc/hoist/frontend/internal/literal"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// shortestTable is the least number of integers that are packed. Messages about them cannot say which is meant.
const shortestTable = 256

// A tableFinder follows the output, to know when an item of an initializer list comes next.
type tableFinder struct {
	previous token.Kind
	braces   int // open since "= {"
	others   int // brackets of other kinds that are open within those
}

// see notes a token, and reports whether an item may follow it.
func (f *tableFinder) see(kind token.Kind) bool {
	switch {
	case f.braces == 0:
		if kind == token.LBrace && f.previous == token.Assign {
			f.braces, f.others = 1, 0
		}
	case kind == token.LBrace:
		f.braces++
	case kind == token.RBrace:
		f.braces--
	case kind == token.LParen, kind == token.LBracket:
		f.others++
	case kind == token.RParen, kind == token.RBracket:
		f.others--
	}
	f.previous = kind
	return f.braces > 0 && f.others == 0 && (kind == token.LBrace || kind == token.Comma)
}

// table reads a long run of integers and commas from the file as one token, if one comes next.
func (p *preprocessor) table() (token.Token, bool) {
	in := p.in
	if p.context() != nil || in.offset < in.shortRunEnd {
		return token.Token{}, false
	}
	var text []byte
	count, end := 0, in.scanner
	for ahead := end; ; count++ {
		n, ok := ahead.tableEntry()
		if !ok {
			break
		}
		text, end = token.AppendEntry(text, n), ahead
	}
	if count < shortestTable {
		in.shortRunEnd = end.offset
		return token.Token{}, false
	}
	first := in.next()
	if in.scanner = end; len(in.conditions) == 0 {
		in.outerItems += count
	}
	return token.Token{Kind: token.Table, Text: string(text), Pos: first.Pos, Flags: first.Flags}, true
}

// tableEntry reads an integer and a comma. It takes only the forms whose type cannot affect their value.
func (s *scanner) tableEntry() (int64, bool) {
	t, sign, limit := s.next(), int64(1), uint64(math.MaxUint32)
	if t.Kind == token.Sub {
		t, sign, limit = s.next(), -1, math.MaxInt32
	}
	if t.Kind != token.Number {
		return 0, false
	}
	n, err := literal.ParseInteger(t.Text)
	isPlain := err == nil && n.Value <= limit && (sign > 0 || !n.Unsigned)
	return sign * int64(n.Value), isPlain && s.next().Kind == token.Comma
}
