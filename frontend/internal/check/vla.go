package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// Variable-length arrays become plain code here. Each length is kept in a hidden
// variable, from which sizes are computed where they are needed. An array's
// storage is taken from the stack, and given back by a cleanup.

// extents knows the lengths that are computed at run time.
type extents struct {
	lengths map[*types.Extent]*tree.Symbol
	// pending holds what declarators have left for the enclosing declaration or
	// expression to evaluate.
	pending []tree.Expr
}

// A dynamicScope is the scope of a name whose type has a variable length in it.
// No jump may enter one.
type dynamicScope struct {
	outer     *dynamicScope
	pos       source.Pos
	selection *tree.Switch // around the declaration
	// release gives the array back, if there is one. It is emptied if that would take away what alloca returned.
	release *tree.Block
}

// encloses reports whether inner is s or lies in it. The nil scope is the whole function.
func (s *dynamicScope) encloses(inner *dynamicScope) bool {
	for inner != nil && inner != s {
		inner = inner.outer
	}
	return inner == s
}

func (l *cleanup) dynamicScope() *dynamicScope {
	if l == nil {
		return nil
	}
	return l.dynamic
}

func hiddenVariable(t *types.Type, pos source.Pos) *tree.Symbol {
	return automatic(declared{pos: pos, typ: t})
}

func assignTo(sym *tree.Symbol, x tree.Expr) tree.Expr {
	return &tree.Assign{Typed: typed(sym.Type, x.Pos()), Target: variable(sym, x.Pos()), Value: x}
}

// variableArray returns the type of an array whose length is nil for [*].
func (c *checker) variableArray(elem *types.Type, length tree.Expr, pos source.Pos) *types.Type {
	switch {
	case length == nil && c.prototype == nil:
		return c.badType(pos, "'[*]' is allowed only in a prototype")
	case c.fn == nil && c.prototype == nil:
		return c.badType(pos, "size of array at file scope is not a constant")
	case length == nil:
		c.postpone(&gap{pos, "'[*]' is not allowed in a function definition"})
		length = c.intConstant(1, pos)
	}
	t, sym := types.VariableArrayOf(elem), hiddenVariable(c.u.Size, pos)
	c.lengths[t.Extent] = sym
	c.pending = append(c.pending, assignTo(sym, c.convert(length, c.u.Size)))
	return t
}

// takePending removes and returns all that is pending but the first n.
func (c *checker) takePending(n int) []tree.Expr {
	taken := slices.Clone(c.pending[n:])
	c.pending = c.pending[:n]
	return taken
}

func evaluations(list []tree.Expr) []tree.Stmt {
	var stmts []tree.Stmt
	for _, x := range list {
		stmts = append(stmts, &tree.Eval{X: x})
	}
	return stmts
}

// afterLengths makes x first evaluate the lengths that its own type names have left pending.
func (c *checker) afterLengths(lengths []tree.Expr, x tree.Expr) tree.Expr {
	switch _, isConstant := x.(*tree.Int); {
	case len(lengths) == 0 || isBad(x) || isConstant && (x.Type().IsInteger() || c.staticInit):
		return x
	case tree.IsLvalue(x):
		return c.dereference(c.afterLengths(lengths, c.addressOf(x, x.Pos())), x.Pos())
	}
	return after(lengths, x)
}

// sizeOf returns the size of t, which need not be a constant.
func (c *checker) sizeOf(t *types.Type, pos source.Pos) tree.Expr {
	if !t.HasVariableSize() {
		return constant.Int(typed(c.u.Size, pos), t.Size())
	}
	var length tree.Expr = constant.Int(typed(c.u.Size, pos), t.Len)
	if t.Extent != nil {
		length = c.rvalue(variable(c.lengths[t.Extent], pos))
	}
	return c.operate(token.Mul, length, c.sizeOf(t.Elem, pos), pos)
}

// stride returns the size of what the pointer p points to, as a signed number.
func (c *checker) stride(p tree.Expr, pos source.Pos) tree.Expr {
	return c.convert(c.sizeOf(p.Type().Elem, pos), c.u.Ptrdiff)
}

func (c *checker) bytePointer(p tree.Expr) tree.Expr { return c.convert(p, c.u.PointerTo(c.u.Char)) }

// advanceByRows moves a pointer to a variable-length array.
func (c *checker) advanceByRows(pointer, count tree.Expr, backward bool, pos source.Pos) tree.Expr {
	bytes := c.operate(token.Mul, c.convert(count, c.u.Ptrdiff), c.stride(pointer, pos), pos)
	return c.convert(c.advance(c.bytePointer(pointer), bytes, backward, pos), pointer.Type())
}

func (c *checker) distanceInRows(x, y tree.Expr, pos source.Pos) tree.Expr {
	return c.operate(token.Div, c.distance(c.bytePointer(x), c.bytePointer(y), pos), c.stride(x, pos), pos)
}

// checkVariablyModified reports a declaration that cannot have its type, and
// otherwise opens the scope of a variably modified one.
func (c *checker) checkVariablyModified(d *declared) {
	switch {
	case !d.typ.IsVariablyModified():
	case d.storage != ast.Typedef && (d.storage == ast.Extern || d.typ.Kind == types.Function):
		d.typ = c.badType(d.pos, "'%s' has linkage, so its type cannot have a variable length", d.name)
	case d.storage == ast.Static && d.typ.HasVariableSize():
		d.typ = c.badType(d.pos, "static array '%s' cannot have a variable length", d.name)
	default:
		s := &dynamicScope{c.fn.owed.dynamicScope(), d.pos, c.fn.selection, &tree.Block{}}
		c.fn.owed = &cleanup{s.release, c.fn.owed, c.fn.owed.len() + 1, s}
	}
}

// allocate returns the code that makes the variable-length array whose scope has just been opened.
func (c *checker) allocate(sym *tree.Symbol) []tree.Stmt {
	pos, address := sym.Pos, c.u.PointerTo(c.u.Void)
	mark := hiddenVariable(address, pos)
	sym.Address = hiddenVariable(address, pos)
	restore := c.intrinsic(tree.StackRestore, c.u.Void, pos, c.rvalue(variable(mark, pos)))
	c.fn.owed.dynamic.release.Stmts = []tree.Stmt{&tree.Eval{X: restore}}
	return evaluations([]tree.Expr{
		assignTo(mark, c.intrinsic(tree.StackSave, address, pos)),
		assignTo(sym.Address, c.takeStack(c.sizeOf(sym.Type, pos), max(sym.Align(), sym.Type.Align()), pos)),
	})
}

func (c *checker) takeStack(size tree.Expr, align int64, pos source.Pos) tree.Expr {
	return c.intrinsic(tree.Alloca, c.u.PointerTo(c.u.Void), pos, size, c.intConstant(align, pos))
}

func (c *checker) isAlloca(call *tree.Call) bool {
	callee := call.Callee()
	return c.fn != nil && callee != nil && callee.Name == "alloca" && callee.Linkage == tree.External && !callee.Defined &&
		len(call.Args) == 1 && call.Args[0].Type().IsInteger() && call.T.IsPointer()
}

// alloca takes memory that, as in gcc, outlasts the arrays that are in scope.
func (c *checker) alloca(call *tree.Call) tree.Expr {
	for s := c.fn.owed.dynamicScope(); s != nil; s = s.outer {
		s.release.Stmts = nil
	}
	return c.convert(c.takeStack(c.convert(call.Args[0], c.u.Size), 1, call.At), call.T)
}

// checkGotoEntry reports a goto that skips a declaration.
func (c *checker) checkGotoEntry(j jump) {
	if to := c.fn.owedAt[j.to.Label].dynamicScope(); !to.encloses(j.dynamic) {
		c.refuseEntry(j.pos, to)
	}
}

// checkCaseEntry reports a case label by which its switch would skip a declaration.
func (c *checker) checkCaseEntry(pos source.Pos) {
	if s := c.fn.owed.dynamicScope(); s != nil && s.selection != nil && s.selection == c.fn.selection {
		c.refuseEntry(pos, s)
	}
}

func (c *checker) refuseEntry(pos source.Pos, s *dynamicScope) {
	c.errorf(pos, "cannot jump into the scope of a variable-length array")
	c.diags.Notef(s.pos, "the jump skips this declaration")
}
