package check

import (
	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// checkThreadLocal reports a declaration that cannot be thread-local, or that disagrees with an earlier one.
func (c *checker) checkThreadLocal(d declared) {
	isThreadLocal, hasLinkage := d.attrs.Has(tree.ThreadLocal), c.atFileScope() || d.storage == ast.Extern
	switch earlier := c.linked[d.name]; {
	case d.storage != ast.Typedef && hasLinkage && earlier != nil && earlier.sym.Has(tree.ThreadLocal) != isThreadLocal:
		c.conflict(d.pos, earlier.sym.Pos, "only one of the declarations of '%s' is thread-local", d.name)
	case !isThreadLocal:
	case d.storage == ast.Typedef || d.typ.Kind == types.Function:
		c.errorf(d.pos, "only a variable can be thread-local")
	case !hasLinkage && d.storage != ast.Static:
		c.errorf(d.pos, "a thread-local variable in a function must be 'static' or 'extern'")
	}
}
