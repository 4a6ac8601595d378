package ast

import (
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
)

// An Expr is an expression. Parentheses and __extension__ leave no node.
type Expr interface {
	Node
	expr()
}

type (
	// An Ident is a name. __func__ and built-in functions are names too.
	Ident struct {
		At
		Name string
	}

	// A NumberLit is an integer or floating constant as spelled; it may be malformed.
	NumberLit struct {
		At
		Text string
	}

	// A CharLit is a character constant, with its prefix and quotes.
	CharLit struct {
		At
		Text string
	}

	// A StringLit is a run of adjacent string literals, each with its prefix and quotes.
	StringLit struct {
		At
		Parts []string
	}

	// A Unary is Op X, where Op is Add, Sub, Not, Tilde, Mul, And, Inc or Dec.
	Unary struct {
		At
		Op token.Kind
		X  Expr
	}

	// A Postfix is X++ or X--.
	Postfix struct {
		At
		Op token.Kind
		X  Expr
	}

	// A Binary is X Op Y, including AndAnd, OrOr and Comma.
	Binary struct {
		At
		Op            token.Kind
		X, Y          Expr
		Parenthesized bool
	}

	// An Assign is X Op Y, where Op is token.Assign or a compound assignment.
	Assign struct {
		At
		Op            token.Kind
		X, Y          Expr
		Parenthesized bool
	}

	// A Conditional is Cond ? Then : Else. Then is nil in GNU's Cond ?: Else.
	Conditional struct {
		At
		Cond, Then, Else Expr
	}

	// A Call is Func(Args). Its position is that of Func.
	Call struct {
		At
		Func Expr
		Args []Expr
		End  source.Pos // the closing parenthesis
	}

	// An Index is X[Index].
	Index struct {
		At
		X, Index Expr
	}

	// A Member is X.Name or X->Name. Its position is that of the name.
	Member struct {
		At
		X        Expr
		Name     string
		Arrow    bool
		Operator source.Pos
	}

	// A Cast is (Type)X.
	Cast struct {
		At
		Type *TypeName
		X    Expr
	}

	// A CompoundLit is (Type){...}.
	CompoundLit struct {
		At
		Type *TypeName
		Init *InitList
	}

	// A Sizeof is sizeof X or sizeof(Type); the other is nil.
	Sizeof struct {
		At
		X    Expr
		Type *TypeName
	}

	// An Alignof is _Alignof(Type) or __alignof__ of either; the other is nil.
	Alignof struct {
		At
		X    Expr
		Type *TypeName
		GNU  bool // spelled __alignof__, which on i386 gives 8 for double where _Alignof gives 4
	}

	// A Generic is _Generic(X, Cases).
	Generic struct {
		At
		X     Expr
		Cases []*GenericCase
	}

	// A StmtExpr is ({ ... }).
	StmtExpr struct {
		At
		Body *Block
	}

	// A VaArg is __builtin_va_arg(List, Type). Its siblings are ordinary calls.
	VaArg struct {
		At
		List Expr
		Type *TypeName
	}

	// An Offsetof is __builtin_offsetof(Type, Path). The path starts with a field.
	Offsetof struct {
		At
		Type *TypeName
		Path []*Designator
	}

	// A TypesCompatible is __builtin_types_compatible_p(A, B).
	TypesCompatible struct {
		At
		A, B *TypeName
	}

	// A LabelAddr is &&Label.
	LabelAddr struct {
		At
		Label string
	}
)

// Start returns the position of the first token of e, parentheses aside.
func Start(e Expr) source.Pos {
	for {
		switch outer := e.(type) {
		case *Postfix:
			e = outer.X
		case *Binary:
			e = outer.X
		case *Assign:
			e = outer.X
		case *Conditional:
			e = outer.Cond
		case *Call:
			e = outer.Func
		case *Index:
			e = outer.X
		case *Member:
			e = outer.X
		default:
			return e.Pos()
		}
	}
}

// A GenericCase is Type: Value. Type is nil for default.
type GenericCase struct {
	At
	Type  *TypeName
	Value Expr
}

func (*Ident) expr()           {}
func (*NumberLit) expr()       {}
func (*CharLit) expr()         {}
func (*StringLit) expr()       {}
func (*Unary) expr()           {}
func (*Postfix) expr()         {}
func (*Binary) expr()          {}
func (*Assign) expr()          {}
func (*Conditional) expr()     {}
func (*Call) expr()            {}
func (*Index) expr()           {}
func (*Member) expr()          {}
func (*Cast) expr()            {}
func (*CompoundLit) expr()     {}
func (*Sizeof) expr()          {}
func (*Alignof) expr()         {}
func (*Generic) expr()         {}
func (*StmtExpr) expr()        {}
func (*VaArg) expr()           {}
func (*Offsetof) expr()        {}
func (*TypesCompatible) expr() {}
func (*LabelAddr) expr()       {}
func (*Table) expr()           {}
func (*InitList) expr()        {}
