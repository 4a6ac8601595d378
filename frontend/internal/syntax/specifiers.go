package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

func (p *parser) startsSpecifiers(t *lexer.Token) bool {
	switch t.Type {
	case storageClass, qualifier, basicType, specifier, attributeStart:
		return true
	}
	return kindOf(t) == token.Ident && p.names.isTypedef(t.Value)
}

// specifiers reads declaration specifiers, of which there may be none.
func (p *parser) specifiers() *ast.Specifiers {
	p.descend()
	defer p.ascend()
	s := &ast.Specifiers{At: p.at(p.peek().Pos)}
	for {
		switch t := p.peek(); t.Type {
		case storageClass:
			if s.Storage != ast.NoStorage {
				p.errorf(p.pos(t.Pos), "cannot combine '%s' with the previous '%v'", t.Value, s.Storage)
			}
			s.Storage = spelled(p.next().Value, ast.Typedef)
		case qualifier:
			s.Quals |= qualifierSet(p.next().Value)
		case basicType:
			p.refuseSecondType(s.Type != nil)
			s.Basic = append(s.Basic, spelled(p.next().Value, ast.Void))
		case specifier:
			p.otherSpecifier(s)
		case attributeStart:
			s.Attrs = append(s.Attrs, p.attributes()...)
		default:
			// After a type, even a typedef's name is that of the thing declared.
			if !p.sees(token.Ident) || s.Type != nil || s.Basic != nil || !p.namesType(t) {
				return s
			}
			s.Type = &ast.TypedefName{At: p.at(t.Pos), Name: p.next().Value}
		}
	}
}

// spelled returns the value, from first on, that has the given keyword.
func spelled[T interface {
	~uint8
	String() string
}](keyword string, first T) T {
	for first.String() != keyword {
		first++
	}
	return first
}

func qualifierSet(keywords ...string) ast.Qualifiers {
	var set ast.Qualifiers
	for _, keyword := range keywords {
		switch keyword {
		case "const":
			set |= ast.Const
		case "volatile":
			set |= ast.Volatile
		case "restrict":
			set |= ast.Restrict
		}
	}
	return set
}

// namesType reports whether the next token, an identifier, is a typedef name
// or, by what follows it, was meant to be one.
func (p *parser) namesType(t *lexer.Token) bool {
	if p.names.isTypedef(t.Value) {
		return true
	}
	if !continuesDeclaration(p.peekAt(1)) && kindOf(p.peekAt(1)) != token.Mul {
		return false
	}
	p.unknownType(t)
	p.names.declare(t.Value, true)
	return true
}

// continuesDeclaration reports whether t, after an identifier, shows that the identifier should be a type.
func continuesDeclaration(t *lexer.Token) bool {
	return kindOf(t) == token.Ident || t.Type == qualifier
}

func (p *parser) refuseSecondType(hasType bool) {
	if !hasType {
		return
	}
	t := p.peek()
	if p.tokens[t.Pos.Offset-1].Kind == token.RBrace {
		p.expected(t, "';'")
	}
	p.fail(t, "cannot combine '%s' with the type before it", t.Value)
}

func (p *parser) otherSpecifier(s *ast.Specifiers) {
	at := p.at(p.peek().Pos)
	switch p.peek().Value {
	case "inline":
		s.Inline = true
	case "_Noreturn":
		s.Noreturn = true
	case "_Thread_local":
		s.ThreadLocal = true
	case "_Alignas":
		typ, x := p.typeOrExpression()
		if typ != nil {
			x = &ast.Alignof{At: at, Type: typ}
		}
		s.Alignas = append(s.Alignas, x)
		return
	default:
		p.refuseSecondType(s.Type != nil || s.Basic != nil)
		s.Type = p.typeSpec(at)
		return
	}
	p.next()
}

func (p *parser) typeSpec(at ast.At) ast.TypeSpec {
	switch word := p.peek().Value; word {
	case "typeof", "typeof_unqual":
		typ, x := p.typeOrExpression()
		return &ast.Typeof{At: at, X: x, Type: typ, Unqualified: word == "typeof_unqual"}
	case "enum":
		return parse[enum](p).build(p)
	default:
		return parse[record](p).build(p)
	}
}

// typeOrExpression reads a keyword and its operand in parentheses.
func (p *parser) typeOrExpression() (typ *ast.TypeName, x ast.Expr) {
	p.next()
	p.expect(token.LParen)
	if p.startsSpecifiers(p.peek()) {
		typ = p.typeName()
	} else {
		x = p.expression()
	}
	p.expect(token.RParen)
	return typ, x
}

// requiredSpecifiers reads specifiers where there must be some, and otherwise says what was expected.
func (p *parser) requiredSpecifiers(what string) *ast.Specifiers {
	t := p.peek()
	s := p.specifiers()
	switch {
	case p.peek() != t:
	case p.sees(token.Ident):
		p.unknownType(t)
		panic(bailout{index: t.Pos.Offset})
	default:
		p.expected(t, what)
	}
	return s
}

func (p *parser) typeName() *ast.TypeName {
	specs := p.requiredSpecifiers("a type")
	first := p.peek()
	d := p.declarator(false)
	if d.Name != "" {
		p.fail(first, "unexpected name '%s' in a type", d.Name)
	}
	return &ast.TypeName{At: specs.At, Specs: specs, Declarator: d}
}
