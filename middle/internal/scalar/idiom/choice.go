package idiom

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Choices does selects by arithmetic, where that is cheaper. It runs late, as
// ranges and loop bounds are plainer to see in a select.
var Choices = pass.Def{Name: "idiom", Run: func(c *pass.Context, f *ir.Func) {
	for v := range f.Values() {
		if v.Op != ir.Select {
			continue
		}
		if form := Arithmetic(c.Cost, v.Args[0], v.Args[1], v.Args[2]); form != nil {
			replace(c, v, "choice made by arithmetic", form.build)
		}
	}
}}

// A Form is arithmetic that stands for a choice.
type Form struct {
	Cost    int       // with that of the test
	Absorbs *ir.Value // an alternative that need not be computed any more, or nil
	build   func(*ir.Builder) *ir.Value
}

// Arithmetic returns a way to compute cond ? x : y that beats the machine's
// select, or nil. It holds no NoWrap, as it works on either outcome.
func Arithmetic(m *cost.Model, cond, x, y *ir.Value) *Form {
	if cond.Op != ir.Cmp || !x.Type.IsInt() || m.Words(x.Type) > 1 {
		return nil
	}
	var form *Form
	if tested := cond.Args[0]; cond.Args[1].IsConst(0) && tested.Type == x.Type {
		switch cond.Cond {
		case ir.Lt:
			form = bySign(m, tested, x, y)
		case ir.Ge:
			form = bySign(m, tested, y, x)
		case ir.Gt, ir.Le: // the same, if 0 gives the same either way
			if cond.Cond == ir.Gt {
				form = bySignOrZero(m, tested, y, x)
			} else {
				form = bySignOrZero(m, tested, x, y)
			}
		}
	}
	if form == nil {
		form = byTruth(m, cond, cond.Cond, x, y)
	}
	if form == nil {
		form = byTruth(m, cond, cond.Cond.Negated(), y, x)
	}
	if form == nil {
		return nil
	}
	plain := 1 + m.Operation(ir.Select, x.Type)
	if op := cond.Args[0].Op; m.Predicated && m.FreeZeroTest && cond.Args[1].IsConst(0) && (op == ir.Add || op == ir.Sub) {
		plain-- // the sum sets the flags
	}
	for _, v := range []*ir.Value{x, y} {
		if v == form.Absorbs && !m.Predicated || v.Op == ir.Const && m.Select > 0 {
			plain++
		}
	}
	if form.Cost > plain {
		return nil
	}
	return form
}

func isNegation(v, x *ir.Value) bool { return v.Op == ir.Sub && v.Args[0].IsConst(0) && v.Args[1] == x }

func bySignOrZero(m *cost.Model, x, low, high *ir.Value) *Form {
	vanishes := func(v *ir.Value) bool { return v == x || v.IsConst(0) || isNegation(v, x) }
	if vanishes(low) && vanishes(high) {
		return bySign(m, x, low, high)
	}
	return nil
}

// bySign computes x < 0 ? low : high with a mask made of the sign.
func bySign(m *cost.Model, x, low, high *ir.Value) *Form {
	sign := func(b *ir.Builder) *ir.Value { return b.Imm(ir.AShr, x, widthOf(x)-1) }
	shift := 1
	if int64(m.ShiftedOperand) >= widthOf(x)-1 {
		shift = 0
	}
	masked := func(k *ir.Value) int {
		if k.Op == ir.Const && (shift == 0 || !m.Immediate(ir.And, k.Int)) {
			return shift + 1 + m.Constant(k.Int)
		}
		return shift + 1
	}
	switch change := changeOf(low, high); {
	case high == x && isNegation(low, x):
		return &Form{shift + 2, low, func(b *ir.Builder) *ir.Value {
			mask := sign(b)
			return b.Binary(ir.Sub, b.Binary(ir.Xor, x, mask), mask)
		}}
	case high.IsConst(0):
		return &Form{masked(low), nil, func(b *ir.Builder) *ir.Value { return b.Binary(ir.And, sign(b), low) }}
	case low.IsConst(0):
		return &Form{masked(high) + shift, nil, func(b *ir.Builder) *ir.Value { return b.Binary(ir.And, high, b.Imm(ir.Xor, sign(b), -1)) }}
	case change == nil || change.IsConst(1):
		return nil
	case change.IsConst(-1):
		return &Form{shift + 1, low, func(b *ir.Builder) *ir.Value { return b.Binary(low.Op, high, sign(b)) }}
	default:
		return &Form{masked(change) + 1, low, func(b *ir.Builder) *ir.Value { return b.Binary(low.Op, high, b.Binary(ir.And, sign(b), change)) }}
	}
}

// changeOf returns k if v is x op k, for an op that leaves x alone when k is 0, and v has no other use.
func changeOf(v, x *ir.Value) *ir.Value {
	switch {
	case v.Op != ir.Add && v.Op != ir.Sub && v.Op != ir.Or && v.Op != ir.Xor || v.NumUses() > 1:
	case v.Args[0] == x:
		return v.Args[1]
	case v.Args[1] == x && v.Op != ir.Sub:
		return v.Args[0]
	}
	return nil
}

// byTruth computes a choice with the 0 or 1 that relation c gives for the operands of test.
func byTruth(m *cost.Model, test *ir.Value, c ir.Cond, x, y *ir.Value) *Form {
	truth := func(b *ir.Builder) *ir.Value { return b.Reinterpret(x.Type, b.Compare(c, test.Args[0], test.Args[1])) }
	price := truthCost(m, test, c)
	switch change := changeOf(x, y); {
	case x.Op == ir.Const && y.IsConst(0) && bits.OnesCount64(x.Uint()) == 1:
		n := bits.TrailingZeros64(x.Uint())
		return &Form{price + min(n, 1), nil, func(b *ir.Builder) *ir.Value { return b.Imm(ir.Shl, truth(b), int64(n)) }}
	case x.Op == ir.Const && y.Op == ir.Const && x.Int == y.Int+1:
		return &Form{price + 1, nil, func(b *ir.Builder) *ir.Value { return b.Binary(ir.Add, truth(b), y) }}
	case change != nil && change.IsConst(1):
		return &Form{price + 1, x, func(b *ir.Builder) *ir.Value { return b.Binary(x.Op, y, truth(b)) }}
	case change != nil && change.IsConst(-1) && x.Op == ir.Add:
		return &Form{price + 1, x, func(b *ir.Builder) *ir.Value { return b.Binary(ir.Sub, y, truth(b)) }}
	}
	return nil
}

// truthCost returns the price of a comparison's 0 or 1.
func truthCost(m *cost.Model, test *ir.Value, c ir.Cond) int {
	switch order := c.Signed(); {
	case c == ir.Lt && test.Args[1].IsConst(0):
		return 1
	case m.CompareAndBranch && (order == ir.Lt || order == ir.Gt): // without flags, a comparison sets a register
		return 1
	case m.CompareAndBranch:
		return 2
	case m.Select == 0 && c.IsSigned(): // it takes a branch
		return 2 + m.Branch
	}
	return 3
}
