package syntax

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// The grammar's token types are those of token.Kind, and these.
const (
	keyword lexer.TokenType = 128 + iota // one that belongs to no class below
	storageClass
	qualifier
	basicType
	specifier      // any other keyword that can start a declaration
	attributeStart // __attribute__ or [[
	constantRun    // plain numbers in an initializer list, each with its comma
	extension      // __extension__, which the grammar never sees
	unsupported
)

// kindOf returns the kind of t. For a keyword it matches no kind that has a name.
func kindOf(t *lexer.Token) token.Kind {
	if t.Type >= keyword || t.EOF() {
		return token.EOF
	}
	return token.Kind(t.Type)
}

// symbols names the token types that productions use.
type symbols struct{}

// Symbols implements lexer.Definition.
func (symbols) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Ident": lexer.TokenType(token.Ident),
		"Keyword": keyword, "Qualifier": qualifier, "Specifier": specifier,
	}
}

// Lex implements lexer.Definition.
func (symbols) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.New("C must be preprocessed before it is parsed")
}

type reservedWord struct {
	class lexer.TokenType
	text  string // the spelling that the grammar uses
}

// reservedWords holds every spelling of every keyword.
var reservedWords = func() map[string]reservedWord {
	words := map[string]reservedWord{}
	add := func(class lexer.TokenType, keywords string) {
		for spellings := range strings.FieldsSeq(keywords) {
			usual, _, _ := strings.Cut(spellings, "=")
			for text := range strings.SplitSeq(spellings, "=") {
				words[text] = reservedWord{class, usual}
			}
		}
	}
	add(keyword, `break case continue default do else for goto if return sizeof switch while
		_Alignof __alignof__=__alignof _Generic _Static_assert asm=__asm=__asm__
		__builtin_va_arg __builtin_offsetof __builtin_types_compatible_p`)
	add(storageClass, "typedef extern static auto register")
	add(qualifier, "const=__const=__const__ volatile=__volatile=__volatile__ restrict=__restrict=__restrict__")
	add(basicType, "void _Bool char short int long float double signed=__signed=__signed__ unsigned __builtin_va_list")
	add(specifier, `struct union enum typeof=__typeof=__typeof__ _Alignas
		inline=__inline=__inline__ _Noreturn _Thread_local=__thread`)
	add(attributeStart, "__attribute__=__attribute")
	add(extension, "__extension__")
	add(unsupported, "_Atomic _Complex __complex__ _Imaginary __real__ __imag__ __int128 __auto_type __label__")
	return words
}()

// A classifier turns the preprocessor's tokens into the grammar's.
type classifier struct {
	*parser
	index    int
	previous token.Kind
	// brackets says of each open bracket whether it is certainly the brace of an initializer list.
	brackets []bool
}

// Next implements lexer.Lexer.
func (c *classifier) Next() (lexer.Token, error) {
	for !c.diags.Full() && !c.gaveUp && c.tokens[c.index].Kind != token.EOF {
		if t, ok := c.classify(); ok {
			c.previous = c.tokens[c.index-1].Kind
			return t, nil
		}
	}
	return lexer.EOFToken(lexer.Position{Offset: len(c.tokens) - 1}), nil
}

// classify consumes a token or more, and reports whether the grammar is to see the result.
func (c *classifier) classify() (lexer.Token, bool) {
	t := c.tokens[c.index]
	out := lexer.Token{Type: lexer.TokenType(t.Kind), Value: t.Text, Pos: lexer.Position{Offset: c.index}}
	if c.startsItem() {
		if n := constantRunLength(c.tokens[c.index:]); n > 0 {
			c.index += n
			out.Type = constantRun
			return out, true
		}
	}
	c.index++
	switch t.Kind {
	case token.Ident:
		if word, ok := reservedWords[t.Text]; ok {
			out.Type, out.Value = word.class, word.text
		}
		if out.Type == unsupported {
			c.diags.Errorf(t.Pos, "'%s' is not supported", t.Text)
		}
		return out, out.Type != extension
	case token.Pragma:
		c.pragma(t, c.index)
		return out, false
	case token.Other, token.Hash, token.HashHash:
		c.diags.Errorf(t.Pos, "%s", describeStray(t.Text))
		return out, false
	case token.LParen, token.LBracket, token.LBrace:
		out.Value = t.Kind.String()
		c.open(t)
		if t.Kind == token.LBracket && c.tokens[c.index].Kind == token.LBracket {
			c.open(t)
			c.index++
			out.Type, out.Value = attributeStart, "[["
		}
	case token.RParen, token.RBracket, token.RBrace:
		out.Value = t.Kind.String()
		c.brackets = c.brackets[:max(len(c.brackets)-1, 0)]
	}
	return out, true
}

func (c *classifier) open(t token.Token) {
	c.brackets = append(c.brackets, t.Kind == token.LBrace && (c.previous == token.Assign || c.startsItem()))
	if len(c.brackets) > maxNesting {
		c.diags.Errorf(t.Pos, "brackets are nested more than %d deep", maxNesting)
		c.gaveUp = true
	}
}

// startsItem reports whether an item of an initializer list comes next.
func (c *classifier) startsItem() bool {
	return (c.previous == token.Comma || c.previous == token.LBrace) && len(c.brackets) > 0 && c.brackets[len(c.brackets)-1]
}

// constantRunLength counts the leading tokens that are numbers, each with
// perhaps a minus before it and with a comma after it. Embedded assets have millions.
func constantRunLength(tokens []token.Token) int {
	for n := 0; ; {
		number := n
		if tokens[number].Kind == token.Sub {
			number++
		}
		if tokens[number].Kind != token.Number || tokens[number+1].Kind != token.Comma {
			return n
		}
		n = number + 2
	}
}

// describeStray says what is wrong with text that is no token of C.
func describeStray(text string) string {
	if i := strings.IndexAny(text, `"'`); i >= 0 {
		return "missing terminating " + text[i:i+1] + " character"
	}
	switch r, _ := utf8.DecodeRuneInString(text); r {
	case '“', '”', '„':
		return "curly quote " + text + ` in the program; use a plain "`
	case '‘', '’':
		return "curly quote " + text + " in the program; use a plain '"
	case '–', '—', '−':
		return "dash " + text + " in the program; use a plain -"
	case '\u00a0', '\u202f':
		return "non-breaking space in the program; use a plain space"
	case '\u200b', '\ufeff':
		return "zero-width space in the program; delete it"
	}
	return "stray " + quoteStray(text) + " in the program"
}

func quoteStray(text string) string {
	if ' ' < text[0] && text[0] <= '~' {
		return "'" + text + "'"
	}
	return "'" + strings.Trim(strconv.QuoteToASCII(text), `"`) + "'"
}
