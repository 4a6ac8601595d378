package reassociate

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const addressRemark = "the part of an address that does not change grouped with its base"

// regroupAddress adds to an unchanging base first what does not change either.
// A lone constant stays last, where an access adds it for free.
func (k chain) regroupAddress(c *pass.Context, v *ir.Value) {
	b, base, offset := ir.Before(v), v.Args[0], v.Args[1]
	if k.owns(base, 1) && k.isFixed(base.Args[0]) && !k.isFixed(base.Args[1]) && k.isFixed(offset) && offset.Op != ir.Const && c.Step() {
		c.Applied(v.Pos, addressRemark)
		v.SetArgs(b.Binary(ir.PtrAdd, base.Args[0], offset), base.Args[1])
		base.Remove()
		return
	}
	index, scale := offset, func(x *ir.Value) *ir.Value { return x }
	if (offset.Op == ir.Shl || offset.Op == ir.Mul) && offset.Args[1].Op == ir.Const && offset.NumUses() == 1 && !k.isFixed(offset) {
		index, scale = offset.Args[0], func(x *ir.Value) *ir.Value { return b.Binary(offset.Op, x, offset.Args[1]) }
	}
	if k.op = ir.Add; !k.isFixed(base) || !k.owns(index, 1) {
		return
	}
	fixed := k.fixedTerms(nil, term{v: index}, maxDepth)
	if !slices.ContainsFunc(fixed, func(t term) bool { return t.v.Op != ir.Const }) {
		return
	}
	rest := k.varying(index, maxDepth)
	if rest.v == nil {
		return
	}
	if rest.negated || !c.Step() {
		rest.v.RemoveIfDead()
		return
	}
	c.Applied(v.Pos, addressRemark)
	v.SetArgs(b.Binary(ir.PtrAdd, base, scale(k.group(b, fixed).value(b))), scale(rest.v))
	offset.RemoveIfDead()
}
