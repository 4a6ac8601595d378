package ast

import "github.com/hoistcc/hoist/frontend/internal/source"

// A Stmt is a statement or, in a block, a *Declaration or *StaticAssert.
type Stmt interface {
	Node
	stmt()
}

type (
	// A Block is { Items }.
	Block struct {
		At
		Items []Stmt
		End   source.Pos // the closing brace
	}

	// An ExprStmt is X followed by a semicolon.
	ExprStmt struct {
		At
		X Expr
	}

	// An Empty is a lone semicolon, or the nothing between a label and a closing brace.
	Empty struct{ At }

	// An If is if (Cond) Then else Else. Else may be nil.
	If struct {
		At
		Cond       Expr
		Then, Else Stmt
	}

	// A Switch is switch (Value) Body.
	Switch struct {
		At
		Value Expr
		Body  Stmt
	}

	// A While is while (Cond) Body.
	While struct {
		At
		Cond Expr
		Body Stmt
	}

	// A DoWhile is do Body while (Cond).
	DoWhile struct {
		At
		Body Stmt
		Cond Expr
	}

	// A For is for (Init; Cond; Post) Body. All but Body may be nil.
	For struct {
		At
		Init       Stmt // an *ExprStmt, *Declaration or *StaticAssert
		Cond, Post Expr
		Body       Stmt
	}

	// A Labeled is Label: Body. The body of any label may be a declaration.
	Labeled struct {
		At
		Label      string
		Attributed bool // as to say that it may be unused
		Body       Stmt
	}

	// A LocalLabels is __label__ Names, which confines labels to a block.
	LocalLabels struct {
		At
		Names []*Ident
	}

	// A Case is case Value: Body, or case Value ... Last: Body.
	Case struct {
		At
		Value, Last Expr
		Body        Stmt
	}

	// A Default is default: Body.
	Default struct {
		At
		Body Stmt
	}

	// A Goto is goto Label.
	Goto struct {
		At
		Label    string
		LabelPos source.Pos
	}

	// A ComputedGoto is goto *Target.
	ComputedGoto struct {
		At
		Target Expr
	}

	// A Break is break.
	Break struct{ At }

	// A Continue is continue.
	Continue struct{ At }

	// A Return is return X. X may be nil.
	Return struct {
		At
		X Expr
	}
)

func (*Block) stmt()        {}
func (*ExprStmt) stmt()     {}
func (*Empty) stmt()        {}
func (*If) stmt()           {}
func (*Switch) stmt()       {}
func (*While) stmt()        {}
func (*DoWhile) stmt()      {}
func (*For) stmt()          {}
func (*Labeled) stmt()      {}
func (*LocalLabels) stmt()  {}
func (*Case) stmt()         {}
func (*Default) stmt()      {}
func (*Goto) stmt()         {}
func (*ComputedGoto) stmt() {}
func (*Break) stmt()        {}
func (*Continue) stmt()     {}
func (*Return) stmt()       {}
func (*Asm) stmt()          {}
func (*Declaration) stmt()  {}
func (*StaticAssert) stmt() {}
