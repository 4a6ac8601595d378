package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// flow is what surrounds a statement. Each field may be nil.
type flow struct {
	breakTo, continueTo *tree.Label
	selection           *tree.Switch
	region              *region
}

// A region is a statement expression, which no jump may enter.
type region struct{ outer *region }

// encloses reports whether inner is r or lies in it. The nil region is the whole function.
func (r *region) encloses(inner *region) bool {
	for inner != nil && inner != r {
		inner = inner.outer
	}
	return inner == r
}

func (c *checker) statements(list []ast.Stmt) []tree.Stmt {
	var stmts []tree.Stmt
	for _, s := range list {
		if stmt := c.statement(s); stmt != nil {
			stmts = append(stmts, stmt)
		}
	}
	return stmts
}

func (c *checker) statement(s ast.Stmt) tree.Stmt {
	if s != nil {
		c.reached = s.Pos()
	}
	switch s := s.(type) {
	case *ast.Declaration:
		return sequence(c.declaration(s)...)
	case *ast.StaticAssert:
		c.staticAssert(s)
	case *ast.ExprStmt:
		return &tree.Eval{X: c.discarded(s.X)}
	case *ast.Labeled:
		return sequence(c.defineLabel(s), c.statement(s.Body))
	case *ast.LocalLabels:
		c.declareLabels(s)
	case *ast.Case:
		c.checkCaseEntry(s.Pos())
		return sequence(c.caseLabel(s), c.statement(s.Body))
	case *ast.Default:
		c.checkCaseEntry(s.Pos())
		return sequence(c.defaultLabel(s), c.statement(s.Body))
	case *ast.Goto:
		return c.gotoStatement(s)
	case *ast.ComputedGoto:
		return c.computedGoto(s)
	case *ast.Break:
		return c.leave(c.fn.breakTo, s.Pos(), "'break' is not in a loop or a switch")
	case *ast.Continue:
		return c.leave(c.fn.continueTo, s.Pos(), "'continue' is not in a loop")
	case *ast.Return:
		return c.returnStatement(s)
	case *ast.Asm:
		return c.asmStatement(s)
	default:
		return c.thenCleanups(s, c.scopedStatement)
	}
	return nil
}

// scopedStatement checks the statements that have a scope of their own.
func (c *checker) scopedStatement(s ast.Stmt) tree.Stmt {
	c.openScope()
	defer c.closeScope()
	switch s := s.(type) {
	case *ast.Block:
		return &tree.Block{Stmts: c.statements(s.Items)}
	case *ast.If:
		return c.ifStatement(s)
	case *ast.Switch:
		return c.switchStatement(s)
	case *ast.While:
		return c.loop(&tree.Loop{Pos: s.Pos(), Cond: c.condition(s.Cond)}, s.Body)
	case *ast.DoWhile:
		loop := c.loop(&tree.Loop{Pos: s.Pos(), BodyFirst: true}, s.Body)
		loop.Cond = c.condition(s.Cond)
		return loop
	case *ast.For:
		return c.forStatement(s)
	}
	return nil
}

// body checks a statement that another one controls. It may be nil.
func (c *checker) body(s ast.Stmt) tree.Stmt {
	c.openScope()
	defer c.closeScope()
	return c.thenCleanups(s, c.statement)
}

func sequence(stmts ...tree.Stmt) tree.Stmt {
	stmts = slices.DeleteFunc(stmts, func(s tree.Stmt) bool { return s == nil })
	switch len(stmts) {
	case 0:
		return nil
	case 1:
		return stmts[0]
	}
	return &tree.Block{Stmts: stmts}
}

// ifStatement drops a branch that cannot run, since programs rely on it to
// hide undefined functions and what a target lacks.
func (c *checker) ifStatement(s *ast.If) tree.Stmt {
	cond := c.condition(s.Cond)
	c.suspectEmptyBody(s)
	defer c.guardedBy(cond)()
	atThen := c.fn.entries
	then := c.body(s.Then)
	atElse := c.fn.entries
	otherwise := c.body(s.Else)
	switch truth, known := c.folder().Truth(cond); {
	case known && truth && c.fn.entries == atElse:
		return then
	case known && !truth && atElse == atThen:
		return otherwise
	}
	return &tree.If{Cond: cond, Then: then, Else: otherwise}
}

func (c *checker) forStatement(s *ast.For) tree.Stmt {
	init := c.statement(s.Init)
	loop := &tree.Loop{Pos: s.Pos()}
	if s.Cond != nil {
		loop.Cond = c.condition(s.Cond)
	}
	if s.Post != nil {
		loop.Step = c.discarded(s.Post)
	}
	return sequence(init, c.loop(loop, s.Body))
}

func (c *checker) loop(loop *tree.Loop, body ast.Stmt) *tree.Loop {
	loop.Break, loop.Continue = &tree.Label{Pos: loop.Pos}, &tree.Label{Pos: loop.Pos}
	outer := c.fn.flow
	c.fn.breakTo, c.fn.continueTo = loop.Break, loop.Continue
	c.placeLabels(loop.Break, loop.Continue)
	loop.Body = c.body(body)
	c.fn.flow = outer
	return loop
}

func (c *checker) leave(to *tree.Label, pos source.Pos, misplaced string) tree.Stmt {
	if to == nil {
		c.errorf(pos, "%s", misplaced)
	}
	return c.withCleanups(&tree.Jump{Pos: pos, To: to})
}

func (c *checker) switchStatement(s *ast.Switch) tree.Stmt {
	x := c.promote(c.value(s.Value))
	if !isBad(x) && !x.Type().IsInteger() {
		x = c.mistake(x.Pos(), "a switch needs an integer, not %s", x.Type().Quoted())
	}
	sw := &tree.Switch{X: x, Break: &tree.Label{Pos: s.Pos()}}
	outer := c.fn.flow
	c.fn.breakTo, c.fn.selection = sw.Break, sw
	c.placeLabels(sw.Break)
	sw.Body = c.body(s.Body)
	c.fn.flow = outer
	c.fn.entries -= len(sw.Cases) // they cannot be reached from outside
	if sw.Default != nil {
		c.fn.entries--
	}

	order := func(a, b int64) int { return constant.Compare(a, b, x.Type()) }
	slices.SortStableFunc(sw.Cases, func(a, b tree.Case) int { return order(a.Low, b.Low) })
	for i := 1; i < len(sw.Cases); i++ {
		if a, b := sw.Cases[i-1], sw.Cases[i]; order(b.Low, a.High) <= 0 {
			pair := []source.Pos{a.Label.Pos, b.Label.Pos}
			slices.SortFunc(pair, c.diags.Files.Compare)
			c.conflict(pair[1], pair[0], "duplicate case value %d", b.Low)
		}
	}
	return sw
}

func (c *checker) caseLabel(s *ast.Case) tree.Stmt {
	sw := c.fn.selection
	if sw == nil {
		c.errorf(s.Pos(), "'case' is not in a switch")
		return nil
	}
	low := c.integerConstant(s.Value, "a case value")
	high := low
	if s.Last != nil {
		high = c.integerConstant(s.Last, "a case value")
	}
	if low == nil || high == nil || isBad(sw.X) {
		return nil
	}
	t := sw.X.Type()
	arm := tree.Case{Low: constant.Wrap(low.Value, t), High: constant.Wrap(high.Value, t), Label: &tree.Label{Pos: s.Value.Pos()}}
	if constant.Compare(arm.Low, arm.High, t) > 0 {
		c.warnf(warn.OddDeclaration, s.Pos(), "empty case range")
		return nil
	}
	sw.Cases = append(sw.Cases, arm)
	c.fn.entries++
	return arm.Label
}

func (c *checker) defaultLabel(s *ast.Default) tree.Stmt {
	switch sw := c.fn.selection; {
	case sw == nil:
		c.errorf(s.Pos(), "'default' is not in a switch")
	case sw.Default != nil:
		c.conflict(s.Pos(), sw.Default.Pos, "a second 'default' in one switch")
	default:
		sw.Default = &tree.Label{Pos: s.Pos()}
		c.fn.entries++
		return sw.Default
	}
	return nil
}

func (c *checker) returnStatement(s *ast.Return) tree.Stmt {
	result, ret := c.fn.typ.Elem, &tree.Return{Pos: s.Pos()}
	if s.X == nil {
		if result.Kind != types.Void {
			c.warnf(warn.ReturnMismatch, s.Pos(), "non-void function '%s' should return a value", c.fn.sym.Name)
		}
		return c.returnAfterCleanups(ret)
	}
	x := c.value(s.X)
	if result.Kind == types.Void {
		if x.Type().Kind != types.Void && !isBad(x) {
			c.warnf(warn.ReturnMismatch, s.Pos(), "void function '%s' should not return a value", c.fn.sym.Name)
		}
		return sequence(&tree.Eval{X: x}, c.returnAfterCleanups(ret))
	}
	ret.X = c.assignableAt(x, result, returning, ast.Start(s.X))
	c.suspectResult(ret.X)
	return c.returnAfterCleanups(ret)
}

// statementExpression checks ({ ... }), whose value is that of its last statement.
func (c *checker) statementExpression(e *ast.StmtExpr) tree.Expr {
	if c.fn == nil || c.prototype != nil {
		return c.mistake(e.Pos(), "a statement expression is allowed only inside a function")
	}
	outer, owed, staticInit := c.fn.flow, c.fn.owed, c.staticInit
	c.fn.selection, c.fn.region, c.staticInit = nil, &region{outer.region}, false
	c.openScope()
	defer func() {
		c.closeScope()
		c.fn.flow, c.staticInit = outer, staticInit
	}()

	result := &tree.Compound{Typed: typed(c.u.Void, e.Pos()), Body: &tree.Block{}}
	items := e.Body.Items
	for len(items) > 0 && isEmpty(items[len(items)-1]) {
		items = items[:len(items)-1]
	}
	if len(items) == 0 {
		return result
	}
	stmts, last := c.statements(items[:len(items)-1]), items[len(items)-1]
	for labeled, ok := last.(*ast.Labeled); ok; labeled, ok = last.(*ast.Labeled) {
		stmts, last = append(stmts, c.defineLabel(labeled)), labeled.Body
	}
	if expression, ok := last.(*ast.ExprStmt); !ok {
		stmts = append(stmts, c.statements([]ast.Stmt{last})...)
	} else if x := c.value(expression.X); x.Type().Kind == types.Void {
		stmts = append(stmts, &tree.Eval{X: x})
	} else {
		result.T, result.Result = x.Type(), x
	}
	calls, value := c.valueBefore(result.Result, c.endCleanups(owed), e.Pos())
	result.Body.Stmts, result.Result = append(stmts, calls...), value
	if staticInit && value != nil && len(result.Body.Stmts) == 0 {
		return value
	}
	return result
}

func isEmpty(s ast.Stmt) bool {
	_, ok := s.(*ast.Empty)
	return ok
}
