package check

import (
	"regexp"

	"github.com/hoistcc/hoist/frontend/internal/ast"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/token"
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

var overflowName = regexp.MustCompile(`^([su]?)(add|sub|mul)(l{0,2})_overflow$`)

// overflow builds checked arithmetic. It works out the exact result as 64 low
// bits and a signed high word, and tests whether the stored value equals it.
type overflow struct {
	*checker
	pos source.Pos
	op  token.Kind
}

// overflowBuiltin knows add_overflow and its kin, generic or of one type.
func (c *checker) overflowBuiltin(name string, pos source.Pos) *builtin {
	m := overflowName.FindStringSubmatch(name)
	if m == nil || m[1] == "" && m[3] != "" {
		return nil
	}
	sign, length := m[1], m[3]
	o := overflow{c, pos, map[string]token.Kind{"add": token.Add, "sub": token.Sub, "mul": token.Mul}[m[2]]}
	return &builtin{3, false, func(args []ast.Expr) tree.Expr {
		if sign == "" {
			return o.expand(c.value(args[0]), c.value(args[1]), c.value(args[2]))
		}
		kind := []types.Kind{types.Int, types.Long, types.LongLong}[len(length)]
		if sign == "u" {
			kind++
		}
		t := c.u.Basic(kind)
		return o.expand(c.argument(args[0], t), c.argument(args[1], t), c.argument(args[2], c.u.PointerTo(t)))
	}}
}

func (o overflow) expand(x, y, pointer tree.Expr) tree.Expr {
	if isBad(x, y, pointer) {
		return o.bad(o.pos)
	}
	result := pointer.Type().Elem
	if !x.Type().IsInteger() || !y.Type().IsInteger() || !pointer.Type().IsPointer() ||
		!result.IsInteger() || result.Kind == types.Bool || result.Kind == types.Enum || result.Is(types.Const) {
		return o.mistake(o.pos, "checked arithmetic takes two integers and a pointer to a modifiable integer")
	}
	return let(x, func(x tree.Expr) tree.Expr {
		return let(y, func(y tree.Expr) tree.Expr {
			return let(o.apply(o.op, o.lowBits(x), o.lowBits(y)), func(low tree.Expr) tree.Expr {
				store := &tree.Assign{
					Typed: typed(result.Unqualified(), o.pos), Target: o.dereference(pointer, o.pos), Value: o.convert(low, result),
				}
				return let(store, func(stored tree.Expr) tree.Expr {
					lostLow := o.apply(token.Ne, o.lowBits(stored), low)
					lostHigh := o.apply(token.Ne, o.highWord(stored), o.exactHighWord(x, y, low))
					return o.convert(o.apply(token.Or, lostLow, lostHigh), o.u.Bool)
				})
			})
		})
	})
}

func (o overflow) apply(op token.Kind, x, y tree.Expr) tree.Expr { return o.operate(op, x, y, o.pos) }

func (o overflow) small(n int64) tree.Expr { return o.intConstant(n, o.pos) }

func (o overflow) lowBits(x tree.Expr) tree.Expr { return o.convert(x, o.u.Basic(types.ULongLong)) }

// highWord returns -1 if x is negative, and otherwise 0.
func (o overflow) highWord(x tree.Expr) tree.Expr {
	return o.apply(token.Sub, o.small(0), o.apply(token.Lt, x, o.small(0)))
}

// exactHighWord returns the high word of the result if that is -1 or 0, and
// otherwise some other number.
func (o overflow) exactHighWord(x, y, low tree.Expr) tree.Expr {
	switch o.op {
	case token.Add:
		carry := o.apply(token.Lt, low, o.lowBits(x))
		return o.apply(token.Add, o.apply(token.Add, o.highWord(x), o.highWord(y)), carry)
	case token.Sub:
		borrow := o.apply(token.Lt, o.lowBits(x), o.lowBits(y))
		return o.apply(token.Sub, o.apply(token.Sub, o.highWord(x), o.highWord(y)), borrow)
	}
	sign := o.choose(low, o.apply(token.Xor, o.highWord(x), o.highWord(y)), o.small(0), o.pos)
	if x.Type().Bits()+y.Type().Bits() <= 64 {
		return sign
	}
	limit := o.apply(token.Div, o.lowBits(o.small(-1)), o.magnitude(y))
	tooLarge := o.logical(token.AndAnd, y, o.apply(token.Gt, o.magnitude(x), limit), o.pos)
	return o.choose(tooLarge, o.small(1), sign, o.pos)
}

func (o overflow) magnitude(x tree.Expr) tree.Expr {
	return o.choose(o.highWord(x), o.apply(token.Sub, o.small(0), o.lowBits(x)), o.lowBits(x), o.pos)
}
