package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/frontend/internal/warn"
)

// refer notes that the program names sym.
func (c *checker) refer(sym *tree.Symbol, pos source.Pos) {
	sym.Flags |= tree.Referenced
	switch {
	case sym.Has(tree.Unavailable):
		c.errorf(pos, "'%s' is unavailable", sym.Name)
	case sym.Has(tree.Deprecated) && (c.fn == nil || !c.fn.sym.Has(tree.Deprecated)):
		c.warnf(warn.Deprecated, pos, "'%s' is deprecated", sym.Name)
	default:
		return
	}
	c.diags.Notef(sym.Pos, "'%s' is declared here", sym.Name)
}

func isUnused(sym *tree.Symbol) bool {
	return sym.Name != "" && !sym.Has(tree.Referenced|tree.Unused) && !sym.IsKept() && !isInvalid(sym.Type)
}

// warnOfUnusedLocals looks back over the function that has just ended.
func (c *checker) warnOfUnusedLocals(params []*tree.Symbol) {
	if c.diags.Failed() { // a misspelled name is no use of the right one
		return
	}
	for _, sym := range params {
		if isUnused(sym) {
			c.warnf(warn.UnusedParameter, sym.Pos, "unused parameter '%s'", sym.Name)
		}
	}
	for _, sym := range c.fn.locals {
		if isUnused(sym) {
			c.warnf(warn.UnusedVariable, sym.Pos, "unused variable '%s'", sym.Name)
		}
	}
	for _, l := range c.fn.placed {
		if !l.used {
			c.warnf(warn.UnusedLabel, l.Pos, "unused label '%s'", l.Name)
		}
	}
}

// warnOfUnusedStatics spares what headers offer: inline functions, and constants.
func (c *checker) warnOfUnusedStatics() {
	for _, sym := range c.symbols {
		switch {
		case sym.Linkage != tree.Internal || !sym.Defined || !isUnused(sym) || sym.Has(tree.Inline):
		case sym.Func != nil:
			c.warnf(warn.UnusedFunction, sym.Pos, "unused function '%s'", sym.Name)
		case !sym.Type.Is(types.Volatile) && (!sym.Type.Is(types.Const) || c.diags.Files.File(sym.Pos).IncludedAt == 0):
			c.warnf(warn.UnusedVariable, sym.Pos, "unused variable '%s'", sym.Name)
		}
	}
}

// discarded checks an expression that is there only for its effects.
func (c *checker) discarded(e ast.Expr) tree.Expr {
	x := c.value(e)
	if call, ok := x.(*tree.Call); ok && call.T.Kind != types.Void {
		if sym := call.Callee(); sym != nil && sym.Has(tree.WarnUnusedResult) {
			c.warnf(warn.UnusedResult, call.At, "the result of '%s' should not be ignored", sym.Name)
		}
	}
	load, isLoad := x.(*tree.Load)
	if isBad(x) || x.Type().Kind == types.Void || e.Pos().InMacro() || isLoad && load.X.Type().Holds(types.Volatile) || !onlyComputes(e) {
		return x
	}
	if b, ok := e.(*ast.Binary); ok && b.Op == token.Eq {
		c.warnf(warn.UnusedValue, e.Pos(), "the result of '==' is unused; did you mean '='?")
	} else if x.Type().PointsTo(types.Function) {
		c.warnf(warn.UnusedValue, e.Pos(), "the function is not called; did you forget '()'?")
	} else {
		c.warnf(warn.UnusedValue, e.Pos(), "the value of this expression is unused")
	}
	return x
}

// onlyComputes reports whether the outermost operation of e has no purpose but its value.
func onlyComputes(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident, *ast.NumberLit, *ast.CharLit, *ast.StringLit, *ast.Index, *ast.Member, *ast.Sizeof:
		return true
	case *ast.Unary:
		return e.Op != token.Inc && e.Op != token.Dec
	case *ast.Binary:
		return e.Op != token.Comma && e.Op != token.AndAnd && e.Op != token.OrOr
	}
	return false
}
