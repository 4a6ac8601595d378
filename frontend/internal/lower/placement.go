package lower

import (
	"cmp"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// place tells sym what the linker and the machine must know of s.
func (u *unit) place(sym *ir.Symbol, s *tree.Symbol, defined bool) {
	switch asked := cmp.Or(s.Visibility, s.Ambient); {
	case sym.Linkage == ir.Internal:
	case asked == tree.Hidden:
		sym.Visibility = ir.Hidden
	case asked == tree.Protected:
		sym.Visibility = ir.Protected
	case asked == "" && (defined && !s.InlineOnly || s.Alias != nil):
		sym.Visibility = u.Visibility
	}
	tentative := defined && !sym.IsFunc && s.Init == nil && sym.Linkage == ir.External && s.Section == ""
	if tentative && (u.Common || s.Has(tree.Common)) && !s.Has(tree.NoCommon|tree.ThreadLocal) {
		sym.Linkage, sym.Common = ir.Weak, true
	}
	switch {
	case s.Has(tree.LongCall):
		sym.Distance = ir.Far
	case s.Has(tree.ShortCall):
		sym.Distance = ir.Near
	}
	switch {
	case !defined:
	case s.Has(tree.Naked):
		sym.Entry, sym.Opaque = ir.Naked, true
	case s.Has(tree.Interrupt): // the processor enters a handler in ARM state
		sym.Entry, sym.Opaque, sym.Mode = ir.Interrupt, true, ir.ARMMode
	case s.Has(tree.SoftwareInterrupt):
		sym.Entry, sym.Opaque, sym.Mode = ir.Trap, true, ir.ARMMode
	}
}

// mentions reports whether a function's body names one of its parameters.
func mentions(f *tree.Function, param *tree.Symbol) (found bool) {
	tree.WalkStmt(f.Body, func(e tree.Expr) {
		v, ok := e.(*tree.Var)
		found = found || ok && v.Sym == param
	})
	return found
}
