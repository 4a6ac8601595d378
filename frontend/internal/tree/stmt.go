package tree

import "github.com/hoistcc/hoist/frontend/internal/source"

// A Stmt is a statement. A nil Stmt does nothing.
type Stmt interface{ isStmt() }

type (
	// A Block runs statements in order.
	Block struct{ Stmts []Stmt }

	// An Eval evaluates an expression for its effects.
	Eval struct{ X Expr }

	// An Initialize gives an automatic variable its initial value.
	Initialize struct{ Sym *Symbol }

	// An If is an if statement.
	If struct {
		Cond       Expr
		Then, Else Stmt
	}

	// A Loop is a while, do or for statement.
	Loop struct {
		Pos             source.Pos
		Cond, Step      Expr // either may be nil
		Body            Stmt
		BodyFirst       bool
		Break, Continue *Label
	}

	// A Switch is a switch statement.
	Switch struct {
		X              Expr
		Cases          []Case
		Body           Stmt
		Default, Break *Label // Default may be nil
	}

	// A Label is a place to jump to. As a statement, it marks that place.
	Label struct {
		Name string // empty unless a goto can name it
		Pos  source.Pos
	}

	// A Jump is a goto, break or continue statement.
	Jump struct {
		Pos source.Pos
		To  *Label
	}

	// An Asm is inline assembly, whose Text refers to operands by number.
	Asm struct {
		Pos      source.Pos
		Text     string
		Operands []AsmOperand
		Clobbers []string
	}

	// A Return is a return statement.
	Return struct {
		Pos source.Pos
		X   Expr // may be nil
	}
)

// An AsmOperand has a Constraint as the IR's does. X designates an object if it
// is an output or in memory, and is otherwise a value.
type AsmOperand struct {
	Constraint string
	X          Expr
	Updated    bool // an output that is an input too
}

// A Case selects the values from Low to High, in the type of the switch.
type Case struct {
	Low, High int64
	Label     *Label
}

func (*Block) isStmt()      {}
func (*Eval) isStmt()       {}
func (*Initialize) isStmt() {}
func (*If) isStmt()         {}
func (*Loop) isStmt()       {}
func (*Switch) isStmt()     {}
func (*Label) isStmt()      {}
func (*Jump) isStmt()       {}
func (*Asm) isStmt()        {}
func (*Return) isStmt()     {}
