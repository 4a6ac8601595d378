// Package mulconst multiplies by a constant with shifts, additions and subtractions:
//
//	x * 10   =>   (x + (x << 2)) << 1
//
// The search is Bernstein's ("Multiplication by Integer Constants"), with the
// extra steps that a machine with shifted operands has.
//
// Legality: both sides are the same polynomial modulo 2^width. A partial product
// may overflow where the whole does not, so no step has NoWrap.
//
// Profitability: the steps must cost less than the multiplication and its constant.
package mulconst

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass runs after the loop passes, which need to see products.
var Pass = pass.Def{Name: "mul-const", Run: run}

func run(c *pass.Context, f *ir.Func) {
	planners := map[ir.Type]*planner{}
	for v := range f.Values() {
		if v.Op != ir.Mul || v.Args[1].Op != ir.Const || v.Args[1].Int == 0 {
			continue
		}
		if planners[v.Type] == nil {
			planners[v.Type] = newPlanner(pricesOf(c.Cost, v.Type), f.Module.Model.Bits(v.Type))
		}
		factor := v.Args[1].Int
		if p := planners[v.Type].find(factor, budget(c, v)); p == nil {
			c.Missed(v.Pos, "multiplication by %d kept: shifts and additions would cost more", factor)
		} else if c.Step() {
			c.Applied(v.Pos, "multiplication by %d done with shifts and additions", factor)
			v.Replace(p.build(ir.Before(v), v.Args[0]))
		}
	}
}

// budget returns the most that may be spent in place of the product v.
func budget(c *pass.Context, v *ir.Value) int {
	m, factor := c.Cost, v.Args[1].Int
	switch isImmediate := m.Immediate(ir.Mul, factor); {
	case m.Words(v.Type) > 1 && c.Goal == pass.Size:
		return 3
	case m.Words(v.Type) > 1:
		return pairProductCost(m, v.Args[0], factor) - 1
	case isImmediate && c.Goal == pass.Size:
		return 1
	case isImmediate:
		return m.Mul - 1
	case c.Goal == pass.Size:
		return 1 + min(m.Constant(factor), 2)
	case v.Block.Func.Loops().Of(v.Block) != nil && m.Registers > 8:
		return m.Mul // the constant would wait in a register
	}
	return m.Mul + m.Constant(factor) - 1
}

// pairProductCost returns the price of x * factor where that takes two words.
func pairProductCost(m *cost.Model, x *ir.Value, factor int64) int {
	total := m.MulHigh + m.Constant(int64(int32(factor)))
	if x.Op == ir.SExt && factor == int64(int32(factor)) {
		return total
	}
	if x.Op != ir.ZExt {
		total += m.Mul + 1
	}
	if factor>>32 != 0 {
		total += m.Mul + 1 + m.Constant(factor>>32)
	}
	return total
}

func pricesOf(m *cost.Model, t ir.Type) prices {
	const anyShift = 31
	switch {
	case m.Words(t) > 1 && m.ShiftedOperand == anyShift:
		return prices{add: 2, shift: 3}
	case m.Words(t) > 1 && m.FreeZeroTest: // flags bring a carry
		return prices{add: 2, shift: 4}
	case m.Words(t) > 1:
		return prices{add: 4, shift: 4}
	case m.ShiftedOperand == anyShift:
		return prices{add: 1, shift: 1, freeInSum: anyShift, freeInDifference: anyShift}
	}
	return prices{add: 1, shift: 1, freeInSum: m.ShiftedOperand}
}
