// Package syntax parses preprocessed tokens into a syntax tree.
//
// The grammar is participle's, with no lookahead: each struct with parser tags
// is a production, and commits on its first token. What such a grammar cannot
// say, or says too slowly, is done by hooks: they know which names are typedefs,
// climb operator precedence, choose a production by its first token, and recover
// from errors. Each hook is known to the grammar by an interface type.
package syntax

import (
	"fmt"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// Later stages recurse over the tree, so its depth has limits.
const (
	maxNesting = 4096    // constructs inside one another
	maxChain   = 100_000 // operators, labels or else-ifs in a row
)

// These bound the memory taken by tokens. A run of constants counts as one.
const (
	maxBatch = 5_000_000 // in one declaration
	maxCode  = 1_000_000 // in the statements of one function
)

type parser struct {
	grammar *participle.Parser[productions]
	diags   *source.Diagnostics
	tokens  []token.Token       // a lexer.Position's Offset is an index into these
	lex     *lexer.PeekingLexer // that of the innermost running hook
	unit    *ast.Unit
	pragmas
	names scopes
	depth int

	declaring    *declaring // the innermost declaration
	nameRequired bool       // the innermost declarator cannot be abstract
	gaveUp       bool       // an error has left nothing worth parsing
	garbled      bool       // the braces do not say what their author meant
}

// Parse returns the tree of a translation unit, whose last token is token.EOF.
// It returns nil if errors have left too little to be worth checking.
func Parse(tokens []token.Token, standard dialect.Standard, diags *source.Diagnostics) *ast.Unit {
	unit := &ast.Unit{Standard: standard, Doubtful: map[string]bool{}}
	p := &parser{diags: diags, tokens: tokens, unit: unit, names: newScopes()}
	p.grammar = p.buildGrammar()
	if standard.Predeclares() {
		p.names.declare("bool", true)
		p.names.declare("true", false)
		p.names.declare("false", false)
	}
	c := &classifier{parser: p}
	for !c.finished() {
		p.lex = c.nextBatch()
		for !p.atEnd() && !c.failed {
			p.recovering(func() {
				ambient := p.ambient(p.peek().Pos.Offset)
				if d := p.externalDeclaration(); d != nil {
					unit.Ambients = append(unit.Ambients, ambient)
					unit.Decls = append(unit.Decls, d)
				}
			})
		}
	}
	if p.gaveUp || p.garbled || c.failed {
		return nil
	}
	return unit
}

func (p *parser) peek() *lexer.Token { return p.lex.Peek() }

// peekAt returns the token n places after the next.
func (p *parser) peekAt(n int) *lexer.Token {
	ahead := *p.lex
	for range n {
		ahead.Next()
	}
	return ahead.Peek()
}

func (p *parser) next() *lexer.Token { return p.lex.Next() }

func (p *parser) atEnd() bool { return p.peek().EOF() || p.gaveUp }

// sees reports whether the next token is of a kind.
func (p *parser) sees(kind token.Kind) bool { return kindOf(p.peek()) == kind }

func (p *parser) accept(kind token.Kind) bool {
	if !p.sees(kind) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(kind token.Kind) *lexer.Token {
	if !p.sees(kind) {
		if kind.IsPunctuator() {
			p.expected(p.peek(), fmt.Sprintf("'%v'", kind))
		}
		p.expected(p.peek(), kind.String())
	}
	return p.next()
}

func (p *parser) pos(at lexer.Position) source.Pos { return p.tokens[at.Offset].Pos }

func (p *parser) at(at lexer.Position) ast.At { return ast.At(p.pos(at)) }

// descend guards a recursive step; ascend follows it.
func (p *parser) descend() {
	if p.depth++; p.depth > maxNesting {
		p.giveUp("the code is nested more than %d deep", maxNesting)
	}
}

func (p *parser) ascend() { p.depth-- }

// checkChain guards a loop whose every round deepens the tree.
func (p *parser) checkChain(length int) {
	if length > maxChain {
		p.giveUp("more than %d operators, labels or branches follow one another", maxChain)
	}
}
