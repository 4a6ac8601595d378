// Package valuerange removes the work that the ranges of values make needless:
//
//	for (i = 0; i < 100; i++) if (i >= 0) use(i / 4, (char)i);   =>   ... use(i >> 2, i);
//
// It decides tests, drops extensions and masks, makes signed operations
// unsigned, does 64-bit operations in 32 bits, prunes switches, and marks the
// arithmetic that cannot overflow.
//
// Legality: each new value equals the old one in the block that computes it,
// which dominates all uses. All is decided before anything changes.
//
// Profitability: nothing is replaced by dearer work, once simplify has cancelled
// the conversions.
package valuerange

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves decided branches and dead ends for cfg to remove.
var Pass = pass.Def{Name: "range", Run: run}

// A change builds the replacement of a value, or changes it and returns nil.
type change struct {
	remark string // empty for what a programmer would not notice
	apply  func(*ir.Builder) *ir.Value
}

type finder struct {
	*ranges.Analysis
	c *pass.Context
}

func run(c *pass.Context, f *ir.Func) {
	type proposal struct {
		v *ir.Value
		*change
	}
	var proposals []proposal
	r := finder{ranges.New(f), c}
	for v := range f.Values() {
		if k := r.improve(v); k != nil {
			proposals = append(proposals, proposal{v, k})
		}
	}
	for _, p := range proposals {
		if !c.Step() {
			return
		}
		if p.remark != "" {
			c.Applied(p.v.Pos, "%s", p.remark)
		}
		if w := p.apply(ir.Before(p.v)); w != nil {
			p.v.Replace(w)
		}
	}
}

func (r finder) improve(v *ir.Value) *change {
	switch {
	case v.Op == ir.Switch:
		return r.pruneSwitch(v)
	case v.Op == ir.Branch || v.Op == ir.Select:
		return r.decideCondition(v)
	case !v.Type.IsInt() || v.Op > ir.Cmp:
		return nil
	case v.Op == ir.Cmp:
		if outcome, known := r.Decide(v.Cond, v.Args[0], v.Args[1], v.Block); known {
			return &change{verdict(outcome), func(b *ir.Builder) *ir.Value { return b.Bool(outcome) }}
		}
	}
	if n, ok := r.Of(v).Constant(); ok {
		return &change{"", func(b *ir.Builder) *ir.Value { return b.Const(v.Type, n) }}
	}
	if k := r.cheapen(v); k != nil {
		return k
	}
	if k := r.narrow(v); k != nil {
		return k
	}
	return r.markNoWrap(v)
}

func verdict(outcome bool) string {
	if outcome {
		return "test removed: the range of its operands makes it always true"
	}
	return "test removed: the range of its operands makes it always false"
}

// operand returns the range of argument i where v uses it.
func (r finder) operand(v *ir.Value, i int) ranges.Range { return r.At(v.Args[i], v.Block) }

// decideCondition settles a test that was computed before all was known.
func (r finder) decideCondition(v *ir.Value) *change {
	c := v.Args[0]
	if c.Op != ir.Cmp || c.Block == v.Block {
		return nil
	}
	outcome, known := r.Decide(c.Cond, c.Args[0], c.Args[1], v.Block)
	if !known {
		return nil
	}
	return &change{verdict(outcome), func(b *ir.Builder) *ir.Value {
		v.SetArg(0, b.Bool(outcome))
		return nil
	}}
}

// cheapen replaces v by a simpler operation, or by its operand.
func (r finder) cheapen(v *ir.Value) *change {
	drop := func(remark string) *change { return &change{remark, func(*ir.Builder) *ir.Value { return v.Args[0] }} }
	become := func(op ir.Op, remark string) *change {
		return &change{remark, func(b *ir.Builder) *ir.Value { return b.Binary(op, v.Args[0], v.Args[1]) }}
	}
	switch v.Op {
	case ir.SExt8, ir.SExt16:
		if x := r.operand(v, 0); x.FitsSigned(8) || v.Op == ir.SExt16 && x.FitsSigned(16) {
			return drop("sign extension removed: the value already fits")
		}
	case ir.And:
		if mask := v.Args[1]; mask.Op == ir.Const && r.operand(v, 0).UMax <= mask.Uint()&^(mask.Uint()+1) {
			return drop("mask removed: the value already fits")
		}
	case ir.AShr:
		if r.operand(v, 0).NonNegative() {
			return become(ir.LShr, "")
		}
	case ir.SDiv, ir.SRem:
		if r.operand(v, 0).NonNegative() && r.operand(v, 1).NonNegative() {
			return become(v.Op+(ir.UDiv-ir.SDiv), "division made unsigned: no operand is negative")
		}
	case ir.URem:
		switch x, y := v.Args[0], v.Args[1]; {
		case r.Holds(ir.ULt, x, y, v.Block):
			return drop("remainder removed: the dividend is below the divisor")
		case y.Op != ir.Const && r.Holds(ir.ULe, x, y, v.Block):
			return &change{"remainder replaced by a test: the dividend never exceeds the divisor", func(b *ir.Builder) *ir.Value {
				return b.Select(b.Compare(ir.Eq, v.Args[0], v.Args[1]), b.Const(v.Type, 0), v.Args[0])
			}}
		}
	}
	return nil
}

func (r finder) markNoWrap(v *ir.Value) *change {
	mayWrap := !v.NoWrap && (v.Op == ir.Add || v.Op == ir.Sub || v.Op == ir.Mul || v.Op == ir.Shl)
	if !mayWrap || !ranges.NeverWraps(v.Op, r.operand(v, 0), r.operand(v, 1)) {
		return nil
	}
	return &change{"", func(*ir.Builder) *ir.Value {
		v.NoWrap = true
		return nil
	}}
}

// pruneSwitch sends the edges that no value in range takes to a dead end.
func (r finder) pruneSwitch(v *ir.Value) *change {
	x, from := r.operand(v, 0), v.Block
	taken, covered := make([]bool, len(from.Succs)), uint64(0)
	for _, c := range v.Table.Cases {
		if lo, hi := max(c.Lo, x.Min), min(c.Hi, x.Max); lo <= hi {
			taken[c.Succ], covered = true, covered+uint64(hi-lo)+1
		}
	}
	taken[0] = taken[0] || covered <= uint64(x.Max-x.Min)
	var dead []int
	for i, e := range from.Succs {
		if !taken[i] && !edit.IsDeadEnd(e.Block) {
			dead = append(dead, i)
		}
	}
	if dead == nil {
		return nil
	}
	return &change{"cases of a switch removed: its value never reaches them", func(b *ir.Builder) *ir.Value {
		b.Enter(b.NewBlock())
		b.Terminate(ir.Unreachable, ir.Attrs{}, nil)
		for _, i := range dead {
			from.Redirect(i, b.Block)
		}
		return nil
	}}
}
