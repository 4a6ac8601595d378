package preprocess

import (
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

const spacing = token.Spaced | token.LineStart

// A context is a list of tokens that are read before the rest of the file.
type context struct {
	tokens []token.Token
	// macro is the one they came from. If it is nil the list is read in
	// isolation, and its end looks like the end of the input.
	macro *macro
	// isBody means that the tokens are the macro's own, and get their positions from use.
	isBody bool
	use    source.Expansion
}

// context drops the expansions that are used up, which lets their macros expand
// again. It returns where the next token comes from, or nil for the file.
func (p *preprocessor) context() *context {
	for n := len(p.contexts); n > 0; n-- {
		c := &p.contexts[n-1]
		if len(c.tokens) > 0 || c.macro == nil {
			return c
		}
		p.popContext()
	}
	return nil
}

func (p *preprocessor) popContext() {
	last := len(p.contexts) - 1
	if m := p.contexts[last].macro; m != nil {
		m.active = false
	}
	p.contexts[last] = context{}
	p.contexts = p.contexts[:last]
}

// next returns the next token without expanding it.
func (p *preprocessor) next() token.Token {
	var t token.Token
	switch c := p.context(); {
	case p.stopped:
	case c == nil:
		t = p.fromFile()
	case len(c.tokens) > 0:
		t, c.tokens = c.tokens[0], c.tokens[1:]
		if c.isBody {
			t.Pos = c.use.Pos(t.Pos)
		}
	}
	t.Flags |= p.pending
	p.pending = 0
	return t
}

// parenFollows looks for the ( of a call, but not past a directive or the end of a file.
func (p *preprocessor) parenFollows() bool {
	if c := p.context(); c != nil {
		return len(c.tokens) > 0 && c.tokens[0].Kind == token.LParen
	}
	ahead := p.in.scanner
	return ahead.next().Kind == token.LParen
}

// expanded returns the next token that is not the use of a macro.
func (p *preprocessor) expanded() token.Token {
	for {
		t := p.next()
		m := p.macroFor(&t)
		if m == nil || m.function && !p.parenFollows() {
			return t
		}
		if m.compute != nil {
			value := m.compute(t)
			value.Pos, value.Flags = t.Pos, t.Flags
			return value
		}
		p.expand(m, t)
	}
}

// macroFor returns the macro that t may invoke. A name met inside its own
// expansion is painted, so that it stays unexpanded for good.
func (p *preprocessor) macroFor(t *token.Token) *macro {
	if t.Kind != token.Ident || t.Flags&token.Painted != 0 {
		return nil
	}
	m := p.macros[t.Text]
	if m != nil && m.active {
		t.Flags |= token.Painted
		return nil
	}
	return m
}

// expand replaces a use of m, whose name has been read, by its expansion.
func (p *preprocessor) expand(m *macro, name token.Token) {
	c := context{macro: m}
	if n := len(m.body); n > 0 {
		c.use = p.diags.Files.Expand(m.name, name.Pos, m.body[0].Pos, m.body[n-1].Pos)
	}
	if m.function || m.pastes {
		call := call{preprocessor: p, macro: m, pos: name.Pos, use: c.use}
		if m.function && !call.readArguments() {
			return
		}
		c.tokens = call.replacement()
	} else {
		c.tokens, c.isBody = m.body, true
		p.spend(name.Pos, len(m.body)+1)
	}
	m.active = true
	p.contexts = append(p.contexts, c)
	p.pending = name.Flags & spacing
}

// spend accounts for work done in expanding, and reports whether it may go on.
func (p *preprocessor) spend(pos source.Pos, work int) bool {
	p.useWork += work
	p.totalWork += work
	if p.useWork > maxUseWork || p.totalWork > maxTotalWork {
		p.stop(pos, "macro expansion is too large")
	}
	return !p.stopped
}

// isolated calls read with tokens as the only input.
func (p *preprocessor) isolated(tokens []token.Token, read func()) {
	depth, pending := len(p.contexts), p.pending
	p.contexts, p.pending = append(p.contexts, context{tokens: tokens}), 0
	read()
	for len(p.contexts) > depth {
		p.popContext()
	}
	p.pending = pending
}

// expandAll returns tokens with every macro among them expanded.
func (p *preprocessor) expandAll(tokens []token.Token) []token.Token {
	plain := 0
	for plain < len(tokens) && (tokens[plain].Kind != token.Ident || p.macros[tokens[plain].Text] == nil) {
		plain++
	}
	if plain == len(tokens) || !p.descend(tokens[plain].Pos) {
		return tokens
	}
	defer p.ascend()
	out := append(make([]token.Token, 0, len(tokens)+16), tokens[:plain]...)
	p.isolated(tokens[plain:], func() {
		for t := p.expanded(); t.Kind != token.EOF; t = p.expanded() {
			out = push(out, t)
		}
	})
	return out
}

// descend guards a recursive step. If it returns true, ascend must follow.
func (p *preprocessor) descend(pos source.Pos) bool {
	if p.nesting == maxNesting {
		p.stop(pos, "macro arguments or #if operators are nested more than %d deep", maxNesting)
		return false
	}
	p.nesting++
	return true
}

func (p *preprocessor) ascend() { p.nesting-- }
