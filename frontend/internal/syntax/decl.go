package syntax

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// A declaration is what follows the specifiers in a declaration or a function definition.
type declaration struct {
	Declarators []*initDeclarator `parser:"';' | @@ (',' @@)*"`
	Definition  functionBody      `parser:"      (';' | @@)"`
}

type initDeclarator struct {
	Declarator declared      `parser:"@@"`
	AsmLabel   stringLiteral `parser:"( 'asm' '(' @@ ')'"`
	Attrs      attributes    `parser:"  @@ )?"`
	Init       initializer   `parser:"('=' @@)?"`
}

type staticAssert struct {
	Cond    constant      `parser:"'_Static_assert' '(' @@"`
	Message stringLiteral `parser:"(',' @@)? ')' ';'"`
}

// declaring is what the hooks inside a declaration need to know of it.
type declaring struct {
	specs       *ast.Specifiers
	declarators int
	last        *ast.Declarator
}

// externalDeclaration returns nil for a lone semicolon.
func (p *parser) externalDeclaration() ast.Decl {
	switch t := p.peek(); {
	case p.accept(token.Semicolon):
		return nil
	case t.Value == "asm":
		return parse[asm](p).build(p)
	case t.Value == "_Static_assert":
		return p.staticAssert()
	case p.sees(token.RBrace):
		p.garbled = true
		p.fail(t, "'}' has no matching '{'")
	}
	return p.declaration()
}

// seesDeclaration tells a declaration in a block from a statement.
func (p *parser) seesDeclaration() bool {
	ahead := p.afterAttributes(0)
	first := ahead.Next()
	if kindOf(first) != token.Ident {
		return p.startsSpecifiers(first) || p.peek().Value == "_Static_assert"
	}
	second := ahead.Peek()
	if p.names.isTypedef(first.Value) {
		return kindOf(second) != token.Colon
	}
	return (continuesDeclaration(second) || kindOf(second) == token.Mul && !p.names.wasDeclared(first.Value)) &&
		p.tokens[second.Pos.Offset].Flags&token.LineStart == 0
}

func (p *parser) localDeclaration() ast.Stmt {
	if p.peek().Value == "_Static_assert" {
		return p.staticAssert()
	}
	decl := p.declaration()
	if def, ok := decl.(*ast.FuncDef); ok {
		p.errorf(def.Declarator.Pos(), "a function cannot be defined inside another; is a '}' missing before it?")
		p.gaveUp = true
		return &ast.Empty{At: def.At}
	}
	return decl.(*ast.Declaration)
}

func (p *parser) staticAssert() *ast.StaticAssert {
	at := p.at(p.peek().Pos)
	g := parse[staticAssert](p)
	return &ast.StaticAssert{At: at, Cond: g.Cond, Message: optionalString(g.Message)}
}

// declaration returns an *ast.Declaration or an *ast.FuncDef.
func (p *parser) declaration() ast.Decl {
	specs := p.specifiers()
	outer := p.declaring
	p.declaring = &declaring{specs: specs}
	g := parse[declaration](p)
	p.declaring = outer

	decl := &ast.Declaration{At: specs.At, Specs: specs}
	for _, item := range g.Declarators {
		d := item.Declarator.(*ast.Declarator)
		if item.Attrs != nil {
			d.Attrs = append(d.Attrs, item.Attrs.list()...)
		}
		decl.Declarators = append(decl.Declarators, &ast.InitDeclarator{Declarator: d, AsmLabel: optionalString(item.AsmLabel), Init: item.Init})
	}
	def, ok := g.Definition.(*ast.FuncDef)
	if !ok {
		return decl
	}
	if d := decl.Declarators[0]; d.AsmLabel != nil || d.Init != nil {
		p.errorf(d.Pos(), "a function definition cannot have an asm label or an initializer")
	}
	return def
}

// declared reads a declarator and brings its name into scope, in time for its initializer.
func (p *parser) declared() *ast.Declarator {
	d := p.declarator(true)
	d.Attrs = append(d.Attrs, p.attributes()...)
	p.names.declare(d.Name, p.declaring.specs.Storage == ast.Typedef)
	p.declaring.declarators++
	p.declaring.last = d
	return d
}

// function returns the parameters of the function that is being declared alone, or nil.
func (d *declaring) function() *ast.Function {
	if d.declarators != 1 || len(d.last.Derived) == 0 {
		return nil
	}
	f, _ := d.last.Derived[0].(*ast.Function)
	return f
}

func (p *parser) seesFunctionBody() bool {
	f := p.declaring.function()
	return f != nil && (p.sees(token.LBrace) || f.Names != nil && p.startsSpecifiers(p.peek()))
}

func (p *parser) functionBody() *ast.FuncDef {
	p.descend()
	defer p.ascend()
	defer p.names.close(p.names.open())
	for _, param := range p.declaring.function().Params {
		p.names.declare(param.Declarator.Name, false)
		if e, ok := param.Specs.Type.(*ast.Enum); ok {
			for _, constant := range e.Enumerators {
				p.names.declare(constant.Name, false)
			}
		}
	}
	for _, name := range p.declaring.function().Names {
		p.names.declare(name.Name, false)
	}
	def := &ast.FuncDef{At: p.declaring.specs.At, Specs: p.declaring.specs, Declarator: p.declaring.last}
	for p.startsSpecifiers(p.peek()) {
		first := p.peek()
		param, ok := p.declaration().(*ast.Declaration)
		if !ok {
			p.fail(first, "expected ';' after the declaration of '%s'", def.Declarator.Name)
		}
		def.OldParams = append(def.OldParams, param)
	}
	def.Body = p.block()
	return def
}
