package check

import (
	"fmt"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/hint"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// expr checks an expression, but leaves lvalues, arrays and functions as they are.
func (c *checker) expr(e ast.Expr) tree.Expr {
	pending := len(c.pending)
	x := c.bareExpr(e)
	return c.afterLengths(c.takePending(pending), x)
}

func (c *checker) bareExpr(e ast.Expr) tree.Expr {
	switch e := e.(type) {
	case *ast.Ident:
		return c.identifier(e)
	case *ast.NumberLit:
		return c.number(e)
	case *ast.CharLit:
		return c.character(e)
	case *ast.StringLit:
		return c.stringLiteral(e)
	case *ast.Unary:
		return c.unary(e)
	case *ast.Postfix:
		return c.increment(e.Op, c.expr(e.X), true, e.Pos())
	case *ast.Binary:
		return c.binary(e)
	case *ast.Assign:
		return c.assignment(e)
	case *ast.Conditional:
		return c.conditional(e)
	case *ast.Call:
		return c.call(e)
	case *ast.Index:
		x, index := c.value(e.X), c.value(e.Index)
		c.suspectIndex(e, x, index)
		return c.subscript(x, index, e.Pos())
	case *ast.Member:
		return c.memberAccess(e)
	case *ast.Cast:
		return c.cast(c.typeName(e.Type), c.value(e.X), e.Pos())
	case *ast.CompoundLit:
		return c.compoundLiteral(e)
	case *ast.Sizeof:
		return c.sizeof(e)
	case *ast.Alignof:
		return c.alignof(e)
	case *ast.Generic:
		return c.generic(e)
	case *ast.StmtExpr:
		return c.statementExpression(e)
	case *ast.VaArg:
		return c.vaArg(e)
	case *ast.Offsetof:
		return c.offsetof(e)
	case *ast.TypesCompatible:
		return constant.Bool(typed(c.u.Int, e.Pos()), types.CompatibleUnqualified(c.typeName(e.A), c.typeName(e.B)))
	case *ast.LabelAddr:
		return c.labelAddress(e)
	case *prechecked:
		return e.value
	}
	return c.mistake(e.Pos(), "expected an expression")
}

// value checks an expression whose value is used.
func (c *checker) value(e ast.Expr) tree.Expr { return c.rvalue(c.expr(e)) }

// condition checks an expression that is compared with zero.
func (c *checker) condition(e ast.Expr) tree.Expr {
	c.suspectCondition(e)
	x := c.value(e)
	if !isBad(x) && !x.Type().IsScalar() {
		return c.mistake(x.Pos(), "a condition needs a number or a pointer, not %s", x.Type().Quoted())
	}
	return x
}

// integerConstant evaluates e, or returns nil after a mistake.
func (c *checker) integerConstant(e ast.Expr, what string) *tree.Int {
	x := c.value(e)
	if n, ok := x.(*tree.Int); ok && n.T.IsInteger() {
		return n
	}
	if !isBad(x) {
		c.errorf(ast.Start(e), "%s must be an integer constant", what)
	}
	return nil
}

func (c *checker) intConstant(n int64, pos source.Pos) tree.Expr {
	return constant.Int(typed(c.u.Int, pos), n)
}

func isNegative(n *tree.Int) bool { return n.Value < 0 && n.T.IsSigned() }

func variable(sym *tree.Symbol, pos source.Pos) tree.Expr {
	return &tree.Var{Typed: typed(sym.Type, pos), Sym: sym}
}

func (c *checker) identifier(e *ast.Ident) tree.Expr {
	b := c.visible[ordinary(e.Name)]
	switch {
	case b == nil:
		return c.undeclared(e)
	case b.sym != nil:
		c.refer(b.sym, e.Pos())
		return variable(b.sym, e.Pos())
	case b.enumerator != nil:
		return constant.Int(typed(b.enumerator.T, e.Pos()), b.enumerator.Value)
	}
	return c.mistake(e.Pos(), "'%s' is a type, where an expression is expected", e.Name)
}

func (c *checker) undeclared(e *ast.Ident) tree.Expr {
	if c.fn != nil && (e.Name == "__func__" || e.Name == "__FUNCTION__" || e.Name == "__PRETTY_FUNCTION__") {
		if c.fn.name == nil {
			data := []byte(c.fn.sym.Name + "\x00")
			t := types.ArrayOf(c.u.Char.Qualified(types.Const), int64(len(data)))
			c.fn.name = &tree.String{Typed: typed(t, e.Pos()), Data: data}
		}
		return c.fn.name
	}
	if c.standard.Predeclares() {
		switch e.Name {
		case "true", "false":
			return constant.Bool(typed(c.u.Bool, e.Pos()), e.Name == "true")
		case "nullptr":
			return constant.Int(typed(c.u.PointerTo(c.u.Void), e.Pos()), 0)
		}
	}
	if !c.unknown[e.Name] && !c.doubtful[e.Name] {
		c.unknown[e.Name] = true
		c.errorf(e.Pos(), "use of undeclared identifier '%s'%s", e.Name, c.hint(e.Name))
	}
	return c.bad(e.Pos())
}

func (c *checker) dereference(pointer tree.Expr, pos source.Pos) tree.Expr {
	switch t := pointer.Type(); {
	case isInvalid(t):
		return pointer
	case !t.IsPointer():
		return c.mistake(pos, "cannot dereference %s, which is not a pointer", t.Quoted())
	default:
		return &tree.Deref{Typed: typed(t.Elem, pos), X: pointer}
	}
}

func (c *checker) addressOf(x tree.Expr, pos source.Pos) tree.Expr {
	switch {
	case isBad(x):
		return x
	case x.Type().Kind == types.Function:
		return c.rvalue(x)
	case !tree.IsLvalue(x):
		return c.mistake(pos, "cannot take the address of a value of type %s", x.Type().Quoted())
	case tree.BitField(x) != nil:
		return c.mistake(pos, "cannot take the address of a bit-field")
	}
	if v, ok := wholeObject(x).(*tree.Var); ok && v.Sym.Register {
		return c.mistake(pos, "cannot take the address of register variable '%s'", v.Sym.Name)
	}
	return &tree.Address{Typed: typed(c.u.PointerTo(x.Type()), pos), X: x}
}

// wholeObject strips member accesses from x.
func wholeObject(x tree.Expr) tree.Expr {
	if m, ok := x.(*tree.Member); ok {
		return wholeObject(m.X)
	}
	return x
}

func (c *checker) subscript(x, index tree.Expr, pos source.Pos) tree.Expr {
	if index.Type().IsPointer() && !x.Type().IsPointer() {
		x, index = index, x
	}
	switch {
	case isBad(x, index):
		return c.bad(pos)
	case !x.Type().IsPointer() || x.Type().PointsTo(types.Function):
		return c.mistake(pos, "cannot subscript %s, which is not an array or a pointer to one", x.Type().Quoted())
	case !index.Type().IsInteger():
		return c.mistake(index.Pos(), "array subscript has non-integer type %s", index.Type().Quoted())
	}
	return c.dereference(c.advance(x, index, false, pos), pos)
}

func (c *checker) memberAccess(e *ast.Member) tree.Expr {
	x := c.expr(e.X)
	switch t := x.Type(); {
	case e.Arrow && t.IsRecord():
		return c.mistake(e.Operator, "%s is not a pointer; did you mean to use '.'?", t.Quoted())
	case e.Arrow:
		x = c.dereference(c.rvalue(x), e.Operator)
	case t.IsPointer() && t.Elem.IsRecord():
		return c.mistake(e.Operator, "%s is a pointer; did you mean to use '->'?", t.Quoted())
	}
	return c.selectMember(x, e.Name, e.Pos())
}

func (c *checker) selectMember(x tree.Expr, name string, pos source.Pos) tree.Expr {
	path := c.memberPath(x.Type(), name, pos)
	if path == nil {
		return c.bad(pos)
	}
	for _, i := range path {
		record := x.Type()
		f := record.Record.Fields[i]
		x = &tree.Member{Typed: typed(f.Type.Qualified(record.Quals), pos), X: x, Field: f}
	}
	return x
}

// memberPath returns the indexes of the fields that lead to a member, through
// anonymous members. After a mistake it returns nil.
func (c *checker) memberPath(t *types.Type, name string, pos source.Pos) []int {
	switch {
	case isInvalid(t):
		return nil
	case !t.IsRecord():
		c.errorf(pos, "no member named '%s' in %s, which is not a struct or a union", name, t.Quoted())
		return nil
	case !t.IsComplete():
		c.errorf(pos, "no member named '%s' in incomplete type %s", name, t.Quoted())
		return nil
	}
	i, ok := t.Record.Find(name)
	if !ok {
		if !c.doubtful[name] {
			c.errorf(pos, "no member named '%s' in %s%s", name, t.Quoted(), hint.Near(name, t.Record.Names()))
		}
		return nil
	}
	if f := t.Record.Fields[i]; f.IsAnonymous() {
		return append([]int{i}, c.memberPath(f.Type, name, pos)...)
	}
	return []int{i}
}

func (c *checker) compoundLiteral(e *ast.CompoundLit) tree.Expr {
	sym := &tree.Symbol{Pos: e.Pos(), Type: c.typeName(e.Type), Automatic: c.fn != nil, Defined: true}
	c.initialize(sym, e.Init)
	if sym.Automatic {
		return &tree.Literal{Typed: typed(sym.Type, sym.Pos), Sym: sym}
	}
	c.symbols = append(c.symbols, sym)
	return variable(sym, sym.Pos)
}

func (c *checker) sizeof(e *ast.Sizeof) tree.Expr {
	t := c.operandType(e.X, e.Type, "sizeof")
	if t.HasVariableSize() && t.IsComplete() {
		return c.sizeOf(t, e.Pos())
	}
	return c.measure(t, t.Size(), "sizeof", e.Pos())
}

func (c *checker) alignof(e *ast.Alignof) tree.Expr {
	if e.Type != nil {
		t := c.typeName(e.Type)
		if e.GNU {
			return c.measure(t, t.PreferredAlign(), "__alignof__", e.Pos())
		}
		return c.measure(t, t.Align(), "_Alignof", e.Pos())
	}
	x := c.expr(e.X)
	align := x.Type().PreferredAlign()
	switch x := x.(type) {
	case *tree.Var:
		align = x.Sym.Align()
	case *tree.Member:
		align = x.Field.Align
	}
	return c.measure(x.Type(), align, "__alignof__", e.Pos())
}

// measure returns the size or alignment n, if t has one.
func (c *checker) measure(t *types.Type, n int64, operator string, pos source.Pos) tree.Expr {
	switch {
	case isInvalid(t):
		return c.bad(pos)
	case !hasSize(t):
		return c.mistake(pos, "invalid application of '%s' to incomplete type %s", operator, t.Quoted())
	}
	return constant.Int(typed(c.u.Size, pos), n)
}

// hasSize is true of void and functions too, as in GNU C.
func hasSize(t *types.Type) bool {
	return t.IsComplete() || t.Kind == types.Void || t.Kind == types.Function
}

func (c *checker) offsetof(e *ast.Offsetof) tree.Expr {
	t := c.typeName(e.Type)
	x := c.dereference(constant.Int(typed(c.u.PointerTo(t), e.Pos()), 0), e.Pos())
	for _, d := range e.Path {
		switch {
		case d.Index == nil:
			x = c.selectMember(x, d.Field, d.Pos())
		case d.Last == nil && x.Type().Kind == types.Array:
			x = c.subscript(c.rvalue(x), c.value(d.Index), d.Pos())
		case !isBad(x):
			return c.mistake(d.Pos(), "invalid subscript of %s in offsetof", x.Type().Quoted())
		}
	}
	return c.convert(c.addressOf(x, e.Pos()), c.u.Size)
}

func (c *checker) generic(e *ast.Generic) tree.Expr {
	t := c.value(e.X).Type()
	var chosen, fallback tree.Expr
	for _, arm := range e.Cases {
		x := c.expr(arm.Value)
		slot, what := &fallback, "'default'"
		if arm.Type != nil {
			armType := c.typeName(arm.Type)
			if isInvalid(armType) {
				t = armType
			}
			if isInvalid(t) || !types.Compatible(t, armType) {
				continue
			}
			slot, what = &chosen, fmt.Sprintf("match for %s", t.Quoted())
		}
		if *slot != nil {
			c.errorf(arm.Pos(), "a second %s in _Generic", what)
		}
		*slot = x
	}
	switch {
	case isInvalid(t):
		return c.bad(e.Pos())
	case chosen != nil:
		return chosen
	case fallback != nil:
		return fallback
	}
	return c.mistake(e.Pos(), "no case of _Generic matches %s", t.Quoted())
}
