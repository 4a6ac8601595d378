package ifconvert

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A clearBits is the test that x has none of the bits of mask.
type clearBits struct {
	x    *ir.Value
	mask uint64
}

// clearBitsOn returns the test that takes edge i of b, if it is one of those.
func clearBitsOn(b *ir.Block, i int) (t clearBits, ok bool) {
	c := b.Terminator().Args[0]
	x, r, ok := c.Tested(i == 0)
	if !ok || x != c.Args[0] || !x.Type.IsInt() || c.NumUses() > 1 || r.Lo != 0 || r.Hi&(r.Hi+1) != 0 {
		return t, false
	}
	if x.Op == ir.And && x.Args[1].Op == ir.Const && x.NumUses() == 1 && r.Hi == 0 {
		return clearBits{x.Args[0], x.Args[1].Uint()}, true
	}
	return clearBits{x, r.Mask &^ r.Hi}, true
}

// mergeTests joins the branch that ends first to one that follows at once, if
// both ask that some bits be clear: the same bits, or those of the same value.
func mergeTests(c *pass.Context, first *ir.Block) {
	for way, e := range first.Succs {
		second := e.Block
		if len(second.Preds) != 1 || second.Terminator().Op != ir.Branch || !onlyTests(second) {
			continue
		}
		for onward := range second.Succs {
			t, firstOK := clearBitsOn(first, way)
			u, secondOK := clearBitsOn(second, onward)
			if !firstOK || !secondOK || !edit.ArmOf(first, 1-way).SameOutcome(edit.ArmOf(second, 1-onward)) || !t.joins(c, u) {
				continue
			}
			if test := second.Terminator(); c.Step() {
				c.Applied(test.Pos, "two tests merged into one")
				test.SetArg(0, t.with(u, test, onward == 0))
				first.JumpOnly(way)
				first.MergeSuccessor()
			}
			return
		}
	}
}

// onlyTests reports whether b computes no more than a mask and a comparison, for its branch alone.
func onlyTests(b *ir.Block) bool {
	t := b.Terminator()
	for v := b.First(); v != t; v = v.Next() {
		if v.NumUses() != 1 || v != t.Args[0] && (v.Op != ir.And || v.Uses()[0].User != t.Args[0]) || v.Op != ir.And && v.Op != ir.Cmp {
			return false
		}
	}
	return true
}

func (t clearBits) joins(c *pass.Context, u clearBits) bool {
	if t.x == u.x {
		return c.Cost.Constant(int64(int32(t.mask|u.mask))) <= c.Cost.Branch
	}
	return t.mask == u.mask && t.x.Type == u.x.Type && c.Cost.Words(t.x.Type) == 1
}

// with builds, before a value, the comparison that has an outcome when both tests pass.
func (t clearBits) with(u clearBits, before *ir.Value, outcome bool) *ir.Value {
	b, x, mask, cond := ir.Before(before), t.x, t.mask|u.mask, ir.Eq
	if u.x != x {
		x = b.Binary(ir.Or, x, u.x)
	}
	limit := b.Const(x.Type, int64(^mask))
	if limit.Int > 0 && limit.Int&(limit.Int+1) == 0 {
		cond = ir.ULe
	} else {
		x, limit = b.Imm(ir.And, x, int64(mask)), b.Const(x.Type, 0)
	}
	if !outcome {
		cond = cond.Negated()
	}
	return b.Compare(cond, x, limit)
}
