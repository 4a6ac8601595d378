package preprocess

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A scanner splits text into preprocessing tokens. The text ends in a newline,
// so the byte after any other byte can be read without a check.
type scanner struct {
	text     string
	base     source.Pos // of the first byte
	offset   int
	flags    token.Flags // for the next token
	assembly bool
	// openComment is the start of a comment that ran to the end of the text.
	openComment source.Pos
}

// scanText returns the tokens of one line of text, all placed at pos.
func (p *preprocessor) scanText(text string, pos source.Pos) []token.Token {
	s := scanner{text: text + "\n", assembly: p.config.Assembly}
	tokens := s.restOfLine()
	for i := range tokens {
		tokens[i].Pos = pos
	}
	return tokens
}

func (s *scanner) pos() source.Pos { return s.base + source.Pos(s.offset) }

// next returns the next token, on this line or a later one.
func (s *scanner) next() token.Token {
	for s.atLineEnd() {
		if s.offset >= len(s.text)-1 {
			return token.Token{Pos: s.pos()}
		}
		s.offset++
		s.flags = token.LineStart | token.Spaced
	}
	return s.token()
}

// nextOnLine returns the next token, or EOF at the end of the line.
func (s *scanner) nextOnLine() token.Token {
	if s.atLineEnd() {
		return token.Token{Pos: s.pos()}
	}
	return s.token()
}

func (s *scanner) restOfLine() []token.Token {
	var buffer [32]token.Token
	tokens := buffer[:0]
	for !s.atLineEnd() {
		tokens = append(tokens, s.token())
	}
	return append([]token.Token(nil), tokens...)
}

// skipLine moves to the end of the line, heeding only comments and quotes.
func (s *scanner) skipLine() {
	rest := s.text[s.offset:]
	if end := strings.IndexByte(rest, '\n'); !strings.Contains(rest[:end], "/*") {
		s.offset += end
		return
	}
	for !s.atLineEnd() {
		s.token()
	}
}

// atLineEnd skips blanks and comments, and reports whether a newline follows.
func (s *scanner) atLineEnd() bool {
	for {
		switch s.text[s.offset] {
		case ' ', '\t', '\f', '\v', 0:
			s.offset++
		case '/':
			if !s.skipComment() {
				return false
			}
		case '\n':
			return true
		default:
			return false
		}
		s.flags |= token.Spaced
	}
}

func (s *scanner) skipComment() bool {
	rest := s.text[s.offset:]
	switch rest[1] {
	case '/':
		s.offset += strings.IndexByte(rest, '\n')
	case '*':
		if end := strings.Index(rest[2:], "*/"); end >= 0 {
			s.offset += end + len("/**/")
		} else {
			s.openComment = s.pos()
			s.offset = len(s.text) - 1
		}
	default:
		return false
	}
	return true
}

// headerName reads "name" or <name>, in which no character is special.
func (s *scanner) headerName() (string, bool) {
	if s.atLineEnd() {
		return "", false
	}
	rest := s.text[s.offset:]
	closer := ">\n"
	if rest[0] == '"' {
		closer = "\"\n"
	} else if rest[0] != '<' {
		return "", false
	}
	end := 1 + strings.IndexAny(rest[1:], closer)
	if rest[end] == '\n' {
		return "", false
	}
	s.offset += end + 1
	return rest[:end+1], true
}

// token reads the token that starts at the current byte.
func (s *scanner) token() token.Token {
	rest := s.text[s.offset:]
	kind, n := measure(rest, s.assembly)
	t := token.Token{Text: rest[:n], Pos: s.pos(), Kind: kind, Flags: s.flags}
	if kind == token.Ident && strings.IndexByte(t.Text, '\\') >= 0 {
		t.Text, _ = strconv.Unquote(`"` + t.Text + `"`) // Go spells universal character names as C does
	}
	s.offset += n
	s.flags = 0
	return t
}

// measure returns the kind and length of the token at the start of text.
func measure(text string, assembly bool) (token.Kind, int) {
	c := text[0]
	switch {
	case isDigit(c) || c == '.' && isDigit(text[1]):
		return token.Number, numberLength(text, assembly)
	case c == '"' || c == '\'':
		return quoted(text, 0)
	}
	if n := wordLength(text, assembly); n > 0 {
		if (text[n] == '"' || text[n] == '\'') && isEncodingPrefix(text[:n]) {
			return quoted(text, n)
		}
		return token.Ident, n
	}
	return punctuator(text)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || isDigit(c) }

func isEncodingPrefix(word string) bool {
	return word == "L" || word == "u" || word == "U" || word == "u8"
}

// wordLength returns how many bytes at the start of text can be part of an identifier.
func wordLength(text string, assembly bool) int {
	n := 0
	for {
		switch c := text[n]; {
		case isWordByte(c), c == '$' && !assembly:
			n++
		case c >= utf8.RuneSelf, c == '\\' && text[n+1]|0x20 == 'u' && !assembly:
			r, _, rest, err := strconv.UnquoteChar(text[n:], 0)
			if err != nil || r < utf8.RuneSelf || !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Number) {
				return n
			}
			n = len(text) - len(rest)
		default:
			return n
		}
	}
}

func numberLength(text string, assembly bool) int {
	for n := 1; ; n++ {
		n += wordLength(text[n:], assembly)
		c, previous := text[n], text[n-1]|0x20
		exponentSign := (c == '+' || c == '-') && (previous == 'e' || previous == 'p')
		separator := c == '\'' && !assembly && isWordByte(text[n+1])
		if c != '.' && !exponentSign && !separator {
			return n
		}
	}
}

// quoted measures a literal whose opening quote is text[start].
// One that is not closed takes the rest of its line.
func quoted(text string, start int) (token.Kind, int) {
	quote := text[start]
	for n := start + 1; ; n++ {
		switch c := text[n]; {
		case c == '\n':
			return token.Other, n
		case c == '\\' && text[n+1] != '\n':
			n++
		case c == quote && quote == '"':
			return token.String, n + 1
		case c == quote:
			return token.Char, n + 1
		}
	}
}

type spelling struct {
	text string
	kind token.Kind
}

// punctuators lists, for each first byte, the spellings from longest to shortest.
var punctuators = func() (table [utf8.RuneSelf][]spelling) {
	all := []spelling{
		{"<:", token.LBracket}, {":>", token.RBracket}, {"<%", token.LBrace}, {"%>", token.RBrace},
		{"%:", token.Hash}, {"%:%:", token.HashHash},
	}
	for kind := token.LParen; kind <= token.OrOr; kind++ {
		all = append(all, spelling{kind.String(), kind})
	}
	for length := len("%:%:"); length > 0; length-- {
		for _, s := range all {
			if len(s.text) == length {
				table[s.text[0]] = append(table[s.text[0]], s)
			}
		}
	}
	return table
}()

func punctuator(text string) (token.Kind, int) {
	if text[0] < utf8.RuneSelf {
		for _, s := range punctuators[text[0]] {
			if strings.HasPrefix(text, s.text) {
				return s.kind, len(s.text)
			}
		}
	}
	_, size := utf8.DecodeRuneInString(text)
	return token.Other, size
}
