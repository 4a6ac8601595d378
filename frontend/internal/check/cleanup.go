package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// A cleanup is a call that is owed when a variable goes out of scope. With
// those further out, it forms the list of all that are owed at some place.
type cleanup struct {
	call    tree.Stmt
	outer   *cleanup
	length  int
	dynamic *dynamicScope // the innermost at that place, or nil
}

// cleanups is the part of a function's state that serves the cleanup attribute.
type cleanups struct {
	owed    *cleanup // at the current place
	owedAt  map[*tree.Label]*cleanup
	escapes []escape
}

// An escape is a jump that may leave the scope of a cleanup. Its code is
// completed at the end of the function, when all labels are known.
type escape struct {
	code *tree.Block
	from *cleanup
	jump *tree.Jump
}

func (l *cleanup) len() int {
	if l == nil {
		return 0
	}
	return l.length
}

// callsBefore returns the calls that are owed at l but not at another place, innermost first.
func (l *cleanup) callsBefore(place *cleanup) []tree.Stmt {
	var calls []tree.Stmt
	for l != place {
		if place.len() > l.len() {
			place = place.outer
		} else {
			calls, l = append(calls, l.call), l.outer
		}
	}
	return calls
}

func (c *checker) addCleanup(sym *tree.Symbol, function *ast.Ident) {
	at := function.At
	address := &ast.Unary{At: at, Op: token.And, X: &ast.Ident{At: at, Name: sym.Name}}
	callee := c.expr(function)
	if !isBad(callee) && callee.Type().Kind != types.Function {
		callee = c.mistake(at.Pos(), "the cleanup '%s' is not a function", function.Name)
	}
	call := c.callValue(c.rvalue(callee), &ast.Call{At: at, Func: function, Args: []ast.Expr{address}, End: at.Pos()})
	c.fn.owed = &cleanup{&tree.Eval{X: call}, c.fn.owed, c.fn.owed.len() + 1, c.fn.owed.dynamicScope()}
}

// placeLabels notes that some labels lie at the current place.
func (c *checker) placeLabels(labels ...*tree.Label) {
	if c.fn.owed == nil {
		return
	}
	if c.fn.owedAt == nil {
		c.fn.owedAt = map[*tree.Label]*cleanup{}
	}
	for _, l := range labels {
		c.fn.owedAt[l] = c.fn.owed
	}
}

// endCleanups returns the calls that end a scope, at whose start outer was owed.
func (c *checker) endCleanups(outer *cleanup) []tree.Stmt {
	calls := c.fn.owed.callsBefore(outer)
	c.fn.owed = outer
	return calls
}

// thenCleanups checks a statement that is a scope, and adds the calls that end it.
func (c *checker) thenCleanups(s ast.Stmt, check func(ast.Stmt) tree.Stmt) tree.Stmt {
	outer := c.fn.owed
	stmt := check(s)
	return sequence(stmt, sequence(c.endCleanups(outer)...))
}

// withCleanups returns a jump, after the calls for the scopes that it leaves.
func (c *checker) withCleanups(jump *tree.Jump) tree.Stmt {
	if c.fn.owed == nil {
		return jump
	}
	code := &tree.Block{}
	c.fn.escapes = append(c.fn.escapes, escape{code, c.fn.owed, jump})
	return code
}

func (c *checker) completeEscapes() {
	for _, e := range c.fn.escapes {
		e.code.Stmts = append(e.from.callsBefore(c.fn.owedAt[e.jump.To]), e.jump)
	}
}

// valueBefore returns code that evaluates x and then makes some calls, and
// the value that x had. If x is nil, so is the value.
func (c *checker) valueBefore(x tree.Expr, calls []tree.Stmt, pos source.Pos) ([]tree.Stmt, tree.Expr) {
	if x == nil || len(calls) == 0 {
		return calls, x
	}
	saved := automatic(declared{name: "result", pos: pos, typ: x.Type()})
	saved.Init = &tree.Initializer{Parts: []tree.Part{{Value: x}}}
	return append([]tree.Stmt{&tree.Initialize{Sym: saved}}, calls...), c.rvalue(variable(saved, pos))
}

// returnAfterCleanups returns ret, with all the calls that are owed between its value and its jump.
func (c *checker) returnAfterCleanups(ret *tree.Return) tree.Stmt {
	var code []tree.Stmt
	code, ret.X = c.valueBefore(ret.X, c.fn.owed.callsBefore(nil), ret.Pos)
	return sequence(append(code, ret)...)
}
