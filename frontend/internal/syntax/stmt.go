package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

type ifClause struct {
	Cond expression `parser:"'if' '(' @@ ')'"`
	Then statement  `parser:"@@"`
}

type switchStmt struct {
	Value expression `parser:"'switch' '(' @@ ')'"`
	Body  statement  `parser:"@@"`
}

type whileStmt struct {
	Cond expression `parser:"'while' '(' @@ ')'"`
	Body statement  `parser:"@@"`
}

type doStmt struct {
	Body statement  `parser:"'do' @@"`
	Cond expression `parser:"'while' '(' @@ ')' ';'"`
}

type forStmt struct {
	Init forClause  `parser:"'for' '(' (';' | @@)"`
	Cond expression `parser:"(';' | @@ ';')"`
	Post expression `parser:"(')' | @@ ')')"`
	Body statement  `parser:"@@"`
}

type label struct {
	Pos   lexer.Position
	Value constant `parser:"( 'case' @@"`
	Last  constant `parser:"  ('...' @@)?"`
	Name  string   `parser:"| 'default' | @Ident ) ':'"`
}

type localLabels struct {
	Names []*name `parser:"'__label__' @@ (',' @@)* ';'"`
}

type jump struct {
	Value  expression  `parser:"  'return' (';' | @@ ';')"`
	Label  lexer.Token `parser:"| ( 'break' | 'continue' | 'goto' ( @Ident"`
	Target expression  `parser:"                                  | '*' @@ ) ) ';'"`
}

func (p *parser) block() *ast.Block {
	defer p.names.close(p.names.open())
	b := &ast.Block{At: p.at(p.expect(token.LBrace).Pos)}
	for !p.sees(token.RBrace) && !p.atEnd() {
		p.recovering(func() { b.Items = append(b.Items, p.blockItem()) })
	}
	b.End = p.pos(p.expect(token.RBrace).Pos)
	return b
}

func (p *parser) blockItem() ast.Stmt {
	if p.seesDeclaration() {
		return p.localDeclaration()
	}
	return p.statement()
}

// subStatement reads the body of a selection or a loop, which is a scope of its own.
func (p *parser) subStatement() ast.Stmt {
	defer p.names.close(p.names.open())
	return p.statement()
}

func (p *parser) statement() ast.Stmt {
	p.descend()
	defer p.ascend()
	p.statementAttributes()
	t := p.peek()
	at := p.at(t.Pos)
	switch {
	case p.sees(token.LBrace):
		return p.block()
	case p.accept(token.Semicolon):
		return &ast.Empty{At: at}
	case p.seesLabel():
		return p.labeled()
	case t.Type != keyword:
		return p.expressionStatement()
	}
	defer p.names.close(p.names.open())
	switch t.Value {
	case "if":
		return p.ifChain()
	case "switch":
		g := parse[switchStmt](p)
		return &ast.Switch{At: at, Value: g.Value, Body: g.Body}
	case "while":
		g := parse[whileStmt](p)
		return &ast.While{At: at, Cond: g.Cond, Body: g.Body}
	case "do":
		g := parse[doStmt](p)
		return &ast.DoWhile{At: at, Body: g.Body, Cond: g.Cond}
	case "for":
		g := parse[forStmt](p)
		return &ast.For{At: at, Init: g.Init, Cond: g.Cond, Post: g.Post, Body: g.Body}
	case "return", "break", "continue", "goto":
		return parse[jump](p).build(p, t.Value, at)
	case "asm":
		return parse[asm](p).build(p)
	case "__label__":
		return &ast.LocalLabels{At: at, Names: p.idents(parse[localLabels](p).Names)}
	case "else":
		p.fail(t, "'else' without a previous 'if'")
	}
	return p.expressionStatement()
}

func (g *jump) build(p *parser, keyword string, at ast.At) ast.Stmt {
	switch {
	case keyword == "return":
		return &ast.Return{At: at, X: g.Value}
	case keyword == "break":
		return &ast.Break{At: at}
	case keyword == "continue":
		return &ast.Continue{At: at}
	case g.Target != nil:
		return &ast.ComputedGoto{At: at, Target: g.Target}
	}
	return &ast.Goto{At: at, Label: g.Label.Value, LabelPos: p.pos(g.Label.Pos)}
}

func (p *parser) expressionStatement() ast.Stmt {
	first := p.peek()
	s := &ast.ExprStmt{At: p.at(first.Pos), X: p.expression()}
	if !p.sees(token.Semicolon) {
		p.refuseMisspelledKeyword(first)
	}
	p.expect(token.Semicolon)
	return s
}

// forClause reads the first clause of a for statement, with its semicolon.
func (p *parser) forClause() ast.Stmt {
	if p.seesDeclaration() {
		return p.localDeclaration()
	}
	return p.expressionStatement()
}

// ifChain reads an if statement. It loops over the else-ifs, which do not count as nesting.
func (p *parser) ifChain() ast.Stmt {
	var first ast.Stmt
	for n, hole := 1, &first; ; n++ {
		p.checkChain(n)
		at := p.at(p.peek().Pos)
		g := parse[ifClause](p)
		s := &ast.If{At: at, Cond: g.Cond, Then: g.Then}
		*hole, hole = s, &s.Else
		if p.peek().Value != "else" {
			return first
		}
		if p.next(); p.peek().Value != "if" {
			s.Else = p.subStatement()
			return first
		}
	}
}

func (p *parser) seesNameAndColon() bool {
	return p.sees(token.Ident) && kindOf(p.peekAt(1)) == token.Colon
}

func (p *parser) seesLabel() bool {
	return p.peek().Value == "case" || p.peek().Value == "default" || p.seesNameAndColon()
}

// labeled reads a run of labels and what follows them, which as in C23 may be a declaration or nothing.
func (p *parser) labeled() ast.Stmt {
	var first ast.Stmt
	hole := &first
	for n := 1; p.seesLabel(); n++ {
		p.checkChain(n)
		switch g := parse[label](p); {
		case g.Value != nil:
			s := &ast.Case{At: p.at(g.Pos), Value: g.Value, Last: g.Last}
			*hole, hole = s, &s.Body
		case g.Name != "":
			s := &ast.Labeled{At: p.at(g.Pos), Label: g.Name, Attributed: p.peek().Type == attributeStart}
			*hole, hole = s, &s.Body
		default:
			s := &ast.Default{At: p.at(g.Pos)}
			*hole, hole = s, &s.Body
		}
	}
	if p.sees(token.RBrace) {
		*hole = &ast.Empty{At: p.at(p.peek().Pos)}
	} else {
		*hole = p.blockItem()
	}
	return first
}
