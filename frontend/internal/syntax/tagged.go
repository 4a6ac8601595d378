package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

type record struct {
	Pos     lexer.Position
	Keyword string      `parser:"@('struct' | 'union')"`
	Before  attributes  `parser:"@@"`
	Tag     string      `parser:"@Ident?"`
	Members memberList  `parser:"( '{' @@"`
	End     lexer.Token `parser:"  @'}'"`
	After   attributes  `parser:"  @@ )?"`
}

func (g *record) build(p *parser) *ast.Record {
	r := &ast.Record{At: p.at(g.Pos), Union: g.Keyword == "union", Tag: g.Tag, Defined: g.Members != nil, Attrs: g.Before.list()}
	p.names.tags[r.Tag] = g.Keyword
	if r.Defined {
		r.Members = g.Members.decls()
		r.Attrs = append(r.Attrs, g.After.list()...)
		r.Pack = p.packing.at(g.End.Pos.Offset)
	} else if r.Tag == "" {
		p.expected(p.peek(), "a tag or '{'")
	}
	return r
}

type declList []ast.Decl

func (l declList) decls() []ast.Decl { return l }

func (p *parser) members() declList {
	var list declList
	for !p.sees(token.RBrace) && !p.atEnd() {
		if !p.accept(token.Semicolon) {
			p.recovering(func() { list = append(list, p.member()) })
		}
	}
	return list
}

// A member is what follows the specifiers in a struct or union. As in gcc, the last may lack its semicolon.
type member struct {
	Declarators []*memberDeclarator `parser:"';' | @@ (',' @@)*"`
}

type memberDeclarator struct {
	Declarator memberName `parser:"@@"`
	Width      constant   `parser:"(':' @@)?"`
	Attrs      attributes `parser:"@@"`
}

func (p *parser) member() ast.Decl {
	if p.peek().Value == "_Static_assert" {
		return p.staticAssert()
	}
	specs := p.requiredSpecifiers("a member or '}'")
	decl := &ast.Declaration{At: specs.At, Specs: specs}
	for _, g := range parse[member](p).Declarators {
		d := g.Declarator.(*ast.Declarator)
		d.Attrs = append(d.Attrs, g.Attrs.list()...)
		decl.Declarators = append(decl.Declarators, &ast.InitDeclarator{Declarator: d, Width: g.Width})
	}
	if decl.Declarators != nil && !p.sees(token.RBrace) {
		p.expect(token.Semicolon)
	}
	return decl
}

// memberName reads a member's declarator, which a bit-field may lack.
func (p *parser) memberName() *ast.Declarator {
	if p.sees(token.Colon) {
		return &ast.Declarator{At: p.at(p.peek().Pos)}
	}
	return p.declarator(true)
}

type enum struct {
	Pos         lexer.Position
	Before      attributes    `parser:"'enum' @@"`
	Tag         string        `parser:"@Ident?"`
	Enumerators []*enumerator `parser:"( '{' @@ (',' ((?! '}') @@)?)* '}'"`
	After       attributes    `parser:"  @@ )?"`
}

type enumerator struct {
	Name  enumeratorName `parser:"@@"`
	Attrs attributes     `parser:"@@"` // only advice
	Value constant       `parser:"('=' @@)?"`
}

func (p *parser) enumeratorName() *ast.Ident {
	name := p.expect(token.Ident)
	if !p.names.isTypedef(name.Value) || !p.sees(token.Assign) {
		p.names.declare(name.Value, false) // otherwise the value may still use the typedef, until build
	}
	return p.ident(name)
}

func (g *enum) build(p *parser) *ast.Enum {
	e := &ast.Enum{At: p.at(g.Pos), Tag: g.Tag, Defined: g.Enumerators != nil, Attrs: g.Before.list()}
	p.names.tags[e.Tag] = "enum"
	if !e.Defined && p.sees(token.Colon) && p.startsSpecifiers(p.peekAt(1)) {
		p.giveUp("an enum with a fixed underlying type is not supported; use the attribute 'packed' or 'mode'")
	}
	if e.Defined {
		e.Attrs = append(e.Attrs, g.After.list()...)
	} else if e.Tag == "" {
		p.expected(p.peek(), "a tag or '{'")
	}
	for _, item := range g.Enumerators {
		name := item.Name.(*ast.Ident)
		p.names.declare(name.Name, false)
		e.Enumerators = append(e.Enumerators, &ast.Enumerator{At: name.At, Name: name.Name, Value: item.Value})
	}
	return e
}
