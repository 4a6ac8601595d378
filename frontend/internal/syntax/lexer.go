package syntax

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A classifier turns the preprocessor's tokens into the grammar's. Those are
// large, so it makes them in batches that each hold whole external declarations.
type classifier struct {
	*parser
	index      int
	batchSize  int
	codeSize   int // the part of the batch that is in a function, outside initializer lists
	previous   lexer.Token
	brackets   []bracket // those that are open
	lastClosed bracket
	// maybeOldStyle is set once a semicolon could end a parameter's declaration rather than an external one.
	maybeOldStyle bool
	failed        bool // some token was refused, so parsing would only mislead
}

// A bracket records what is certain about an opening bracket from the tokens before it.
type bracket struct {
	closer       token.Kind
	afterName    bool
	initializer  bool
	functionBody bool
}

func (c *classifier) finished() bool { return c.gaveUp || c.tokens[c.index].Kind == token.EOF }

func (c *classifier) nextBatch() *lexer.PeekingLexer {
	c.batchSize, c.codeSize, c.maybeOldStyle = 0, 0, false
	batch, _ := lexer.Upgrade(c) // Next returns no errors
	return batch
}

// Next implements lexer.Lexer.
func (c *classifier) Next() (lexer.Token, error) {
	for !c.finished() && !c.endsBatch() {
		if t, ok := c.classify(); ok {
			c.record(&t)
			return t, nil
		}
	}
	return lexer.EOFToken(lexer.Position{Offset: c.index}), nil
}

func (c *classifier) record(t *lexer.Token) {
	if previous := kindOf(&c.previous); len(c.brackets) == 0 && (previous == token.RParen || previous == token.RBracket) {
		switch t.Type {
		case storageClass, qualifier, basicType, specifier, lexer.TokenType(token.Ident):
			c.maybeOldStyle = true
		}
	}
	c.previous = *t
	if n := len(c.brackets); n > 0 && c.brackets[0].functionBody && !c.brackets[n-1].initializer {
		c.codeSize++
	}
	switch c.batchSize++; {
	case c.codeSize > maxCode:
		c.refuse(c.tokens[t.Pos.Offset], "a function has more than %d tokens", maxCode)
		c.gaveUp = true
	case c.batchSize > maxBatch:
		c.refuse(c.tokens[t.Pos.Offset], "a declaration has more than %d tokens", maxBatch)
		c.gaveUp = true
	}
}

// endsBatch reports whether an external declaration has certainly just ended.
func (c *classifier) endsBatch() bool {
	if len(c.brackets) > 0 || c.batchSize == 0 {
		return false
	}
	if kindOf(&c.previous) == token.Semicolon {
		next := c.tokens[c.index].Text // these cannot declare an old-style parameter
		return !c.maybeOldStyle || next == "typedef" || next == "extern" || next == "static"
	}
	return kindOf(&c.previous) == token.RBrace && c.lastClosed.functionBody
}

func (c *classifier) refuse(t token.Token, format string, args ...any) {
	c.errorf(t.Pos, format, args...)
	c.failed = true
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
		if word, ok := reservedWords[t.Text]; ok && c.unit.Standard.Reserves(t.Text) {
			out.Type, out.Value = word.class, word.text
		}
		if out.Type == unsupported {
			c.refuse(t, "'%s' is not supported", t.Text)
		}
		return out, out.Type != extension
	case token.Pragma:
		c.pragma(t, c.index)
		return out, false
	case token.Other, token.Hash, token.HashHash:
		c.refuse(t, "%s", describeStray(t.Text))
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
		c.close(t.Kind)
	}
	return out, true
}

func (c *classifier) open(t token.Token) {
	previous := kindOf(&c.previous)
	b := bracket{closer: t.Kind + 1, afterName: previous == token.Ident}
	if t.Kind == token.LBrace {
		b.initializer = previous == token.Assign || c.startsItem()
		b.functionBody = previous == token.Semicolon || previous == token.RParen && c.lastClosed.afterName
	}
	if c.brackets = append(c.brackets, b); len(c.brackets) > maxNesting {
		c.refuse(t, "brackets are nested more than %d deep", maxNesting)
		c.gaveUp = true
	}
}

// close ends the innermost bracket. A brace also ends any others that were left open inside it.
func (c *classifier) close(closer token.Kind) {
	for n := len(c.brackets); n > 0 && (closer == token.RBrace || closer == c.brackets[n-1].closer); n-- {
		c.lastClosed, c.brackets = c.brackets[n-1], c.brackets[:n-1]
		if c.lastClosed.closer == closer {
			return
		}
	}
}

// startsItem reports whether an item of an initializer list comes next.
func (c *classifier) startsItem() bool {
	if len(c.brackets) == 0 || !c.brackets[len(c.brackets)-1].initializer {
		return false
	}
	previous := kindOf(&c.previous)
	return previous == token.Comma || previous == token.LBrace || previous == token.Table || c.previous.Type == constantRun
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
