package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// vaList returns the address of the va_list that e designates.
func (c *checker) vaList(e ast.Expr) tree.Expr {
	x, t := c.expr(e), c.u.VaList
	if t.Kind == types.Array { // a parameter has decayed already
		x, t = c.rvalue(x), c.u.PointerTo(t.Elem)
	}
	switch {
	case !types.CompatibleUnqualified(x.Type(), t):
		return c.mistake(x.Pos(), "expected a 'va_list', not %s", x.Type().Quoted())
	case c.u.VaList.Kind == types.Array:
		return x
	}
	return c.addressOf(x, x.Pos())
}

func (c *checker) vaStart(e *ast.Call) tree.Expr {
	if c.fn == nil || !c.fn.typ.Variadic {
		return c.mistake(e.Pos(), "'va_start' is used in a function without variable arguments")
	}
	if !c.hasArguments(e, 1, true) {
		return c.bad(e.Pos())
	}
	list := c.vaList(e.Args[0])
	c.values(e.Args[1:])
	return c.intrinsic(tree.VaStart, c.u.Void, e.Pos(), list)
}

func (c *checker) vaArg(e *ast.VaArg) tree.Expr {
	list, t := c.vaList(e.List), c.typeName(e.Type)
	if !t.IsComplete() || t.Kind == types.Array {
		return c.mistake(e.Type.Pos(), "no argument can have type %s", t.Quoted())
	}
	passed := c.u.PromoteArgument(t)
	if passed.Size() != t.Size() && t.Kind != types.Enum {
		c.warnf(warn.Varargs, e.Type.Pos(), "%s is promoted to %s when it is passed through '...'", t.Quoted(), passed.Quoted())
	}
	return c.convert(c.intrinsic(tree.VaArg, passed, e.Pos(), list), t)
}
