// Package ast is the syntax tree of a C translation unit.
//
// The tree records what was written and judges nothing: literals keep their
// spelling, and specifiers may conflict. After a syntax error the tree lacks the
// statements and declarations that held it. It is made in two steps:
//
//	diags := source.NewDiagnostics(warnings)
//	tokens := preprocess.File(path, config, diags) // config is a preprocess.Config
//	unit := syntax.Parse(tokens, standard, diags)  // only if !diags.Failed()
package ast

import (
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/source"
)

// A Node is any part of the tree.
type Node interface {
	// Pos returns where a diagnostic should point: at the operator of an
	// expression, the name in a declarator, or else the first token.
	Pos() source.Pos
}

// At gives a position to the node that embeds it.
type At source.Pos

// Pos returns the node's position.
func (a At) Pos() source.Pos { return source.Pos(a) }

// A Unit is a translation unit.
type Unit struct {
	Standard dialect.Standard
	Decls    []Decl
	// Doubtful holds the names in what was left out, of which nothing more should be said.
	Doubtful                map[string]bool
	Weak                    []Weak
	NoBuiltin, NoJumpTables bool      // by #pragma GCC optimize
	Ambients                []Ambient // one for each of Decls
}

// An Ambient is what #pragma GCC visibility, target and optimize say at some place. Each may be "".
type Ambient struct{ Visibility, Target, Level string }

// A Weak is #pragma weak Name, or #pragma weak Name = Target.
type Weak struct {
	At
	Name, Target string
}

// An Attribute is one item of an __attribute__ list.
type Attribute struct {
	At
	Name string // without surrounding underscores: "packed" for __packed__
	Args []Expr // a bare word such as printf or __SI__ is an *Ident
}

// An Asm is inline assembly, as a statement or at file scope.
type Asm struct {
	At
	Goto            bool
	Extended        bool // it has a colon, so % in the template is special
	Template        *StringLit
	Outputs, Inputs []*AsmOperand
	Clobbers        []*StringLit
	Labels          []*Ident
}

// An AsmOperand is [Name] "Constraint" (X).
type AsmOperand struct {
	At
	Name       string
	Constraint *StringLit
	X          Expr
}
