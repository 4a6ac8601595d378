package check

import (
	"strings"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/constant"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

const builtinPrefix = "__builtin_"

// A builtin turns the arguments of a call into an expression.
type builtin struct {
	arity  int
	orMore bool
	expand func(args []ast.Expr) tree.Expr
}

// builtin checks a call of the function whose name is builtinPrefix and name.
func (c *checker) builtin(name string, e *ast.Call) tree.Expr {
	if name == "va_start" || name == "c23_va_start" {
		return c.vaStart(e)
	}
	pos := e.Pos()
	if b := c.findBuiltin(name, pos); b != nil {
		if !c.hasArguments(e, b.arity, b.orMore) {
			return c.bad(pos)
		}
		return b.expand(e.Args)
	}
	if f := c.libraryFunction(name, pos); f != nil {
		return c.callValue(c.rvalue(f), e)
	}
	return c.missingBuiltin(builtinPrefix+name, pos)
}

func (c *checker) missingBuiltin(name string, pos source.Pos) tree.Expr {
	return unsupportedAt(pos, c.u.Int, "built-in function '"+name+"' is not supported")
}

func (c *checker) findBuiltin(name string, pos source.Pos) *builtin {
	families := []func(string, source.Pos) *builtin{c.controlBuiltin, c.bitBuiltin, c.floatBuiltin, c.overflowBuiltin}
	for _, family := range families {
		if b := family(name, pos); b != nil {
			return b
		}
	}
	return nil
}

func (c *checker) intrinsic(op tree.Op, t *types.Type, pos source.Pos, args ...tree.Expr) tree.Expr {
	if isBad(args...) {
		return c.bad(pos)
	}
	return c.folder().Fold(&tree.Intrinsic{Typed: typed(t, pos), Op: op, Args: args})
}

func (c *checker) argument(e ast.Expr, t *types.Type) tree.Expr {
	return c.assignable(c.value(e), t, passing)
}

// controlBuiltin knows the functions that speak to the compiler, and those of <stdarg.h>.
func (c *checker) controlBuiltin(name string, pos source.Pos) *builtin {
	takes := func(arity int, expand func([]ast.Expr) tree.Expr) *builtin { return &builtin{arity, false, expand} }
	switch name {
	case "va_end":
		return takes(1, func(args []ast.Expr) tree.Expr { return c.convert(c.vaList(args[0]), c.u.Void) })
	case "va_copy":
		return takes(2, func(args []ast.Expr) tree.Expr {
			return c.intrinsic(tree.VaCopy, c.u.Void, pos, c.vaList(args[0]), c.vaList(args[1]))
		})
	case "unreachable":
		return takes(0, func([]ast.Expr) tree.Expr { return c.intrinsic(tree.Unreachable, c.u.Void, pos) })
	case "return_address", "frame_address":
		return takes(1, func(args []ast.Expr) tree.Expr { return c.frameBuiltin(name, args[0], pos) })
	case "trap":
		return takes(0, func([]ast.Expr) tree.Expr { return c.intrinsic(tree.Trap, c.u.Void, pos) })
	case "expect":
		return takes(2, func(args []ast.Expr) tree.Expr { return c.expect(args, pos) })
	case "expect_with_probability":
		return takes(3, func(args []ast.Expr) tree.Expr {
			c.argument(args[2], c.u.Double)
			return c.argument(args[0], c.u.Long)
		})
	case "constant_p":
		return takes(1, func(args []ast.Expr) tree.Expr {
			x := c.value(args[0])
			a, _ := constant.AddressOf(x)
			return constant.Bool(typed(c.u.Int, pos), constant.IsStatic(x) && a.Sym == nil)
		})
	case "choose_expr":
		return takes(3, func(args []ast.Expr) tree.Expr {
			n, first, second := c.integerConstant(args[0], "the condition of a choice"), c.expr(args[1]), c.expr(args[2])
			if n != nil && n.Value == 0 {
				return second
			}
			return first
		})
	case "object_size":
		return takes(2, func(args []ast.Expr) tree.Expr { return c.unknownObjectSize(args, pos) })
	case "prefetch":
		return &builtin{1, true, func(args []ast.Expr) tree.Expr { return c.prefetch(args, pos) }}
	case "assume_aligned":
		return &builtin{1, true, func(args []ast.Expr) tree.Expr {
			pointer := c.argument(args[0], c.u.PointerTo(c.u.Void.Qualified(types.Const|types.Volatile)))
			return after(c.values(args[1:]), c.convert(pointer, c.u.PointerTo(c.u.Void)))
		}}
	}
	return nil
}

func (c *checker) prefetch(args []ast.Expr, pos source.Pos) tree.Expr {
	const toRead, keepEverywhere = 0, 3
	address := c.argument(args[0], c.u.PointerTo(c.u.Void.Qualified(types.Const|types.Volatile)))
	operands := []tree.Expr{address, c.intConstant(toRead, pos), c.intConstant(keepEverywhere, pos)}
	for i, arg := range args[1:] {
		if hint := c.argument(arg, c.u.Int); i+1 < len(operands) {
			operands[i+1] = hint
		}
	}
	return c.intrinsic(tree.Prefetch, c.u.Void, pos, operands...)
}

func (c *checker) frameBuiltin(name string, level ast.Expr, pos source.Pos) tree.Expr {
	address := c.u.PointerTo(c.u.Void)
	if n := c.integerConstant(level, "the level of a frame"); n != nil && n.Value != 0 {
		return unsupportedAt(pos, address, "'"+builtinPrefix+name+"' is supported only for level 0")
	}
	if name == "return_address" {
		return c.intrinsic(tree.ReturnAddress, address, pos)
	}
	return c.intrinsic(tree.FrameAddress, address, pos)
}

func (c *checker) expect(args []ast.Expr, pos source.Pos) tree.Expr {
	x, expected := c.argument(args[0], c.u.Long), c.argument(args[1], c.u.Long)
	if _, ok := expected.(*tree.Int); !ok {
		return after([]tree.Expr{expected}, x)
	}
	return c.intrinsic(tree.Expect, c.u.Long, pos, x, expected)
}

// unknownObjectSize gives the answer that is always safe: no upper bound, or a
// lower bound of zero.
func (c *checker) unknownObjectSize(args []ast.Expr, pos source.Pos) tree.Expr {
	const wantsLowerBound = 2
	c.value(args[0])
	if kind := c.integerConstant(args[1], "the kind of an object size"); kind != nil && kind.Value&wantsLowerBound != 0 {
		return constant.Int(typed(c.u.Size, pos), 0)
	}
	return constant.Int(typed(c.u.Size, pos), -1)
}

// bitBuiltin knows the functions that count or reorder the bits of an integer.
func (c *checker) bitBuiltin(name string, pos source.Pos) *builtin {
	on := func(t *types.Type, expand func(x tree.Expr) tree.Expr) *builtin {
		return &builtin{1, false, func(args []ast.Expr) tree.Expr {
			return expand(c.argument(args[0], t))
		}}
	}
	if size := map[string]int{"bswap16": 2, "bswap32": 4, "bswap64": 8}[name]; size != 0 {
		t := c.u.Integer(size, false)
		return on(t, func(x tree.Expr) tree.Expr { return c.intrinsic(tree.Bswap, t, pos, x) })
	}

	stem := strings.TrimSuffix(strings.TrimSuffix(name, "l"), "l")
	t := c.u.Basic([]types.Kind{types.UInt, types.ULong, types.ULongLong}[len(name)-len(stem)])
	count := func(op tree.Op, x tree.Expr) tree.Expr { return c.intrinsic(op, c.u.Int, pos, x) }
	one := c.intConstant(1, pos)
	switch stem {
	case "clz":
		return on(t, func(x tree.Expr) tree.Expr { return count(tree.Clz, x) })
	case "ctz":
		return on(t, func(x tree.Expr) tree.Expr { return count(tree.Ctz, x) })
	case "popcount":
		return on(t, func(x tree.Expr) tree.Expr { return count(tree.Popcount, x) })
	case "parity":
		return on(t, func(x tree.Expr) tree.Expr { return c.operate(token.And, count(tree.Popcount, x), one, pos) })
	case "clrsb": // the zeros that lead once the sign is cleared and shifted out
		return on(c.u.Basic(t.Kind-1), func(x tree.Expr) tree.Expr {
			return let(x, func(x tree.Expr) tree.Expr {
				sign := c.operate(token.Shr, x, c.intConstant(int64(t.Bits()-1), pos), pos)
				cleared := c.convert(c.operate(token.Xor, x, sign, pos), t)
				return count(tree.Clz, c.operate(token.Or, c.operate(token.Shl, cleared, one, pos), one, pos))
			})
		})
	case "ffs":
		return on(t, func(x tree.Expr) tree.Expr {
			return let(x, func(x tree.Expr) tree.Expr {
				return c.choose(x, c.operate(token.Add, count(tree.Ctz, x), one, pos), c.intConstant(0, pos), pos)
			})
		})
	}
	return nil
}
