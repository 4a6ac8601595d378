package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

var binaryOps = [...]tree.Op{
	token.Add: tree.Add, token.Sub: tree.Sub, token.Mul: tree.Mul, token.Div: tree.Div, token.Rem: tree.Rem,
	token.And: tree.And, token.Or: tree.Or, token.Xor: tree.Xor, token.Shl: tree.Shl, token.Shr: tree.Shr,
	token.Eq: tree.Eq, token.Ne: tree.Ne, token.Lt: tree.Lt, token.Le: tree.Le, token.Gt: tree.Gt, token.Ge: tree.Ge,
}

func (c *checker) unary(e *ast.Unary) tree.Expr {
	if e.Op == token.And {
		c.onlyAddress = e.X
	}
	x, pos := c.expr(e.X), e.Pos()
	switch e.Op {
	case token.And:
		return c.addressOf(x, pos)
	case token.Mul:
		return c.dereference(c.rvalue(x), pos)
	case token.Inc, token.Dec:
		return c.increment(e.Op, x, false, pos)
	}
	x = c.promote(c.rvalue(x))
	switch t := x.Type(); {
	case isInvalid(t), e.Op == token.Add && t.IsArithmetic():
		return x
	case e.Op == token.Sub && t.IsArithmetic():
		return c.folder().Fold(&tree.Unary{Typed: typed(t, pos), Op: tree.Neg, X: x})
	case e.Op == token.Tilde && t.IsInteger():
		return c.folder().Fold(&tree.Unary{Typed: typed(t, pos), Op: tree.Complement, X: x})
	case e.Op == token.Not && t.IsScalar():
		return c.folder().Fold(&tree.Unary{Typed: typed(c.u.Int, pos), Op: tree.Not, X: x})
	default:
		return c.mistake(pos, "invalid operand to unary '%v': %s", e.Op, t.Quoted())
	}
}

func (c *checker) binary(e *ast.Binary) tree.Expr {
	if e.Op == token.AndAnd || e.Op == token.OrOr {
		x := c.condition(e.X)
		defer c.guardedBy(x)()
		return c.logical(e.Op, x, c.condition(e.Y), e.Pos())
	}
	x, y := c.value(e.X), c.value(e.Y)
	if e.Op == token.Comma {
		return &tree.Comma{Typed: typed(y.Type(), e.Pos()), X: x, Y: y}
	}
	c.suspectPrecedence(e)
	c.suspectOperands(e.Op, x, y, e.Pos())
	return c.operate(e.Op, x, y, e.Pos())
}

func (c *checker) logical(op token.Kind, x, y tree.Expr, pos source.Pos) tree.Expr {
	if isBad(x, y) {
		return c.bad(pos)
	}
	return c.folder().Fold(&tree.Logical{Typed: typed(c.u.Int, pos), Or: op == token.OrOr, X: x, Y: y})
}

// operate applies an arithmetic, bitwise or comparison operator to two values.
func (c *checker) operate(operator token.Kind, x, y tree.Expr, pos source.Pos) tree.Expr {
	op, xt, yt := binaryOps[operator], x.Type(), y.Type()
	integers := xt.IsInteger() && yt.IsInteger()
	takesFloats := op <= tree.Div || op.IsComparison()
	switch {
	case isBad(x, y):
		return c.bad(pos)
	case integers && (op == tree.Shl || op == tree.Shr):
		x, y = c.promote(x), c.promote(y)
	case integers, takesFloats && xt.IsArithmetic() && yt.IsArithmetic():
		x, y = c.balance(x, y)
	case (op == tree.Add || op == tree.Sub) && xt.IsPointer() && yt.IsInteger():
		return c.advance(x, y, op == tree.Sub, pos)
	case op == tree.Add && xt.IsInteger() && yt.IsPointer():
		return c.advance(y, x, false, pos)
	case op == tree.Sub && xt.IsPointer() && yt.IsPointer() && types.CompatibleUnqualified(xt.Elem, yt.Elem):
		return c.distance(x, y, pos)
	case op.IsComparison() && isPointerPair(xt, yt):
		t := c.commonPointer(x, y, "comparison", pos)
		x, y = c.convert(x, t), c.convert(y, t)
	default:
		return c.mistake(pos, "invalid operands to binary '%v': %s and %s", operator, xt.Quoted(), yt.Quoted())
	}
	t := x.Type()
	if op.IsComparison() {
		t = c.u.Int
	}
	return c.folder().Fold(&tree.Binary{Typed: typed(t, pos), Op: op, X: x, Y: y})
}

// isPointerPair reports whether one type is a pointer, and the other a pointer or an integer.
func isPointerPair(a, b *types.Type) bool {
	return a.IsPointer() && (b.IsPointer() || b.IsInteger()) || a.IsInteger() && b.IsPointer()
}

// commonPointer returns the type in which a pointer pair meets.
func (c *checker) commonPointer(x, y tree.Expr, where string, pos source.Pos) *types.Type {
	xt, yt := x.Type(), y.Type()
	switch {
	case xt.IsPointer() && isNull(y):
		return xt
	case yt.IsPointer() && isNull(x):
		return yt
	case !xt.IsPointer() || !yt.IsPointer():
		c.warnf(warn.IntConversion, pos, "%s mixes a pointer and an integer: %s and %s", where, xt.Quoted(), yt.Quoted())
		if xt.IsPointer() {
			return xt
		}
		return yt
	}
	elem := c.u.Void
	if types.CompatibleUnqualified(xt.Elem, yt.Elem) {
		elem = types.Composite(xt.Elem, yt.Elem)
	} else if !xt.PointsTo(types.Void) && !yt.PointsTo(types.Void) {
		c.warnf(warn.DistinctPointerTypes, pos, "%s mixes pointer types: %s and %s", where, xt.Quoted(), yt.Quoted())
	}
	return c.u.PointerTo(elem.Qualified(xt.Elem.Quals | yt.Elem.Quals))
}

func (c *checker) advance(pointer, count tree.Expr, backward bool, pos source.Pos) tree.Expr {
	t := pointer.Type()
	if !hasSize(t.Elem) {
		return c.mistake(pos, "arithmetic on a pointer to incomplete type %s", t.Elem.Quoted())
	}
	if t.Elem.HasVariableSize() {
		return c.advanceByRows(pointer, count, backward, pos)
	}
	return &tree.Advance{Typed: typed(t, pos), Pointer: pointer, Count: c.convert(count, c.u.Ptrdiff), Backward: backward}
}

func (c *checker) distance(x, y tree.Expr, pos source.Pos) tree.Expr {
	if elem := x.Type().Elem; elem.Size() == 0 {
		return c.mistake(pos, "subtraction of pointers to %s, which has no size", elem.Quoted())
	}
	if x.Type().Elem.HasVariableSize() {
		return c.distanceInRows(x, y, pos)
	}
	return c.folder().Fold(&tree.Distance{Typed: typed(c.u.Ptrdiff, pos), X: x, Y: y})
}

func (c *checker) conditional(e *ast.Conditional) tree.Expr {
	cond := c.condition(e.Cond)
	defer c.guardedBy(cond)()
	if e.Then != nil {
		return c.choose(cond, c.value(e.Then), c.value(e.Else), e.Pos())
	}
	return let(c.promote(cond), func(cond tree.Expr) tree.Expr { return c.choose(cond, cond, c.value(e.Else), e.Pos()) })
}

func (c *checker) choose(cond, x, y tree.Expr, pos source.Pos) tree.Expr {
	t, other := x.Type(), y.Type()
	switch {
	case isBad(cond, x, y):
		return c.bad(pos)
	case t.IsArithmetic() && other.IsArithmetic():
		x, y = c.balance(x, y)
		t = x.Type()
	case t.Kind == types.Void || other.Kind == types.Void:
		t = c.u.Void
	case isPointerPair(t, other):
		t = c.commonPointer(x, y, "conditional expression", pos)
	case !types.CompatibleUnqualified(t, other):
		return c.mistake(pos, "incompatible operands to '?:': %s and %s", t.Quoted(), other.Quoted())
	}
	return c.folder().Fold(&tree.Conditional{Typed: typed(t, pos), Cond: cond, Then: c.convert(x, t), Else: c.convert(y, t)})
}

func (c *checker) assignment(e *ast.Assign) tree.Expr {
	target, value, pos := c.expr(e.X), c.value(e.Y), e.Pos()
	if !c.isModifiable(target, pos) {
		return c.bad(pos)
	}
	if e.Op == token.Assign {
		t := target.Type().Unqualified()
		return &tree.Assign{Typed: typed(t, pos), Target: target, Value: c.assignableAt(value, t, assigning, pos)}
	}
	c.suspectOperands(e.Op.Binary(), target, value, pos)
	// A call on the right must not run between the read and the write.
	return let(c.promote(value), func(value tree.Expr) tree.Expr { return c.update(e.Op.Binary(), target, value, false, pos) })
}

func (c *checker) increment(op token.Kind, target tree.Expr, postfix bool, pos source.Pos) tree.Expr {
	switch {
	case !c.isModifiable(target, pos):
		return c.bad(pos)
	case !target.Type().IsScalar():
		return c.mistake(pos, "invalid operand to '%v': %s", op, target.Type().Quoted())
	case op == token.Inc:
		return c.update(token.Add, target, c.intConstant(1, pos), postfix, pos)
	}
	return c.update(token.Sub, target, c.intConstant(1, pos), postfix, pos)
}

func (c *checker) update(op token.Kind, target, operand tree.Expr, yieldsOld bool, pos source.Pos) tree.Expr {
	t := typed(target.Type().Unqualified(), pos)
	old := &tree.Temp{Typed: t}
	value := c.operate(op, c.promoteField(old, tree.BitField(target)), operand, pos)
	return &tree.Update{Typed: t, Target: target, Old: old, Value: c.assignable(value, t.T, assigning), YieldsOld: yieldsOld}
}

// isModifiable reports whether x can be assigned to, and if not, why.
func (c *checker) isModifiable(x tree.Expr, pos source.Pos) bool {
	v, isVariable := x.(*tree.Var)
	switch t := x.Type(); {
	case isInvalid(t):
	case !tree.IsLvalue(x):
		c.errorf(pos, "expression is not assignable")
	case t.Kind == types.Array || t.Kind == types.Function:
		c.errorf(pos, "%v type %s is not assignable", t.Kind, t.Quoted())
	case !t.IsComplete():
		c.errorf(pos, "incomplete type %s is not assignable", t.Quoted())
	case t.Is(types.Const) && isVariable:
		c.errorf(pos, "cannot assign to '%s', which has const type %s", v.Sym.Name, t.Quoted())
		c.diags.Notef(v.Sym.Pos, "'%s' is declared here", v.Sym.Name)
	case t.Is(types.Const):
		c.errorf(pos, "cannot assign to an object of const type %s", t.Quoted())
	case t.Holds(types.Const):
		c.errorf(pos, "cannot assign to %s, which has a const member", t.Quoted())
	default:
		return true
	}
	return false
}
