package check

import (
	"math"
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// floats builds the tests behind the macros of <math.h> out of comparisons.
type floats struct {
	*checker
	pos source.Pos
}

// floatBuiltin knows the functions that <math.h> needs.
func (c *checker) floatBuiltin(name string, pos source.Pos) *builtin {
	f := floats{c, pos}
	if compare := f.comparison(name); compare != nil {
		return &builtin{2, false, func(args []ast.Expr) tree.Expr { return f.compare(args, compare) }}
	}
	if name == "fpclassify" {
		return &builtin{6, false, f.classify}
	}
	for _, suffix := range []string{"", "f", "l"} {
		if stem, ok := strings.CutSuffix(name, suffix); ok {
			if b := f.suffixed(stem, c.floatingType(suffix)); b != nil {
				return b
			}
		}
	}
	return nil
}

// suffixed knows the functions that have a variant for each floating type t.
func (f floats) suffixed(stem string, t *types.Type) *builtin {
	switch stem {
	case "inf", "huge_val":
		return &builtin{0, false, func([]ast.Expr) tree.Expr { return f.constant(math.Inf(1), t) }}
	case "nan":
		return &builtin{1, false, func(args []ast.Expr) tree.Expr {
			if s, ok := args[0].(*ast.StringLit); !ok || f.text(s) != "" && f.text(s) != "0" {
				return unsupportedAt(f.pos, t, "a NaN with a payload is not supported")
			}
			return f.constant(constant.NaN(), t)
		}}
	case "fabs":
		return &builtin{1, false, func(args []ast.Expr) tree.Expr { return f.abs(f.argument(args[0], t)) }}
	}
	test := map[string]func(tree.Expr) tree.Expr{
		"isnan": f.isNaN, "isinf": f.infinitySign, "isinf_sign": f.infinitySign,
		"isfinite": f.isFinite, "finite": f.isFinite, "isnormal": f.isNormal, "signbit": f.signBit,
	}[stem]
	if test == nil {
		return nil
	}
	return &builtin{1, false, func(args []ast.Expr) tree.Expr { return f.test(args[0], test) }}
}

func (f floats) constant(value float64, t *types.Type) tree.Expr {
	return constant.Float(typed(t, f.pos), value)
}

func (f floats) test(arg ast.Expr, test func(x tree.Expr) tree.Expr) tree.Expr {
	x := f.value(arg)
	if !isBad(x) && !x.Type().IsFloat() {
		return f.mistake(x.Pos(), "expected a floating-point value, not %s", x.Type().Quoted())
	}
	return let(x, test)
}

func (f floats) abs(x tree.Expr) tree.Expr     { return f.intrinsic(tree.Abs, x.Type(), f.pos, x) }
func (f floats) signBit(x tree.Expr) tree.Expr { return f.intrinsic(tree.SignBit, f.u.Int, f.pos, x) }
func (f floats) isNaN(x tree.Expr) tree.Expr   { return f.operate(token.Ne, x, x, f.pos) }

func (f floats) against(x tree.Expr, op token.Kind, bound float64) tree.Expr {
	return f.operate(op, x, f.constant(bound, x.Type()), f.pos)
}

func (f floats) infinitySign(x tree.Expr) tree.Expr {
	return f.operate(token.Sub, f.against(x, token.Eq, math.Inf(1)), f.against(x, token.Eq, math.Inf(-1)), f.pos)
}

func (f floats) isFinite(x tree.Expr) tree.Expr { return f.against(f.abs(x), token.Lt, math.Inf(1)) }

func (f floats) isNormal(x tree.Expr) tree.Expr {
	smallest := constant.LeastNormal(typed(x.Type(), f.pos))
	return f.logical(token.AndAnd, f.isFinite(x), f.operate(token.Ge, f.abs(x), smallest, f.pos), f.pos)
}

// classify takes the results for a NaN, an infinity, a normal number, a
// subnormal one and zero, and then the number.
func (f floats) classify(args []ast.Expr) tree.Expr {
	return f.test(args[5], func(x tree.Expr) tree.Expr {
		tests := []tree.Expr{f.isNaN(x), f.infinitySign(x), f.isNormal(x), f.against(x, token.Ne, 0)}
		result := f.argument(args[4], f.u.Int)
		for i := len(tests) - 1; i >= 0; i-- {
			result = f.choose(tests[i], f.argument(args[i], f.u.Int), result, f.pos)
		}
		return result
	})
}

func (f floats) comparison(name string) func(x, y tree.Expr) tree.Expr {
	by := func(op token.Kind) func(x, y tree.Expr) tree.Expr {
		return func(x, y tree.Expr) tree.Expr { return f.operate(op, x, y, f.pos) }
	}
	switch name {
	case "isgreater":
		return by(token.Gt)
	case "isgreaterequal":
		return by(token.Ge)
	case "isless":
		return by(token.Lt)
	case "islessequal":
		return by(token.Le)
	case "islessgreater":
		return func(x, y tree.Expr) tree.Expr {
			return f.logical(token.OrOr, by(token.Lt)(x, y), by(token.Gt)(x, y), f.pos)
		}
	case "isunordered":
		return func(x, y tree.Expr) tree.Expr { return f.logical(token.OrOr, f.isNaN(x), f.isNaN(y), f.pos) }
	}
	return nil
}

func (f floats) compare(args []ast.Expr, compare func(x, y tree.Expr) tree.Expr) tree.Expr {
	x, y := f.value(args[0]), f.value(args[1])
	if !isBad(x, y) && !(x.Type().IsArithmetic() && y.Type().IsArithmetic()) {
		return f.mistake(f.pos, "expected floating-point values, not %s and %s", x.Type().Quoted(), y.Type().Quoted())
	}
	return let(x, func(x tree.Expr) tree.Expr {
		return let(y, func(y tree.Expr) tree.Expr { return compare(x, y) })
	})
}
