package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/tree"
)

// A prechecked is an initializer that had to be checked before its variable was declared.
type prechecked struct {
	ast.Expr
	value tree.Expr
}

// infersType reports whether a declaration takes its type from its initializer.
func (c *checker) infersType(s *ast.Specifiers) bool {
	return slices.Equal(s.Basic, []ast.Basic{ast.AutoType}) ||
		c.standard.Edition >= dialect.C23 && s.Storage == ast.Auto && s.Basic == nil && s.Type == nil
}

// inferredDeclaration checks a declaration with __auto_type or C23's auto.
func (c *checker) inferredDeclaration(decl *ast.Declaration) []tree.Stmt {
	specs := *decl.Specs
	if specs.Storage == ast.Auto {
		specs.Storage = ast.NoStorage
	}
	var stmts []tree.Stmt
	for _, written := range decl.Declarators {
		d := *written
		var x tree.Expr
		if _, isList := d.Init.(*ast.InitList); isList || d.Init == nil || len(d.Derived) > 0 {
			x = c.mistake(d.Pos(), "to have its type inferred, '%s' must be a plain name with an expression as its initializer", d.Name)
			d.Init = nil
		} else {
			outer := c.staticInit
			c.staticInit = outer || c.atFileScope() || specs.Storage == ast.Static
			x = c.value(d.Init)
			c.staticInit, d.Init = outer, &prechecked{d.Init, x}
		}
		stmts = append(stmts, c.declarators(c.specifiersOf(&specs, x.Type().Unqualified()), []*ast.InitDeclarator{&d})...)
	}
	return stmts
}
