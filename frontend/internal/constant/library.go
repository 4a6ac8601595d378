package constant

import (
	"math"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/tree"
)

// Call returns the result of a function of the C library, if its arguments are
// constants and every library gives the same. Otherwise it returns nil.
func Call(name string, call *tree.Call) tree.Expr {
	switch {
	case len(call.Args) == 0:
	case call.T.IsFloat() && !call.T.IsExtended():
		return floatCall(strings.TrimSuffix(name, "f"), call)
	case !call.T.IsInteger():
	case name == "strlen":
		if n, ok := StringLength(call.Args[0]); ok {
			return Int(call.Typed, n)
		}
	case name == "abs" || name == "labs" || name == "llabs":
		if n, ok := call.Args[0].(*tree.Int); ok {
			return Int(call.Typed, max(n.Value, -n.Value))
		}
	}
	return nil
}

func floatCall(name string, call *tree.Call) tree.Expr {
	var args []float64
	for _, arg := range call.Args {
		x, ok := arg.(*tree.Float)
		if !ok || math.IsNaN(x.Value) {
			return nil
		}
		args = append(args, x.Value)
	}
	exact := map[string]func(float64) float64{
		"fabs": math.Abs, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc, "round": math.Round, "sqrt": math.Sqrt,
	}[name]
	switch {
	case name == "copysign" && len(args) == 2:
		return Float(call.Typed, math.Copysign(args[0], args[1]))
	case exact != nil && !math.IsNaN(exact(args[0])):
		return Float(call.Typed, exact(args[0]))
	}
	return nil
}
