package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// suspicion is the context of the warnings about valid code that is probably wrong.
type suspicion struct {
	// unevaluated counts the surrounding constructs that may keep the code from
	// ever running: sizeof, and constant conditions.
	unevaluated int
	// onlyAddress is the operand of the latest &.
	onlyAddress ast.Expr
}

// guardedBy notes that the code to come depends on cond, until the result is called.
func (c *checker) guardedBy(cond tree.Expr) (end func()) {
	if _, known := c.folder().Truth(cond); !known {
		return func() {}
	}
	c.unevaluated++
	return func() { c.unevaluated-- }
}

func (c *checker) suspectCondition(e ast.Expr) {
	if a, ok := e.(*ast.Assign); ok && a.Op == token.Assign && !a.Parenthesized {
		c.warnf(warn.Parentheses, a.Pos(), "assignment used as a condition; use '==' to compare, or add parentheses if you mean it")
	}
}

// suspectPrecedence looks for the likes of n & 1 == 0.
func (c *checker) suspectPrecedence(e *ast.Binary) {
	if e.Op != token.And && e.Op != token.Or && e.Op != token.Xor {
		return
	}
	for _, operand := range [...]ast.Expr{e.X, e.Y} {
		if b, ok := operand.(*ast.Binary); ok && !b.Parenthesized && token.Eq <= b.Op && b.Op <= token.Ge {
			c.warnf(warn.Parentheses, e.Pos(), "'%v' is evaluated before '%v'; add parentheses", b.Op, e.Op)
			return
		}
	}
}

func (c *checker) suspectEmptyBody(s *ast.If) {
	if empty, ok := s.Then.(*ast.Empty); ok && s.Else == nil && !empty.Pos().InMacro() {
		c.warnf(warn.EmptyBody, empty.Pos(), "this ';' is the whole body of the 'if'")
	}
}

func (c *checker) suspectOperands(op token.Kind, x, y tree.Expr, pos source.Pos) {
	integers := x.Type().IsInteger() && y.Type().IsInteger()
	n, isConstant := y.(*tree.Int)
	switch isComparison := token.Eq <= op && op <= token.Ge; {
	case isComparison && integers:
		c.suspectSigns(op, x, y, pos)
	case isComparison:
		if x.Type().IsPointer() && y.Type().IsPointer() && !isNull(x) && !isNull(y) && isStringLiteral(x) != isStringLiteral(y) {
			c.warnf(warn.Address, pos, "this compares the addresses of two strings; use strcmp to compare their text")
		}
	case !integers || !isConstant || c.unevaluated > 0 || pos.InMacro():
	case (op == token.Div || op == token.Rem) && n.Value == 0:
		c.warnf(warn.DivByZero, pos, "division by zero")
	case op == token.Shl || op == token.Shr:
		if t := c.u.Promote(x.Type()); uint64(n.Value) >= uint64(t.Bits()) {
			c.warnf(warn.ShiftCount, pos, "shift by %d is undefined for %s, which has %d bits", n.Value, t.Quoted(), t.Bits())
		}
	}
}

func isStringLiteral(x tree.Expr) bool {
	a, ok := x.(*tree.Address)
	if ok {
		_, ok = a.X.(*tree.String)
	}
	return ok && !x.Pos().InMacro()
}

// suspectSigns looks for a comparison that turns a negative number into a huge one.
func (c *checker) suspectSigns(op token.Kind, x, y tree.Expr, pos source.Pos) {
	if c.unevaluated > 0 || !c.diags.Wants(warn.SignCompare, pos) {
		return
	}
	signed, unsigned := c.promote(x), c.promote(y)
	if unsigned.Type().IsSigned() {
		signed, unsigned = unsigned, signed
	}
	common := c.u.Common(signed.Type(), unsigned.Type())
	if common.IsSigned() || isNonNegative(signed, 0) {
		return
	}
	if (op == token.Eq || op == token.Ne) && lacksTopBit(unsigned, common) {
		return // a negative number differs from it either way
	}
	c.warnf(warn.SignCompare, pos, "comparison of integers of different signs: %s and %s", x.Type().Quoted(), y.Type().Quoted())
}

// lacksTopBit reports whether the unsigned x is clearly in the lower half of the range of t.
func lacksTopBit(x tree.Expr, t *types.Type) bool {
	switch x := x.(type) {
	case *tree.Int:
		return uint64(x.Value)>>(t.Bits()-1) == 0
	case *tree.Convert:
		from := x.X.Type()
		return from.IsInteger() && !from.IsSigned() && from.Size() < t.Size()
	}
	return x.Type().Size() < t.Size()
}

// isNonNegative reports whether the form of an integer shows that it is not negative.
func isNonNegative(x tree.Expr, depth int) bool {
	const maxDepth = 8
	if !x.Type().IsSigned() || depth == maxDepth {
		return true
	}
	is := func(x tree.Expr) bool { return isNonNegative(x, depth+1) }
	switch x := x.(type) {
	case *tree.Int:
		return x.Value >= 0
	case *tree.Convert:
		from, field := x.X.Type(), sourceBitField(x.X)
		widens := from.Size() < x.T.Size() || field != nil && field.Width < x.T.Bits() || from.IsSigned() && from.Size() == x.T.Size()
		return from.IsInteger() && widens && is(x.X)
	case *tree.Logical:
		return true
	case *tree.Unary:
		return x.Op == tree.Not
	case *tree.Conditional:
		return is(x.Then) && is(x.Else)
	case *tree.Comma:
		return is(x.Y)
	case *tree.Intrinsic:
		return x.Op == tree.Clz || x.Op == tree.Ctz || x.Op == tree.Popcount
	case *tree.Binary:
		switch x.Op {
		case tree.And:
			return is(x.X) || is(x.Y)
		case tree.Rem, tree.Shr:
			return is(x.X)
		case tree.Add, tree.Mul, tree.Div, tree.Or, tree.Xor:
			return is(x.X) && is(x.Y)
		}
		return x.Op.IsComparison()
	}
	return false
}

// suspectConstant looks for an integer that has more bits than t, signed or not.
func (c *checker) suspectConstant(x tree.Expr, t *types.Type) {
	n, ok := x.(*tree.Int)
	if !ok || !t.IsInteger() || t.Kind == types.Bool || t.Size() >= n.T.Size() || c.unevaluated > 0 {
		return
	}
	if n.Value>>t.Bits() != 0 && n.Value>>(t.Bits()-1) != -1 {
		c.warnf(warn.Overflow, n.At, "conversion to %s changes the value from %d to %d", t.Quoted(), n.Value, constant.Wrap(n.Value, t))
	}
}

// suspectIndex looks for a constant subscript outside an array variable.
func (c *checker) suspectIndex(e *ast.Index, x, index tree.Expr) {
	n, isConstant := index.(*tree.Int)
	address, isArray := x.(*tree.Address)
	if !isConstant || !isArray || c.unevaluated > 0 || e.Pos().InMacro() {
		return
	}
	v, ok := address.X.(*tree.Var)
	if !ok || v.T.Kind != types.Array || v.T.Len <= 1 || uint64(n.Value) < uint64(v.T.Len) {
		return
	}
	if n.Value != v.T.Len || c.onlyAddress == nil || ast.Start(c.onlyAddress) != ast.Start(e) {
		c.warnf(warn.ArrayBounds, ast.Start(e), "index %d is outside '%s', which has type %s", n.Value, v.Sym.Name, v.T.Quoted())
	}
}

func (c *checker) suspectSizeof(x tree.Expr) {
	if v, ok := x.(*tree.Var); ok && v.Sym.Has(tree.Decayed) {
		c.warnf(warn.SizeofArrayArgument, v.At, "'%s' is a parameter, so this is the size of %s and not of an array", v.Sym.Name, v.T.Quoted())
	}
}

// suspectResult looks for the return of a local variable's address.
func (c *checker) suspectResult(x tree.Expr) {
	if converted, ok := x.(*tree.Convert); ok && converted.T.IsPointer() {
		x = converted.X
	}
	if address, ok := x.(*tree.Address); ok {
		if v, ok := wholeObject(address.X).(*tree.Var); ok && v.Sym.Automatic {
			c.warnf(warn.ReturnLocalAddr, v.At, "returning the address of '%s', which ends with the function", v.Sym.Name)
		}
	}
}
