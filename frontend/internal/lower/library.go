package lower

import (
	"math"

	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// libraryName returns the name of s if it is sure to be the C library's, and otherwise "".
func (u *unit) libraryName(s *tree.Symbol) string {
	if s == nil || s.Linkage != tree.External || s.Defined && !s.InlineOnly || u.NoBuiltin && !s.Has(tree.Builtin) {
		return ""
	}
	return s.LinkName()
}

// libraryTraits returns what the name of the function s tells us.
func (u *unit) libraryTraits(s *tree.Symbol) ir.Traits {
	switch u.libraryName(s) {
	case "abort":
		return ir.NoReturn | ir.Cold
	case "exit", "_Exit", "_exit", "longjmp", "_longjmp", "siglongjmp":
		return ir.NoReturn
	case "memchr", "memcmp", "strchr", "strcmp", "strcspn", "strlen", "strncmp", "strpbrk", "strrchr", "strspn", "strstr":
		return ir.PureFunc
	case "memcpy", "memmove", "memset", "strcat", "strcpy", "strncat", "strncpy", "free":
		return ir.AlwaysReturns
	case "malloc", "calloc":
		return ir.FreshResult | ir.AlwaysReturns
	}
	return 0
}

// expandLibraryCall evaluates a call without calling, or returns nil and does
// nothing. A program may have declared the function with other types.
func (f *function) expandLibraryCall(e *tree.Call) *ir.Value {
	switch name := f.libraryName(e.Callee()); {
	case len(e.Args) == 3 && (name == "memcpy" || name == "memset"):
		return f.expandMemoryCall(e, name == "memset")
	case len(e.Args) != 1:
	case name == "strlen" && e.T.IsInteger():
		if n, ok := constant.StringLength(e.Args[0]); ok {
			return f.b.Const(valueType(e.T), n)
		}
	case isAbs(name, e.T.Kind) && e.Args[0].Type().Kind == e.T.Kind:
		x := f.value(e.Args[0])
		f.at(e.At)
		return f.abs(x)
	}
	return nil
}

func isAbs(name string, k types.Kind) bool {
	return name == "abs" && k == types.Int || name == "labs" && k == types.Long || name == "llabs" && k == types.LongLong ||
		name == "fabsf" && k == types.Float || name == "fabs" && k == types.Double
}

func (f *function) expandMemoryCall(e *tree.Call, isFill bool) *ir.Value {
	size, ok := e.Args[2].(*tree.Int)
	second := e.Args[1].Type()
	switch {
	case !ok || size.Value < 0 || size.Value > math.MaxInt32 || !e.T.IsPointer() || !e.Args[0].Type().IsPointer():
		return nil
	case isFill && second.Kind != types.Int || !isFill && !second.IsPointer():
		return nil
	}
	to := f.bytesAt(e.Args[0])
	if isFill {
		with := f.value(e.Args[1])
		f.at(e.At)
		f.fill(to, with, size.Value)
	} else {
		from := f.bytesAt(e.Args[1])
		f.at(e.At)
		f.copyBytes(to, from, size.Value)
	}
	return to.addr
}

// bytesAt evaluates a pointer to untyped memory. Programs use memcpy to get at
// misaligned objects, so only a declaration vouches for its alignment.
func (f *function) bytesAt(e tree.Expr) place {
	untyped := e.Type().Elem.Unqualified()
	for cast, ok := e.(*tree.Convert); ok && cast.X.Type().IsPointer(); cast, ok = e.(*tree.Convert) {
		e = cast.X
	}
	p := f.pointee(e)
	if !p.declared {
		p.align = 1
	}
	return place{addr: p.addr, typ: untyped, align: p.align}
}
