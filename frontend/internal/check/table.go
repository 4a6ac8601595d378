package check

import (
	"slices"
	"strconv"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// table packs a long list of plain numbers like a string, since embedded assets
// have millions of them. It returns nil unless they are such and fit an array of integers.
func (in *initialization) table(t *types.Type, list *ast.InitList) *tree.String {
	const shortest = 64
	if t.Kind != types.Array || !t.Elem.IsInteger() || t.Elem.Kind == types.Bool || t.Elem.Size() > 4 {
		return nil
	}
	isLong := len(list.Items) >= shortest && !in.sym.Automatic || slices.ContainsFunc(list.Items, isTable)
	if !isLong || slices.ContainsFunc(list.Items, isIrregular) {
		return nil
	}
	var units []uint32
	elem := t.Elem.Unqualified()
	for _, it := range list.Items {
		if table, ok := it.Value.(*ast.Table); ok {
			units = slices.Grow(units, len(table.Text))
			for n := range token.Entries(table.Text) {
				units = append(units, uint32(n))
			}
			continue
		}
		switch x := in.convert(in.expr(it.Value), elem).(type) {
		case *tree.Int:
			units = append(units, uint32(x.Value))
		case *tree.Bad:
		default:
			return nil
		}
	}
	if t.IsComplete() && int64(len(units)) > t.Len {
		return nil
	}
	return in.stringOf(units, elem, list.Pos())
}

func isTable(it ast.InitItem) bool {
	_, ok := it.Value.(*ast.Table)
	return ok
}

// isIrregular reports whether an item is anything but plain numbers.
func isIrregular(it ast.InitItem) bool {
	if negation, ok := it.Value.(*ast.Unary); ok && negation.Op == token.Sub {
		it.Value = negation.X
	}
	switch it.Value.(type) {
	case *ast.NumberLit, *ast.CharLit, *ast.Table:
		return len(it.Designators) > 0
	}
	return true
}

// unpacked returns items with each table replaced by its numbers.
func unpacked(items []ast.InitItem) []ast.InitItem {
	if !slices.ContainsFunc(items, isTable) {
		return items
	}
	var all []ast.InitItem
	for _, it := range items {
		table, ok := it.Value.(*ast.Table)
		if !ok {
			all = append(all, it)
			continue
		}
		for n := range token.Entries(table.Text) {
			var value ast.Expr = &ast.NumberLit{At: table.At, Text: strconv.FormatInt(max(n, -n), 10)}
			if n < 0 {
				value = &ast.Unary{At: table.At, Op: token.Sub, X: value}
			}
			all = append(all, ast.InitItem{Value: value})
		}
	}
	return all
}
