package check

import (
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

func (c *checker) interruptAttribute(a *attributes, attr *ast.Attribute) {
	if !c.isARM() {
		a.gap = missing(attr)
		return
	}
	kind := "IRQ"
	if len(attr.Args) > 0 {
		kind = c.nameArgument(attr)
	}
	switch strings.ToUpper(kind) {
	case "IRQ", "FIQ", "ABORT":
		a.Flags |= tree.Interrupt | tree.Used
	case "SWI", "UNDEF":
		a.Flags |= tree.SoftwareInterrupt | tree.Used
	default:
		c.errorf(attr.Pos(), `an interrupt is "IRQ", "FIQ", "ABORT", "SWI" or "UNDEF"`)
	}
}

// checkHandler refuses what the handler of an exception cannot be.
func (c *checker) checkHandler(sym *tree.Symbol) {
	switch {
	case !sym.Has(tree.Interrupt | tree.SoftwareInterrupt):
	case sym.Type.Kind != types.Function || sym.Type.Elem.Kind != types.Void || sym.Type.Variadic:
		c.errorf(sym.Pos, "interrupt handler '%s' must be a function that returns void and is not variadic", sym.Name)
	case sym.Has(tree.Thumb):
		c.errorf(sym.Pos, "interrupt handler '%s' cannot be in Thumb state", sym.Name)
	}
}
