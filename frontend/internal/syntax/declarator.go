package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

type declarator struct {
	Pointers []*pointer  `parser:"@@*"`
	Name     lexer.Token `parser:"( @Ident"`
	Inner    nested      `parser:"| @@ )?"`
	Suffixes []suffix    `parser:"@@*"`
}

type pointer struct {
	Pos        lexer.Position
	Attrs      attributes   `parser:"'*' @@"`
	Qualifiers []string     `parser:"( @Qualifier"`
	MoreAttrs  []attributes `parser:"  @@ )*"`
}

type arraySuffix struct {
	Pos   lexer.Position
	Words []string   `parser:"'[' @(Qualifier | 'static')*"`
	Star  bool       `parser:"( ']' | (?= '*' ']') @'*' ']'"`
	Len   assignment `parser:"| @@ ']' )"`
}

type parameters struct {
	Params   []parameter `parser:"'(' ( ')' | @@ (',' ((?! '...') @@)?)*"`
	Variadic bool        `parser:"            @'...'? ')' )"`
}

// parameterNames are those of an old-style definition.
type parameterNames struct {
	Names []*name `parser:"'(' @@ (',' @@)* ')'"`
}

type name struct {
	Token lexer.Token `parser:"@Ident"`
}

func (p *parser) idents(names []*name) []*ast.Ident {
	var list []*ast.Ident
	for _, n := range names {
		list = append(list, p.ident(&n.Token))
	}
	return list
}

// declarator reads a declarator, without the attributes after it.
func (p *parser) declarator(nameRequired bool) *ast.Declarator {
	d := &ast.Declarator{At: p.at(p.peek().Pos), Attrs: p.attributes()}
	switch {
	case p.sees(token.Ident) && !startsSuffix(p.peekAt(1)) && p.peekAt(1).Value != "[[":
		d.At, d.Name = p.at(p.peek().Pos), p.next().Value
	case p.sees(token.Ident), p.sees(token.Mul), p.seesSuffix():
		outer := p.nameRequired
		p.nameRequired = nameRequired
		p.descend()
		parse[declarator](p).build(p, d)
		p.ascend()
		p.nameRequired = outer
	}
	if nameRequired && d.Name == "" {
		p.expected(p.peek(), "identifier or '('")
	}
	return d
}

func (g *declarator) build(p *parser, d *ast.Declarator) {
	if inner, ok := g.Inner.(*ast.Declarator); ok {
		d.At, d.Name, d.Derived, d.Inner = inner.At, inner.Name, inner.Derived, inner.Inner
		addInner(d, inner.Attrs)
	} else if g.Name.Value != "" {
		d.At, d.Name = p.at(g.Name.Pos), g.Name.Value
	}
	for _, s := range g.Suffixes {
		if a, ok := s.(attributedSuffix); ok {
			s, d.Attrs = a.Derivation, append(d.Attrs, a.attrs...)
		}
		d.Derived = append(d.Derived, s)
	}
	for _, star := range slices.Backward(g.Pointers) {
		addInner(d, star.Attrs.list())
		for _, attrs := range star.MoreAttrs {
			addInner(d, attrs.list())
		}
		d.Derived = append(d.Derived, &ast.Pointer{At: p.at(star.Pos), Quals: qualifierSet(star.Qualifiers...)})
	}
	if len(d.Derived) > maxNesting {
		p.giveUp("the type is nested more than %d deep", maxNesting)
	}
}

// addInner adds attributes that stand just outside all that d derives so far.
func addInner(d *ast.Declarator, list []*ast.Attribute) {
	for _, attr := range list {
		d.Inner = append(d.Inner, ast.InnerAttribute{Attribute: attr, Depth: len(d.Derived)})
	}
}

// seesNestedDeclarator tells the parentheses of int (*) from those of int (int).
func (p *parser) seesNestedDeclarator() bool {
	if !p.sees(token.LParen) {
		return false
	}
	ahead := p.afterAttributes(1)
	first := ahead.Peek()
	return p.nameRequired || !p.startsSpecifiers(first) && kindOf(first) != token.RParen
}

func (p *parser) nestedDeclarator() *ast.Declarator {
	p.next()
	d := p.declarator(p.nameRequired)
	d.Attrs = append(d.Attrs, p.attributes()...)
	p.expect(token.RParen)
	return d
}

func startsSuffix(t *lexer.Token) bool {
	return kindOf(t) == token.LParen || kindOf(t) == token.LBracket
}

func (p *parser) seesSuffix() bool {
	if p.peek().Value == "[[" {
		ahead := p.afterAttributes(0)
		return startsSuffix(ahead.Peek())
	}
	return startsSuffix(p.peek())
}

// An attributedSuffix comes after C23's attributes, as in f [[noreturn]] (void).
type attributedSuffix struct {
	ast.Derivation
	attrs []*ast.Attribute
}

func (p *parser) suffix() ast.Derivation {
	if p.peek().Type == attributeStart {
		return attributedSuffix{attrs: p.attributes(), Derivation: p.plainSuffix()}
	}
	return p.plainSuffix()
}

func (p *parser) plainSuffix() ast.Derivation {
	at := p.at(p.peek().Pos)
	if p.sees(token.LBracket) {
		g := parse[arraySuffix](p)
		return &ast.Array{At: at, Len: g.Len, Quals: qualifierSet(g.Words...), Static: slices.Contains(g.Words, "static"), Star: g.Star}
	}
	if first, second := p.peekAt(1), kindOf(p.peekAt(2)); kindOf(first) == token.Ident && !p.names.isTypedef(first.Value) &&
		(second == token.Comma || second == token.RParen) {
		return &ast.Function{At: at, Names: p.idents(parse[parameterNames](p).Names)}
	}
	defer p.names.close(p.names.open())
	g := parse[parameters](p)
	f := &ast.Function{At: at, Variadic: g.Variadic}
	for _, param := range g.Params {
		f.Params = append(f.Params, param.(*ast.Param))
	}
	return f
}

func (p *parser) parameter() *ast.Param {
	specs := p.requiredSpecifiers("a parameter declaration")
	d := p.declarator(false)
	d.Attrs = append(d.Attrs, p.attributes()...)
	p.names.declare(d.Name, false)
	if !p.sees(token.Comma) && !p.sees(token.RParen) {
		p.expected(p.peek(), "',' or ')'")
	}
	return &ast.Param{At: specs.At, Specs: specs, Declarator: d}
}
