package preprocess

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

const (
	vaArgs = "__VA_ARGS__"
	vaOpt  = "__VA_OPT__"
)

type macro struct {
	name     string
	pos      source.Pos
	function bool
	variadic bool           // the last parameter takes the remaining arguments
	params   map[string]int // the index of each
	body     []token.Token
	pastes   bool // the body has a ##
	// compute gives the value of a macro such as __LINE__, which has no body.
	compute func(name token.Token) token.Token
	active  bool // its expansion is being rescanned
}

// param returns the index of the parameter that t names.
func (m *macro) param(t token.Token) (int, bool) {
	if t.Kind != token.Ident {
		return 0, false
	}
	i, ok := m.params[t.Text]
	return i, ok
}

func (m *macro) isOption(t token.Token) bool { return m.variadic && t.Text == vaOpt }

// sameAs reports whether defining m after old changes nothing.
func (m *macro) sameAs(old *macro) bool {
	if m.function != old.function || m.variadic != old.variadic || len(m.params) != len(old.params) || old.compute != nil {
		return false
	}
	for name, i := range m.params {
		if j, ok := old.params[name]; !ok || i != j {
			return false
		}
	}
	return slices.EqualFunc(m.body, old.body, func(a, b token.Token) bool { return a.Text == b.Text && a.Flags == b.Flags })
}

// macroName reads the name that a directive is about.
func (p *preprocessor) macroName() (token.Token, bool) {
	name := p.in.nextOnLine()
	switch {
	case name.Kind == token.EOF:
		p.errorf(name.Pos, "macro name missing")
	case name.Kind != token.Ident:
		p.errorf(name.Pos, "a macro name must be an identifier")
	case name.Text == "defined":
		p.errorf(name.Pos, "'defined' cannot be used as a macro name")
	default:
		return name, true
	}
	return name, false
}

func (p *preprocessor) define() {
	name, ok := p.macroName()
	if !ok {
		return
	}
	m := &macro{name: name.Text, pos: name.Pos, function: p.in.text[p.in.offset] == '('}
	if m.function && !p.readParams(m) {
		return
	}
	if m.body = p.in.restOfLine(); len(m.body) > 0 {
		m.body[0].Flags = 0
	}
	if !p.checkBody(m, m.body) {
		return
	}
	if old := p.macros[m.name]; old != nil && !m.sameAs(old) {
		p.diags.Warnf(warn.MacroRedefined, m.pos, "'%s' macro redefined", m.name)
		if old.compute == nil {
			p.diags.Notef(old.pos, "previous definition is here")
		}
	}
	p.macros[m.name] = m
}

func (p *preprocessor) readParams(m *macro) bool {
	p.in.nextOnLine()
	m.params = map[string]int{}
	for {
		t := p.in.nextOnLine()
		switch {
		case t.Kind == token.RParen && len(m.params) == 0:
			return true
		case t.Kind == token.Ellipsis:
			t.Text, m.variadic = vaArgs, true
		case t.Kind != token.Ident:
			p.errorf(t.Pos, "expected a parameter name in the definition of macro '%s'", m.name)
			return false
		}
		if _, seen := m.params[t.Text]; seen {
			p.errorf(t.Pos, "duplicate macro parameter name '%s'", t.Text)
			return false
		}
		m.params[t.Text] = len(m.params)

		if t = p.in.nextOnLine(); t.Kind == token.Ellipsis && !m.variadic {
			t, m.variadic = p.in.nextOnLine(), true
		}
		if t.Kind == token.RParen {
			return true
		}
		if t.Kind != token.Comma || m.variadic {
			p.errorf(t.Pos, "expected ')' after the parameters of macro '%s'", m.name)
			return false
		}
	}
}

// checkBody makes sure that each #, ## and __VA_OPT__ has its operands.
func (p *preprocessor) checkBody(m *macro, body []token.Token) bool {
	for i, t := range body {
		switch {
		case t.Kind == token.HashHash:
			m.pastes = true
			if i == 0 || i == len(body)-1 {
				p.errorf(t.Pos, "'##' cannot appear at either end of a macro expansion")
				return false
			}
		case t.Kind == token.Hash && m.function && !p.config.Assembly && !m.stringizes(body[i:]):
			p.errorf(t.Pos, "'#' is not followed by a macro parameter")
			return false
		case m.isOption(t):
			inner, ok := parenthesized(body[i+1:])
			if !ok || slices.ContainsFunc(inner, m.isOption) {
				p.errorf(t.Pos, "%s must be followed by parentheses that hold no other %[1]s", vaOpt)
				return false
			}
			if !p.checkBody(m, inner) {
				return false
			}
		}
	}
	return true
}

// stringizes reports whether part of m's body starts with the # operator and its operand.
func (m *macro) stringizes(body []token.Token) bool {
	if body[0].Kind != token.Hash || len(body) < 2 {
		return false
	}
	_, isParam := m.param(body[1])
	return isParam || m.isOption(body[1])
}

// parenthesized returns what lies inside the parentheses that start tokens.
func parenthesized(tokens []token.Token) ([]token.Token, bool) {
	depth := 0
	for i, t := range tokens {
		switch {
		case t.Kind == token.LParen:
			depth++
		case depth == 0:
			return nil, false
		case t.Kind == token.RParen:
			if depth--; depth == 0 {
				return tokens[1:i], true
			}
		}
	}
	return nil, false
}
