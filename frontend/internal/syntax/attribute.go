package syntax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

type attributeGroup struct {
	GNU      []*attribute `parser:"  '__attribute__' '(' '(' @@? (',' @@?)* ')' ')'"`
	Standard []*attribute `parser:"| '[[' @@? (',' @@?)* ']' ']'"`
}

type attribute struct {
	Pos    lexer.Position
	Name   string              `parser:"@(Ident | Qualifier | Specifier)"`
	Scoped string              `parser:"(':' ':' @(Ident | Qualifier))?"` // packed, in gnu::packed
	Args   []attributeArgument `parser:"('(' (')' | @@ (',' @@)* ')'))?"`
}

type attributeList []*ast.Attribute

func (l attributeList) list() []*ast.Attribute { return l }

// attributes reads any number of attribute groups.
func (p *parser) attributes() attributeList {
	var list attributeList
	for p.peek().Type == attributeStart {
		group := parse[attributeGroup](p)
		for _, g := range append(group.GNU, group.Standard...) {
			a := &ast.Attribute{At: p.at(g.Pos), Name: attributeName(cmp.Or(g.Scoped, g.Name))}
			for _, arg := range g.Args {
				a.Args = append(a.Args, arg)
			}
			list = append(list, a)
		}
	}
	return list
}

// statementAttributes reads the attributes of a statement or a label, of which none has any effect.
func (p *parser) statementAttributes() {
	for _, a := range p.attributes() {
		if !slices.Contains([]string{"fallthrough", "unused", "hot", "cold"}, a.Name) {
			p.diags.Warnf(warn.Attributes, a.Pos(), "attribute '%s' is ignored on a statement", a.Name)
		}
	}
}

// attributeName returns GNU's plain name for an attribute.
func attributeName(spelling string) string {
	switch name := strings.TrimSuffix(strings.TrimPrefix(spelling, "__"), "__"); name {
	case "maybe_unused":
		return "unused"
	case "nodiscard":
		return "warn_unused_result"
	case "_Noreturn":
		return "noreturn"
	default:
		return name
	}
}

// attributeArgument reads an expression, or a bare word even if it names a type.
func (p *parser) attributeArgument() ast.Expr {
	if after := kindOf(p.peekAt(1)); p.sees(token.Ident) && (after == token.Comma || after == token.RParen) {
		return p.ident(p.next())
	}
	return p.assignment()
}

// afterAttributes returns a lexer at the first token that belongs to no attribute, from n tokens ahead.
func (p *parser) afterAttributes(n int) lexer.PeekingLexer {
	ahead := *p.lex
	for range n {
		ahead.Next()
	}
	for ahead.Peek().Type == attributeStart {
		depth := 0
		if ahead.Next().Value == "[[" {
			depth = 2
		}
		for more := true; more; more = depth > 0 && !ahead.Peek().EOF() {
			switch kindOf(ahead.Next()) {
			case token.LParen, token.LBracket:
				depth++
			case token.RParen, token.RBracket:
				depth--
			}
		}
	}
	return ahead
}
