package osr

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Settle runs last. Value numbering takes p[1] and the next trip's p for one
// value, which moves the step up past uses of the old p, so that both need a
// register. This gives such accesses their offset back, and moves the step down.
// It does the like for accesses after the loop.
var Settle = pass.Def{Name: reduceName, Run: func(c *pass.Context, f *ir.Func) {
	for _, l := range f.Loops().All {
		if l.LatchIndex() < 0 {
			continue
		}
		for phi := range l.Header.Phis() {
			if next := phi.Args[l.LatchIndex()]; next.Op == ir.PtrAdd && next.Args[0] == phi && next.Args[1].Op == ir.Const {
				settle(c, l, next)
				lookBack(c, l, next)
			}
		}
	}
}}

func settle(c *pass.Context, l *ir.Loop, next *ir.Value) {
	dom, phi := l.Header.Func.Dominators(), next.Args[0]
	if !slices.ContainsFunc(next.Uses(), c.Cost.FoldsInto) {
		return
	}
	// The step must follow the last use of the old value, on every path.
	last := next.Block
	for _, u := range phi.Uses() {
		if b := u.Block(); l.Contains(b) && dom.Rank(b) > dom.Rank(last) {
			last = b
		}
	}
	if !dom.Dominates(last, l.Latch()) || last.Func.Loops().Of(last) != l {
		last = l.Latch()
	}
	at := edit.EndOf(last)
	var early []ir.Use
	for _, u := range next.Uses() {
		switch b := u.Block(); {
		case b == last && (u.User.Op == ir.Phi || u.User == at || u.User == b.Terminator()), b != last && dom.Dominates(last, b):
		case c.Cost.FoldsInto(u):
			early = append(early, u)
		default:
			return
		}
	}
	if len(early) == 0 || !c.Step() {
		return
	}
	for _, u := range early {
		u.User.SetArg(u.Index, ir.Before(u.User).Binary(ir.PtrAdd, phi, next.Args[1]))
	}
	next.MoveBefore(at)
}

// lookBack makes the accesses after a loop reach the old pointer from the new
// one, so that the two can share a register.
func lookBack(c *pass.Context, l *ir.Loop, next *ir.Value) {
	dom, back := l.Header.Func.Dominators(), -next.Args[1].Int
	for _, u := range slices.Clone(next.Args[0].Uses()) {
		v := u.User
		if v.Mem.Type != 0 && u.Index == 0 && !l.Contains(v.Block) && dom.Dominates(next.Block, v.Block) &&
			c.Cost.Addressable(v.Mem.Type, cost.Address{Offset: back}) && c.Step() {
			v.SetArg(0, ir.Before(v).Imm(ir.PtrAdd, next, back))
		}
	}
}
