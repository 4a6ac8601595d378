package ir

import (
	"fmt"
	"strconv"
	"strings"
)

// A word is a token of the text form. Each line ends with an empty one.
type word struct {
	text      string
	line, col int
}

// A syntaxError unwinds the parser, and is what Parse returns.
type syntaxError struct{ error }

type scanner struct {
	name  string
	words []word
	at    int
}

const punctuation, blanks = ",()[]{}", " \t\r"

// scan cuts text into words. Quoted parts of a word may hold anything.
func (s *scanner) scan(text string) {
	for n, line := range strings.Split(text, "\n") {
		before := len(s.words)
		for i := 0; i < len(line) && line[i] != ';'; {
			if strings.IndexByte(blanks, line[i]) >= 0 {
				i++
				continue
			}
			w := word{line: n + 1, col: i + 1}
			w.text = s.cut(w, line[i:])
			s.words = append(s.words, w)
			i += len(w.text)
		}
		if len(s.words) > before {
			s.words = append(s.words, word{line: n + 1, col: len(line) + 1})
		}
	}
}

func (s *scanner) cut(at word, rest string) string {
	end := 0
	for end < len(rest) && strings.IndexByte(punctuation+blanks+";", rest[end]) < 0 {
		if rest[end] != '"' {
			end++
			continue
		}
		quoted, err := strconv.QuotedPrefix(rest[end:])
		if err != nil {
			s.fail(at, "malformed string")
		}
		end += len(quoted)
	}
	return rest[:max(end, 1)]
}

func (s *scanner) fail(at word, format string, args ...any) {
	panic(syntaxError{fmt.Errorf("%s:%d:%d: error: %s", s.name, max(at.line, 1), max(at.col, 1), fmt.Sprintf(format, args...))})
}

func (s *scanner) expected(at word, what string) {
	if at.text == "" {
		s.fail(at, "expected %s before the end of the line", what)
	}
	s.fail(at, "expected %s, not '%s'", what, at.text)
}

func (s *scanner) done() bool { return s.at >= len(s.words) }

func (s *scanner) peek() word { return s.words[min(s.at, len(s.words)-1)] }

func (s *scanner) next() word {
	w := s.peek()
	s.at++
	return w
}

func (s *scanner) accept(text string) bool {
	if s.peek().text != text {
		return false
	}
	s.at++
	return true
}

func (s *scanner) expect(text string) {
	if !s.accept(text) {
		s.expected(s.peek(), "'"+text+"'")
	}
}

func (s *scanner) endLine() {
	if !s.accept("") {
		s.fail(s.peek(), "unexpected '%s'", s.peek().text)
	}
}

func (s *scanner) integer(at word, text string) int64 {
	n, err := strconv.ParseInt(text, 0, 64)
	if err != nil {
		s.expected(at, "an integer")
	}
	return n
}

func (s *scanner) unquote(at word, text string) string {
	plain, err := strconv.Unquote(text)
	if err != nil {
		s.expected(at, "a string")
	}
	return plain
}

// named returns the constant, from first to last, that is written as text.
func named[E interface {
	~uint8
	fmt.Stringer
}](s *scanner, at word, text, what string, first, last E) E {
	for e := first; e <= last; e++ {
		if e.String() == text {
			return e
		}
	}
	s.expected(at, what)
	return 0
}

// scanFields reads words for as long as they are among the fields.
func scanFields[T any](s *scanner, fields []field[T], x *T) {
	for found := true; found; {
		w := s.peek()
		name, value, hasValue := strings.Cut(w.text, "=")
		found = false
		for _, f := range fields {
			if f.name == name && f.flag != hasValue {
				if f.set(x, value) != nil {
					s.fail(w, "invalid %s '%s'", name, value)
				}
				found = true
				s.at++
			}
		}
	}
}
