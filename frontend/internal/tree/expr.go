package tree

import (
	"math/big"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// An Expr is an expression. Var, String, Literal, Deref and Member designate
// objects or functions; all the others are values.
type Expr interface {
	Type() *types.Type
	Pos() source.Pos
}

// Typed is the part that all expressions share.
type Typed struct {
	T  *types.Type
	At source.Pos
}

// Type returns the type of the expression.
func (t *Typed) Type() *types.Type { return t.T }

// Pos returns the place that a message about the expression points to.
func (t *Typed) Pos() source.Pos { return t.At }

type (
	// A Bad stands for an expression whose mistake has been reported.
	Bad struct{ Typed }

	// An Int is a constant of integer or pointer type. Its value is extended
	// to 64 bits as the signedness of the type requires.
	Int struct {
		Typed
		Value int64
	}

	// A Float is a floating constant, rounded to its type or else to double.
	Float struct {
		Typed
		Value float64
		Exact *big.Float // of an 80-bit constant, unless Value is exact
	}

	// A Var names a variable or a function.
	Var struct {
		Typed
		Sym *Symbol
	}

	// A String is a string literal. Data is its image in the target's memory.
	String struct {
		Typed
		Data []byte
	}

	// A Literal is a compound literal in a function. Each evaluation
	// initializes Sym anew.
	Literal struct {
		Typed
		Sym *Symbol
	}

	// A Deref designates what X points to.
	Deref struct {
		Typed
		X Expr
	}

	// A Member designates a field of X, which need not be an lvalue.
	Member struct {
		Typed
		X     Expr
		Field *types.Field
	}

	// A Load is the value of the object X.
	Load struct {
		Typed
		X Expr
	}

	// An Address is the address of X, or that of its first element.
	Address struct {
		Typed
		X Expr
	}

	// A Convert converts a scalar to another scalar type, or anything to void.
	Convert struct {
		Typed
		X Expr
	}

	// A Unary applies Neg, Complement or Not.
	Unary struct {
		Typed
		Op Op
		X  Expr
	}

	// A Binary is arithmetic or a comparison. Save in shifts, X and Y have
	// the same representation.
	Binary struct {
		Typed
		Op   Op
		X, Y Expr
	}

	// A Logical is X && Y or X || Y.
	Logical struct {
		Typed
		Or   bool
		X, Y Expr
	}

	// An Advance moves a pointer by a number of elements.
	Advance struct {
		Typed
		Pointer, Count Expr
		Backward       bool
	}

	// A Distance is the number of elements from pointer Y to pointer X.
	Distance struct {
		Typed
		X, Y Expr
	}

	// A Conditional is Cond ? Then : Else.
	Conditional struct {
		Typed
		Cond, Then, Else Expr
	}

	// A Comma evaluates X, then yields Y.
	Comma struct {
		Typed
		X, Y Expr
	}

	// An Assign stores Value, which has the right type, in Target.
	Assign struct {
		Typed
		Target, Value Expr
	}

	// An Update is a compound assignment, an increment or a decrement. It
	// reads Target into Old, then stores Value.
	Update struct {
		Typed
		Target, Value Expr
		Old           *Temp
		YieldsOld     bool
	}

	// A Let evaluates the scalar Value into Temp, then yields Body.
	Let struct {
		Typed
		Temp        *Temp
		Value, Body Expr
	}

	// A Temp is the value that an enclosing Let or Update has bound.
	Temp struct{ Typed }

	// A Call calls the function that Func points to.
	Call struct {
		Typed
		Func Expr
		Args []Expr
	}

	// An Intrinsic is a built-in operation that is written like a call.
	Intrinsic struct {
		Typed
		Op   Op
		Args []Expr
	}

	// A Compound is a statement expression.
	Compound struct {
		Typed
		Body   *Block
		Result Expr // nil if the type is void
	}
)

// An Op is an operator or an intrinsic.
type Op uint8

// The operators.
const (
	Add Op = iota
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	Shl
	Shr
	Eq
	Ne
	Lt
	Le
	Gt
	Ge

	Neg
	Complement
	Not

	VaStart // the va_ operations take the address of each va_list
	VaArg
	VaCopy
	Alloca // a size and a constant alignment
	StackSave
	StackRestore
	ReturnAddress
	FrameAddress
	Prefetch // an address, whether it will be written, and its locality
	Expect
	Unreachable
	Trap
	Abs
	SignBit
	Clz
	Ctz
	Popcount
	Bswap
)

// IsComparison reports whether op is a relational or equality operator.
func (op Op) IsComparison() bool { return Eq <= op && op <= Ge }

// IsLvalue reports whether e designates an object that outlives it, or a function.
func IsLvalue(e Expr) bool {
	switch e := e.(type) {
	case *Var, *String, *Literal, *Deref:
		return true
	case *Member:
		return IsLvalue(e.X)
	}
	return false
}

// BitField returns the bit-field that e designates, or nil.
func BitField(e Expr) *types.Field {
	if m, ok := e.(*Member); ok && m.Field.BitField {
		return m.Field
	}
	return nil
}

// Callee returns the function that c names directly, or nil.
func (c *Call) Callee() *Symbol {
	if a, ok := c.Func.(*Address); ok {
		if v, ok := a.X.(*Var); ok {
			return v.Sym
		}
	}
	return nil
}
