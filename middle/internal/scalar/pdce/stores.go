package pdce

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxDistance bounds the values that a store is moved past in one block.
const maxDistance = 32

// sinkStores makes one store, after a join, of a store and a second one that
// sometimes overwrites it:
//
//	*p = a; if (c) *p = b;   =>   t = a; if (c) t = b; *p = t;
func sinkStores(c *pass.Context, f *ir.Func) {
	a := alias.New(f)
	for _, join := range f.Blocks {
		if len(join.Preds) != 2 {
			continue
		}
		for i, e := range join.Preds {
			head, arm := join.Preds[1-i].Block, e.Block
			if len(arm.Succs) == 1 && len(arm.Preds) == 1 && arm.Preds[0].Block == head && len(head.Succs) == 2 {
				sinkFromArm(c, a, arm, join, i)
			}
		}
	}
}

func sinkFromArm(c *pass.Context, a *alias.Analysis, arm, join *ir.Block, way int) {
	distance := 0
	for second := range arm.Backward() {
		if distance++; distance > maxDistance {
			return
		}
		if second.Op != ir.Store || second.Mem.Volatile {
			continue
		}
		l := alias.Of(second).Untyped()
		if lastToTouch(a, l, arm.Terminator()) != second || lastToTouch(a, l, second) != nil {
			continue
		}
		first := lastToTouch(a, l, arm.Preds[0].Block.Terminator())
		if first == nil || first.Op != ir.Store || first.Mem != second.Mem || alias.Of(first).Untyped() != l || !c.Step() {
			continue
		}
		c.Applied(first.Pos, "store delayed until it is known not to be overwritten")
		var values [2]*ir.Value
		values[way], values[1-way] = second.Args[1], first.Args[1]
		first.SetArg(1, join.NewPhi(first.Args[1].Type, values[:]...))
		first.MoveBefore(join.FirstAfterPhis())
		second.Remove()
	}
}

// lastToTouch returns the last value before v, in its block, that a store to l
// cannot be moved past, or nil.
func lastToTouch(a *alias.Analysis, l alias.Location, v *ir.Value) *ir.Value {
	for distance := 0; ; distance++ {
		if v = v.Prev(); v == nil || v.Op == ir.Call || a.Reads(v, l) || a.Writes(v, l) {
			return v
		}
		if distance == maxDistance {
			return v.Block.Terminator()
		}
	}
}
