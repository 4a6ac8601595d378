package alias

import (
	"fmt"

	"github.com/hoistcc/hoist/middle/ir"
)

// Obstacle names, for the user, an instruction that may write l, and what
// the user could declare to show that it does not.
func Obstacle(writer *ir.Value, l Location) (what, advice string) {
	what = fmt.Sprintf("the store on line %d", writer.Pos.Line)
	global := withoutOffsets(l.Base)
	switch {
	case writer.Op == ir.Call:
		what = fmt.Sprintf("the call on line %d", writer.Pos.Line)
	case writer.Op != ir.Store:
	case withoutOffsets(Of(writer).Base) == global:
		return what, "if it never does, keep the value in a local variable"
	case global.Op != ir.Global:
		return what, "if the two never overlap, declare the pointer parameters restrict, or keep the value in a local variable"
	}
	if global.Op == ir.Global {
		return what, fmt.Sprintf("declare '%s' const if it never changes, or static if no other file uses it, or keep it in a local variable", global.Sym.Name)
	}
	return what, "if it never does, keep the value in a local variable"
}
