package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

func (p *parser) expression() ast.Expr {
	x := p.assignment()
	for n := 1; p.sees(token.Comma); n++ {
		p.checkChain(n)
		x = &ast.Binary{At: p.at(p.next().Pos), Op: token.Comma, X: x, Y: p.assignment()}
	}
	return x
}

// assignment accepts any conditional expression on the left; the checker knows what is an lvalue.
func (p *parser) assignment() ast.Expr {
	x := p.conditional()
	op := kindOf(p.peek())
	if !op.IsAssignment() {
		return x
	}
	p.descend()
	defer p.ascend()
	return &ast.Assign{At: p.at(p.next().Pos), Op: op, X: x, Y: p.assignment()}
}

func (p *parser) conditional() ast.Expr {
	x := p.binary(1)
	if !p.sees(token.Question) {
		return x
	}
	p.descend()
	defer p.ascend()
	c := &ast.Conditional{At: p.at(p.next().Pos), Cond: x}
	if !p.sees(token.Colon) {
		c.Then = p.expression()
	}
	p.expect(token.Colon)
	c.Else = p.conditional()
	return c
}

// binary reads operands joined by operators of at least the given precedence.
func (p *parser) binary(lowest int) ast.Expr {
	x := p.unary()
	for n := 1; ; n++ {
		op := kindOf(p.peek())
		if op.Precedence() < lowest {
			return x
		}
		p.checkChain(n)
		x = &ast.Binary{At: p.at(p.next().Pos), Op: op, X: x, Y: p.binary(op.Precedence() + 1)}
	}
}

// unary reads a unary or cast expression.
func (p *parser) unary() ast.Expr {
	p.descend()
	defer p.ascend()
	t := p.peek()
	at := p.at(t.Pos)
	switch op := kindOf(t); op {
	case token.Add, token.Sub, token.Not, token.Tilde, token.Mul, token.And, token.Inc, token.Dec:
		p.next()
		return &ast.Unary{At: at, Op: op, X: p.unary()}
	case token.AndAnd:
		p.next()
		return &ast.LabelAddr{At: at, Label: p.expect(token.Ident).Value}
	case token.LParen:
		typ, x := p.typeOrLiteral()
		if typ != nil {
			return &ast.Cast{At: at, Type: typ, X: p.unary()}
		}
		if x != nil {
			return x
		}
	}
	if t.Type == keyword && (t.Value == "sizeof" || t.Value == "_Alignof" || t.Value == "__alignof__") {
		p.next()
		typ, x := p.typeOrLiteral()
		if typ == nil && x == nil {
			x = p.unary()
		}
		if t.Value == "sizeof" {
			return &ast.Sizeof{At: at, X: x, Type: typ}
		}
		return &ast.Alignof{At: at, X: x, Type: typ, GNU: t.Value == "__alignof__"}
	}
	return p.postfix(p.primary())
}

// typeOrLiteral reads a type in parentheses, or the postfix expression that
// starts with a compound literal. If neither comes next, it returns two nils.
func (p *parser) typeOrLiteral() (*ast.TypeName, ast.Expr) {
	if !p.sees(token.LParen) {
		return nil, nil
	}
	if first := p.peekAt(1); !p.startsSpecifiers(first) {
		misspelled := kindOf(first) == token.Ident && kindOf(p.peekAt(2)) == token.Mul && kindOf(p.peekAt(3)) == token.RParen
		if !misspelled {
			return nil, nil
		}
	}
	at := p.at(p.next().Pos)
	typ := p.typeName()
	p.expect(token.RParen)
	if !p.sees(token.LBrace) {
		return typ, nil
	}
	return nil, p.postfix(&ast.CompoundLit{At: at, Type: typ, Init: p.initializerList()})
}

func (p *parser) postfix(x ast.Expr) ast.Expr {
	for n := 1; ; n++ {
		p.checkChain(n)
		switch op := kindOf(p.peek()); op {
		case token.LBracket:
			x = &ast.Index{At: p.at(p.next().Pos), X: x, Index: p.expression()}
			p.expect(token.RBracket)
		case token.LParen:
			x = &ast.Call{At: ast.At(x.Pos()), Func: x, Args: p.arguments(), End: p.pos(p.expect(token.RParen).Pos)}
		case token.Dot, token.Arrow:
			operator := p.pos(p.next().Pos)
			name := p.expect(token.Ident)
			x = &ast.Member{At: p.at(name.Pos), X: x, Name: name.Value, Arrow: op == token.Arrow, Operator: operator}
		case token.Inc, token.Dec:
			x = &ast.Postfix{At: p.at(p.next().Pos), Op: op, X: x}
		default:
			return x
		}
	}
}

// arguments reads up to the closing parenthesis of a call.
func (p *parser) arguments() []ast.Expr {
	p.next()
	var args []ast.Expr
	for more := !p.sees(token.RParen); more; more = p.accept(token.Comma) {
		args = append(args, p.assignment())
	}
	return args
}

func (p *parser) primary() ast.Expr {
	t := p.peek()
	at := p.at(t.Pos)
	switch kindOf(t) {
	case token.Ident:
		if p.names.isTypedef(t.Value) {
			p.fail(t, "unexpected type name '%s': expected expression", t.Value)
		}
		return p.ident(p.next())
	case token.Number:
		return &ast.NumberLit{At: at, Text: p.next().Value}
	case token.Char:
		return &ast.CharLit{At: at, Text: p.next().Value}
	case token.String:
		return p.stringLiteral()
	case token.LParen:
		p.next()
		var x ast.Expr
		if p.sees(token.LBrace) {
			x = &ast.StmtExpr{At: at, Body: p.block()}
		} else {
			x = p.expression()
		}
		p.expect(token.RParen)
		switch x := x.(type) {
		case *ast.Binary:
			x.Parenthesized = true
		case *ast.Assign:
			x.Parenthesized = true
		}
		return x
	}
	switch t.Value {
	case "_Generic":
		return parse[generic](p).build(p, at)
	case "__builtin_va_arg":
		g := parse[vaArg](p)
		return &ast.VaArg{At: at, List: g.List, Type: g.Type.(*ast.TypeName)}
	case "__builtin_offsetof":
		return parse[offsetof](p).build(p, at)
	case "__builtin_types_compatible_p":
		g := parse[typesCompatible](p)
		return &ast.TypesCompatible{At: at, A: g.A.(*ast.TypeName), B: g.B.(*ast.TypeName)}
	}
	p.expected(t, "expression")
	return nil
}

func (p *parser) ident(t *lexer.Token) *ast.Ident { return &ast.Ident{At: p.at(t.Pos), Name: t.Value} }

func (p *parser) stringLiteral() *ast.StringLit {
	s := &ast.StringLit{At: p.at(p.peek().Pos)}
	for p.sees(token.String) {
		s.Parts = append(s.Parts, p.next().Value)
	}
	return s
}

type generic struct {
	X     assignment     `parser:"'_Generic' '(' @@"`
	Cases []*genericCase `parser:"',' @@ (',' @@)* ')'"`
}

type genericCase struct {
	Pos   lexer.Position
	Type  typeName   `parser:"('default' | @@) ':'"`
	Value assignment `parser:"@@"`
}

func (g *generic) build(p *parser, at ast.At) ast.Expr {
	x := &ast.Generic{At: at, X: g.X}
	for _, c := range g.Cases {
		typ, _ := c.Type.(*ast.TypeName)
		x.Cases = append(x.Cases, &ast.GenericCase{At: p.at(c.Pos), Type: typ, Value: c.Value})
	}
	return x
}

type vaArg struct {
	List assignment `parser:"'__builtin_va_arg' '(' @@"`
	Type typeName   `parser:"',' @@ ')'"`
}

type offsetof struct {
	Type  typeName      `parser:"'__builtin_offsetof' '(' @@"`
	Field lexer.Token   `parser:"',' @Ident"`
	Path  []*designator `parser:"@@* ')'"`
}

func (g *offsetof) build(p *parser, at ast.At) ast.Expr {
	path := []*ast.Designator{{At: p.at(g.Field.Pos), Field: g.Field.Value}}
	return &ast.Offsetof{At: at, Type: g.Type.(*ast.TypeName), Path: append(path, p.designators(g.Path)...)}
}

type typesCompatible struct {
	A typeName `parser:"'__builtin_types_compatible_p' '(' @@"`
	B typeName `parser:"',' @@ ')'"`
}
