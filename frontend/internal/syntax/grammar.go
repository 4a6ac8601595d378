package syntax

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// productions lists those that hooks enter, which makes them part of the grammar.
type productions struct {
	Declaration     *declaration     `parser:"  @@"`
	Member          *member          `parser:"| @@"`
	StaticAssert    *staticAssert    `parser:"| @@"`
	Declarator      *declarator      `parser:"| @@"`
	Array           *arraySuffix     `parser:"| @@"`
	Parameters      *parameters      `parser:"| @@"`
	Names           *parameterNames  `parser:"| @@"`
	Record          *record          `parser:"| @@"`
	Enum            *enum            `parser:"| @@"`
	Attributes      *attributeGroup  `parser:"| @@"`
	Designation     *designation     `parser:"| @@"`
	If              *ifClause        `parser:"| @@"`
	Switch          *switchStmt      `parser:"| @@"`
	While           *whileStmt       `parser:"| @@"`
	Do              *doStmt          `parser:"| @@"`
	For             *forStmt         `parser:"| @@"`
	Label           *label           `parser:"| @@"`
	LocalLabels     *localLabels     `parser:"| @@"`
	Jump            *jump            `parser:"| @@"`
	Asm             *asm             `parser:"| @@"`
	Generic         *generic         `parser:"| @@"`
	VaArg           *vaArg           `parser:"| @@"`
	Offsetof        *offsetof        `parser:"| @@"`
	TypesCompatible *typesCompatible `parser:"| @@"`
}

// The types by which productions name hooks.
type (
	expression        ast.Expr
	assignment        ast.Expr
	constant          ast.Expr
	initializer       ast.Expr
	attributeArgument ast.Expr
	stringLiteral     ast.Expr // *ast.StringLit
	statement         ast.Stmt
	forClause         ast.Stmt
	suffix            ast.Derivation
	typeName          ast.Node // *ast.TypeName
	parameter         ast.Node // *ast.Param
	enumeratorName    ast.Node // *ast.Ident
	declared          ast.Node // *ast.Declarator, whose name is now in scope
	memberName        ast.Node // *ast.Declarator
	nested            ast.Node // *ast.Declarator, in parentheses
	functionBody      ast.Node // *ast.FuncDef
	memberList        interface{ decls() []ast.Decl }
	attributes        interface{ list() []*ast.Attribute }
)

func (p *parser) buildGrammar() *participle.Parser[productions] {
	return participle.MustBuild[productions](
		participle.Lexer(symbols{}),
		participle.UseLookahead(0),
		hook(p, nil, func() expression { return p.expression() }),
		hook(p, nil, func() assignment { return p.assignment() }),
		hook(p, nil, func() constant { return p.conditional() }),
		hook(p, nil, func() initializer { return p.initializer() }),
		hook(p, nil, func() attributeArgument { return p.attributeArgument() }),
		hook(p, p.seesString, func() stringLiteral { return p.stringLiteral() }),
		hook(p, nil, func() statement { return p.subStatement() }),
		hook(p, nil, func() forClause { return p.forClause() }),
		hook(p, p.seesSuffix, func() suffix { return p.suffix() }),
		hook(p, nil, func() typeName { return p.typeName() }),
		hook(p, nil, func() parameter { return p.parameter() }),
		hook(p, nil, func() enumeratorName { return p.enumeratorName() }),
		hook(p, nil, func() declared { return p.declared() }),
		hook(p, nil, func() memberName { return p.memberName() }),
		hook(p, p.seesNestedDeclarator, func() nested { return p.nestedDeclarator() }),
		hook(p, p.seesFunctionBody, func() functionBody { return p.functionBody() }),
		hook(p, nil, func() memberList { return p.members() }),
		hook(p, nil, func() attributes { return p.attributes() }),
	)
}

// hook makes parse the way to read a T. If applies is not nil and returns
// false, the grammar goes on to its next alternative.
func hook[T any](p *parser, applies func() bool, parse func() T) participle.Option {
	return participle.ParseTypeWith(func(lex *lexer.PeekingLexer) (result T, err error) {
		outer := p.lex
		p.lex = lex
		if applies == nil || applies() {
			result = parse()
		} else {
			err = participle.NextMatch
		}
		p.lex = outer
		return result, err
	})
}

// parse reads the production G, which must come next.
func parse[G any](p *parser) *G {
	grammar, err := participle.ParserForProduction[G](p.grammar)
	if err != nil {
		panic(err) // G is missing from productions
	}
	result, err := grammar.ParseFromLexer(p.lex, participle.AllowTrailing(true))
	if err != nil {
		p.mismatch(err)
	}
	return result
}

func (p *parser) seesString() bool { return p.sees(token.String) }

// optionalString returns the literal that a hook has read, or nil.
func optionalString(s stringLiteral) *ast.StringLit {
	literal, _ := s.(*ast.StringLit)
	return literal
}
