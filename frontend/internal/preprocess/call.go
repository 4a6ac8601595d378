package preprocess

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// placemarker is the kind of the token that stands for an empty argument until pasting is done.
const placemarker = token.EOF

// A call is one use of a macro that has parameters or pastes tokens.
type call struct {
	*preprocessor
	macro   *macro
	pos     source.Pos
	use     source.Expansion
	args    []argument
	omitted bool // there are no variable arguments, not even an empty one
}

type argument struct {
	raw, expansion []token.Token
	isExpanded     bool
}

// readArguments reads from the opening parenthesis to the closing one.
func (c *call) readArguments() bool {
	m := c.macro
	c.next()
	c.args = make([]argument, 0, len(m.params))
	var tokens []token.Token
	var t token.Token
	for depth, start := 1, 0; depth > 0; {
		t = c.next()
		switch t.Kind {
		case token.EOF:
			c.errorf(c.pos, "unterminated argument list of macro '%s'", m.name)
			return false
		case token.LParen:
			depth++
		case token.RParen:
			depth--
		}
		takesRest := m.variadic && len(c.args) == len(m.params)-1
		if depth == 0 || depth == 1 && t.Kind == token.Comma && !takesRest {
			c.args = append(c.args, argument{raw: tokens[start:]})
			start = len(tokens)
			continue
		}
		if len(c.contexts) > 0 {
			c.macroFor(&t) // its macro may no longer be active when the argument is expanded
		}
		t.Flags &^= token.LineStart
		tokens = push(tokens, t)
	}
	return c.spend(c.pos, len(tokens)) && c.checkArgumentCount(t.Pos)
}

func (c *call) checkArgumentCount(end source.Pos) bool {
	m := c.macro
	if len(c.args) == 1 && len(c.args[0].raw) == 0 && (len(m.params) == 0 || m.variadic && len(m.params) == 1) {
		c.args = nil
	}
	if m.variadic && len(c.args) == len(m.params)-1 {
		c.args, c.omitted = append(c.args, argument{}), true
	}
	if len(c.args) == len(m.params) {
		return true
	}
	amount, wanted := "many", len(m.params)
	if len(c.args) < wanted {
		amount = "few"
	}
	if m.variadic {
		wanted--
	}
	c.errorf(end, "too %s arguments to macro '%s': expected %d, have %d", amount, m.name, wanted, len(c.args))
	c.diags.Notef(m.pos, "macro '%s' is defined here", m.name)
	return false
}

func (c *call) expandedArgument(i int) []token.Token {
	arg := &c.args[i]
	if !arg.isExpanded {
		arg.expansion, arg.isExpanded = c.expandAll(arg.raw), true
	}
	return arg.expansion
}

// replacement returns the macro's body with the arguments put in, ready to be rescanned.
func (c *call) replacement() []token.Token {
	tokens := withoutPlacemarkers(c.substitute(c.macro.body))
	if len(tokens) > 0 {
		tokens[0].Flags &^= spacing
	}
	return tokens
}

func withoutPlacemarkers(tokens []token.Token) []token.Token {
	kept := tokens[:0]
	var owed token.Flags
	for _, t := range tokens {
		if t.Kind == placemarker {
			owed |= t.Flags & spacing
			continue
		}
		t.Flags |= owed
		kept, owed = append(kept, t), 0
	}
	return kept
}

func (c *call) substitute(body []token.Token) []token.Token {
	size := len(body)
	for _, arg := range c.args {
		size += 2 * len(arg.raw)
	}
	out := make([]token.Token, 0, min(size, 1024))
	for len(body) > 0 && !c.stopped {
		pasted := false
		for body[0].Kind == token.HashHash {
			body, pasted = body[1:], true
		}
		first, start := body[0], len(out)
		if pasted && out[start-1].Kind == token.Comma && c.isVariableArguments(first) {
			// GNU's ", ## __VA_ARGS__" pastes nothing, and drops the comma if nothing follows it.
			out, body = append(out, c.args[len(c.args)-1].raw...), body[1:]
			if c.omitted {
				out[start-1] = token.Token{Kind: placemarker}
			}
			c.spend(c.pos, len(out)-start)
			continue
		}
		if out, body = c.appendOperand(out, body, pasted); len(out) == start {
			out = append(out, token.Token{Kind: placemarker})
		}
		c.spend(c.pos, len(out)-start)
		out[start].Flags &^= spacing
		if !pasted {
			out[start].Flags |= first.Flags & spacing
		} else if c.paste(&out[start-1], out[start]) {
			out = slices.Delete(out, start, start+1)
		}
	}
	return out
}

func (c *call) isVariableArguments(t token.Token) bool {
	i, ok := c.macro.param(t)
	return ok && c.macro.variadic && i == len(c.args)-1
}

// appendOperand appends what the first element of body stands for, and returns the rest of body.
func (c *call) appendOperand(out, body []token.Token, pasted bool) (_, rest []token.Token) {
	t, rest := body[0], body[1:]
	if i, ok := c.macro.param(t); ok {
		if pasted || len(rest) > 0 && rest[0].Kind == token.HashHash {
			return append(out, c.args[i].raw...), rest
		}
		return append(out, c.expandedArgument(i)...), rest
	}
	switch {
	case c.macro.stringizes(body):
		var operand []token.Token
		operand, rest = c.appendOperand(nil, rest, true)
		t = c.stringize(withoutPlacemarkers(operand))
	case c.macro.isOption(t):
		inner, _ := parenthesized(rest)
		if len(c.expandedArgument(len(c.args)-1)) > 0 {
			out = append(out, c.substitute(inner)...)
		}
		return out, rest[len(inner)+len("()"):]
	}
	t.Pos = c.use.Pos(body[0].Pos)
	return append(out, t), rest
}

// paste joins right to left, and reports whether that made one token.
func (c *call) paste(left *token.Token, right token.Token) bool {
	switch {
	case right.Kind == placemarker:
		return true
	case left.Kind == placemarker:
		right.Flags |= left.Flags & spacing
		*left = right
		return true
	}
	line := left.Text + right.Text + "\n"
	c.spend(c.pos, len(line))
	kind, n := measure(line, c.config.Assembly)
	if n != len(line)-1 || kind == token.Other {
		if !c.config.Assembly {
			c.errorf(c.pos, "pasting '%s' and '%s' does not give a valid token", left.Text, right.Text)
		}
		return false
	}
	*left = token.Token{Text: line[:n], Pos: c.pos, Kind: kind, Flags: left.Flags & spacing}
	return true
}

func (c *call) stringize(tokens []token.Token) token.Token {
	text := []byte{'"'}
	for i, t := range tokens {
		if !c.spend(c.pos, len(t.Text)) {
			break
		}
		if i > 0 && t.Flags&token.Spaced != 0 {
			text = append(text, ' ')
		}
		if t.Kind == token.String || t.Kind == token.Char {
			t.Text = escaper.Replace(t.Text)
		}
		text = append(text, t.Text...)
	}
	line := string(append(text, '"', '\n'))
	if kind, n := quoted(line, 0); kind != token.String || n != len(line)-1 {
		c.errorf(c.pos, "'#' in macro '%s' does not give a valid string literal", c.macro.name)
		return stringToken("")
	}
	return token.Token{Kind: token.String, Text: line[:len(line)-1]}
}

var (
	escaper   = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
)

func stringToken(value string) token.Token {
	return token.Token{Kind: token.String, Text: `"` + escaper.Replace(value) + `"`}
}

// destringize undoes the quoting of a string literal, as _Pragma does.
func destringize(literal string) string {
	return unescaper.Replace(literal[strings.IndexByte(literal, '"')+1 : len(literal)-1])
}

// spell returns the text of tokens, with one space wherever they had any.
func spell(tokens []token.Token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && t.Flags&token.Spaced != 0 {
			text.WriteByte(' ')
		}
		text.WriteString(t.Text)
	}
	return text.String()
}
