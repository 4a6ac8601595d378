package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/hoistcc/hoist/frontend/internal/ast"
)

type asm struct {
	Pos        lexer.Position
	Qualifiers []string        `parser:"'asm' @('volatile' | 'inline' | 'goto')*"`
	Template   stringLiteral   `parser:"'(' @@"`
	Extended   bool            `parser:"( @':'"`
	Outputs    []*asmOperand   `parser:"  (@@ (',' @@)*)?"`
	Inputs     []*asmOperand   `parser:"  ( ':' (@@ (',' @@)*)?"`
	Clobbers   []stringLiteral `parser:"    ( ':' (@@ (',' @@)*)?"`
	Labels     []*name         `parser:"      ( ':' (@@ (',' @@)*)? )? )? )? )? ')' ';'"`
}

type asmOperand struct {
	Pos        lexer.Position
	Name       string        `parser:"('[' @Ident ']')?"`
	Constraint stringLiteral `parser:"@@"`
	X          expression    `parser:"'(' @@ ')'"`
}

func (g *asm) build(p *parser) *ast.Asm {
	a := &ast.Asm{
		At:       p.at(g.Pos),
		Goto:     slices.Contains(g.Qualifiers, "goto"),
		Extended: g.Extended,
		Template: optionalString(g.Template),
		Outputs:  p.asmOperands(g.Outputs),
		Inputs:   p.asmOperands(g.Inputs),
		Labels:   p.idents(g.Labels),
	}
	for _, clobber := range g.Clobbers {
		a.Clobbers = append(a.Clobbers, optionalString(clobber))
	}
	return a
}

func (p *parser) asmOperands(parsed []*asmOperand) []*ast.AsmOperand {
	var list []*ast.AsmOperand
	for _, g := range parsed {
		list = append(list, &ast.AsmOperand{At: p.at(g.Pos), Name: g.Name, Constraint: optionalString(g.Constraint), X: g.X})
	}
	return list
}
