package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// GNU C allows the = to be left out after an index, and "field:" for ".field =".
type designation struct {
	Designators []*designator `parser:"  @@+"`
	Assigns     bool          `parser:"  @'='?"`
	OldField    lexer.Token   `parser:"| @Ident ':'"`
}

type designator struct {
	Pos   lexer.Position
	Field string   `parser:"  '.' @Ident"`
	Index constant `parser:"| '[' @@"`
	Last  constant `parser:"  ('...' @@)? ']'"`
}

func (p *parser) designators(parsed []*designator) []*ast.Designator {
	var list []*ast.Designator
	for _, d := range parsed {
		list = append(list, &ast.Designator{At: p.at(d.Pos), Field: d.Field, Index: d.Index, Last: d.Last})
	}
	return list
}

// designation reads what comes before the value in an initializer list, if anything does.
func (p *parser) designation() []*ast.Designator {
	switch {
	case p.sees(token.Dot), p.sees(token.LBracket):
		g := parse[designation](p)
		if !g.Assigns && (len(g.Designators) > 1 || g.Designators[0].Index == nil) {
			p.expected(p.peek(), "'='")
		}
		return p.designators(g.Designators)
	case p.seesNameAndColon():
		field := parse[designation](p).OldField
		return []*ast.Designator{{At: p.at(field.Pos), Field: field.Value}}
	}
	return nil
}

func (p *parser) initializer() ast.Expr {
	if p.sees(token.LBrace) {
		return p.initializerList()
	}
	return p.assignment()
}

// initializerList is no production because participle's repetitions are too slow, and too short, for tables of data.
func (p *parser) initializerList() *ast.InitList {
	p.descend()
	defer p.ascend()
	list := &ast.InitList{At: p.at(p.next().Pos)}
	for !p.sees(token.RBrace) {
		if t := p.peek(); p.accept(token.Table) {
			list.Items = append(list.Items, ast.InitItem{Value: &ast.Table{At: p.at(t.Pos), Text: t.Value}})
			continue
		}
		if p.peek().Type == constantRun {
			list.Items = appendConstants(list.Items, p.tokens[p.next().Pos.Offset:])
			continue
		}
		list.Items = append(list.Items, ast.InitItem{Designators: p.designation(), Value: p.initializer()})
		if !p.accept(token.Comma) {
			break
		}
	}
	if !p.sees(token.RBrace) {
		p.expected(p.peek(), "',' or '}'")
	}
	p.next()
	return list
}

// appendConstants appends the items of the constant run that starts tokens.
func appendConstants(items []ast.InitItem, tokens []token.Token) []ast.InitItem {
	tokens = tokens[:constantRunLength(tokens)]
	numbers := make([]ast.NumberLit, 0, len(tokens)/2)
	items = slices.Grow(items, cap(numbers)+1)
	for i, t := range tokens {
		if t.Kind != token.Number {
			continue
		}
		numbers = append(numbers, ast.NumberLit{At: ast.At(t.Pos), Text: t.Text})
		var value ast.Expr = &numbers[len(numbers)-1]
		if i > 0 && tokens[i-1].Kind == token.Sub {
			value = &ast.Unary{At: ast.At(tokens[i-1].Pos), Op: token.Sub, X: value}
		}
		items = append(items, ast.InitItem{Value: value})
	}
	return items
}
