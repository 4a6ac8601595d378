package check

import (
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

func (c *checker) call(e *ast.Call) tree.Expr {
	name, isName := e.Func.(*ast.Ident)
	if !isName || c.visible[ordinary(name.Name)] != nil {
		return c.callValue(c.value(e.Func), e)
	}
	if builtin, ok := strings.CutPrefix(name.Name, builtinPrefix); ok {
		return c.builtin(builtin, e)
	}
	if strings.HasPrefix(name.Name, "__sync_") || strings.HasPrefix(name.Name, "__atomic_") {
		return c.missingBuiltin(name.Name, e.Pos())
	}
	if c.doubtful[name.Name] {
		return c.callValue(c.bad(e.Pos()), e)
	}
	return c.callValue(c.rvalue(c.implicitDeclaration(name)), e)
}

// implicitDeclaration declares a function because it is called. Like gcc, it
// knows the types of the library's functions.
func (c *checker) implicitDeclaration(name *ast.Ident) tree.Expr {
	l := c.linked[name.Name]
	if l == nil {
		c.warnf(warn.ImplicitFunction, name.Pos(), "implicit declaration of function '%s'%s", name.Name, c.hint(name.Name))
		t := c.libraryType(name.Name)
		if t == nil {
			t = &types.Type{Kind: types.Function, Elem: c.u.Int}
		}
		l = c.newLinked(name.Name, t, name.Pos())
		l.assumed = true
	}
	c.bind(&binding{name: ordinary(name.Name), pos: name.Pos(), sym: l.sym})
	return variable(l.sym, name.Pos())
}

func (c *checker) callValue(callee tree.Expr, e *ast.Call) tree.Expr {
	args := c.values(e.Args)
	switch {
	case isBad(callee):
		return callee
	case !callee.Type().PointsTo(types.Function):
		return c.mistake(e.Pos(), "cannot call %s, which is not a function or a pointer to one", callee.Type().Quoted())
	}
	t := callee.Type().Elem
	call := &tree.Call{Typed: typed(t.Elem, e.Pos()), Func: callee, Args: args}
	if t.Prototype && !c.hasArguments(e, len(t.Params), t.Variadic) {
		c.noteCallee(call)
		return c.bad(e.Pos())
	}
	if t.Elem.Kind != types.Void && !t.Elem.IsComplete() {
		return c.mistake(e.Pos(), "the called function returns incomplete type %s", t.Elem.Quoted())
	}
	c.checkFormat(call, e)
	for i, arg := range args {
		reported, pos := c.diags.Reported(), ast.Start(e.Args[i])
		switch {
		case i >= len(t.Params):
			args[i] = c.assignableAt(arg, c.promotedArgument(arg), passing, pos)
		case t.Params[i].IsTransparent():
			args[i] = c.transparentArgument(arg, t.Params[i])
		default:
			args[i] = c.assignableAt(arg, t.Params[i], passing, pos)
		}
		if c.diags.Reported() > reported {
			c.noteCallee(call)
		}
	}
	if c.isAlloca(call) {
		return c.alloca(call)
	}
	return c.foldCall(call)
}

func (c *checker) noteCallee(call *tree.Call) {
	if sym := call.Callee(); sym != nil && sym.Pos != call.At {
		c.diags.Notef(sym.Pos, "'%s' is declared here", sym.Name)
	}
}

func (c *checker) values(list []ast.Expr) []tree.Expr {
	values := make([]tree.Expr, len(list))
	for i, e := range list {
		values[i] = c.value(e)
	}
	return values
}

// hasArguments reports whether a call has n arguments, or more if that is allowed.
func (c *checker) hasArguments(e *ast.Call, n int, orMore bool) bool {
	switch have := len(e.Args); {
	case have < n && orMore:
		c.errorf(e.End, "too few arguments in call: expected at least %d, have %d", n, have)
	case have < n:
		c.errorf(e.End, "too few arguments in call: expected %d, have %d", n, have)
	case have > n && !orMore:
		c.errorf(ast.Start(e.Args[n]), "too many arguments in call: expected %d, have %d", n, have)
	default:
		return true
	}
	return false
}

func (c *checker) promotedArgument(x tree.Expr) *types.Type {
	return c.u.PromoteArgument(c.promote(x).Type())
}

// transparentArgument converts any member of a transparent union, or the union
// itself, to its first member.
func (c *checker) transparentArgument(x tree.Expr, union *types.Type) tree.Expr {
	first := union.Record.Fields[0]
	if types.CompatibleUnqualified(x.Type(), union) {
		return c.rvalue(&tree.Member{Typed: typed(first.Type, x.Pos()), X: x, Field: first})
	}
	for _, f := range union.Record.Fields {
		fits := f.Type.IsInteger() && x.Type().IsInteger()
		if f.Type.IsPointer() && x.Type().IsPointer() {
			doubt, _ := pointerMismatch(f.Type.Elem, x.Type().Elem)
			fits = doubt == ""
		}
		if fits {
			return c.convert(x, first.Type)
		}
	}
	return c.assignable(x, first.Type, passing)
}
