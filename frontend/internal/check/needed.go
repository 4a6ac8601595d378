package check

import (
	"slices"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// A gap is valid C that we cannot compile. Headers are full of such things,
// so a gap is an error only in code that the program needs.
type gap struct {
	pos     source.Pos
	message string
}

// unsupported is a gap in the place of an expression.
type unsupported struct {
	tree.Typed
	message string
}

func unsupportedAt(pos source.Pos, t *types.Type, message string) tree.Expr {
	return &unsupported{typed(t, pos), message}
}

// refuse reports a gap, unless it is nil.
func (c *checker) refuse(g *gap) {
	if g != nil {
		c.errorf(g.pos, "%s", g.message)
	}
}

// postpone charges a gap, unless it is nil, to the function being defined.
func (c *checker) postpone(g *gap) {
	switch {
	case g == nil:
	case c.prototype != nil:
		c.prototype.gaps = append(c.prototype.gaps, *g)
	default:
		c.addGap(c.fn.sym, g)
	}
}

func (c *checker) addGap(sym *tree.Symbol, g *gap) {
	if g != nil {
		c.gaps[sym] = append(c.gaps[sym], *g)
	}
}

// neededSymbols returns the symbols that other units can see and all that
// those refer to, and reports their gaps.
func (c *checker) neededSymbols() []*tree.Symbol {
	firstUse := map[*tree.Symbol]source.Pos{}
	var work []*tree.Symbol
	need := func(sym *tree.Symbol, pos source.Pos) {
		if _, seen := firstUse[sym]; !seen {
			firstUse[sym] = pos
			work = append(work, sym)
		}
	}
	for _, sym := range c.symbols {
		if sym.IsRoot() {
			need(sym, sym.Pos)
		}
	}
	for i := 0; i < len(work); i++ {
		c.scanDefinition(work[i], need)
	}
	needed := slices.DeleteFunc(c.symbols, func(sym *tree.Symbol) bool {
		_, used := firstUse[sym]
		return !used
	})
	for _, sym := range needed {
		c.reportGaps(sym, firstUse[sym])
	}
	return needed
}

// scanDefinition finds the symbols that sym refers to, and the gaps in its code.
func (c *checker) scanDefinition(sym *tree.Symbol, need func(*tree.Symbol, source.Pos)) {
	var uses []*tree.Var
	visit := func(e tree.Expr) {
		if v, ok := e.(*tree.Var); ok && !v.Sym.Automatic {
			uses = append(uses, v)
		}
		c.addGap(sym, gapAt(e))
	}
	switch {
	case sym.Alias != nil:
		need(sym.Alias, sym.Pos)
	case sym.Init != nil:
		sym.Init.Walk(visit)
	case sym.Func != nil:
		tree.WalkStmt(sym.Func.Body, visit)
	}
	if sym.InlineOnly && !sym.Has(tree.AlwaysInline) && len(c.gaps[sym]) > 0 {
		// Call the external definition instead.
		sym.Defined, sym.InlineOnly, sym.Func = false, false, nil
		delete(c.gaps, sym)
		return
	}
	for _, v := range uses {
		need(v.Sym, v.At)
	}
}

// gapAt returns the gap that e itself is, or nil.
func gapAt(e tree.Expr) *gap {
	if e, ok := e.(*unsupported); ok {
		return &gap{e.At, e.message}
	}
	return nil
}

func hasGap(e tree.Expr) bool {
	found := false
	tree.WalkExpr(e, func(e tree.Expr) { found = found || gapAt(e) != nil })
	return found
}

// reportGaps reports the first gap of each kind in a symbol that is needed at use.
func (c *checker) reportGaps(sym *tree.Symbol, use source.Pos) {
	if !sym.Defined && sym.Alias == nil {
		switch {
		case sym.Linkage == tree.Internal:
			c.errorf(use, "static function '%s' is used but never defined", sym.Name)
		case sym.Name == "alloca" && sym.Type.Kind == types.Function:
			c.errorf(use, "'alloca' can only be called directly, with a size")
		}
	}
	var reported []string
	for _, g := range append(c.gaps[sym], c.gapsInUse[sym]...) {
		if slices.Contains(reported, g.message) {
			continue
		}
		reported = append(reported, g.message)
		c.refuse(&g)
		if use != sym.Pos && sym.Name != "" {
			c.diags.Notef(use, "'%s' is used here", sym.Name)
		}
	}
}
