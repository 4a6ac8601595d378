package legalizer

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// chainCases turns a Switch into one test after another.
func chainCases(v *ir.Value) {
	block, b, x, cases := v.Block, ir.Before(v), v.Args[0], v.Table.Cases
	targets := make([]*ir.Block, len(block.Succs))
	for i := range targets {
		targets[i] = block.SplitEdge(i) // which has no phis to keep in step
	}
	block.RemoveTerminator()
	b.Enter(block)
	for _, c := range cases {
		var test *ir.Value
		if c.Lo == c.Hi {
			test = b.Compare(ir.Eq, x, b.Const(x.Type, c.Lo))
		} else {
			test = b.Compare(ir.ULe, b.Imm(ir.Sub, x, c.Lo), b.Const(x.Type, c.Hi-c.Lo))
		}
		next := b.NewBlock()
		b.Branch(test, targets[c.Succ], next)
		b.Enter(next)
	}
	b.Jump(targets[0])
}

// branchForSelects turns the selects that the machine lacks into branches.
// Neighbours with one condition share a branch.
func (l *Legalizer) branchForSelects() {
	for i := 0; i < len(l.Func.Blocks); i++ { // a select may sink into a new arm
		block := l.Func.Blocks[i]
		for v := block.Terminator(); v != nil; v = v.Prev() {
			var group []*ir.Value
			for s := v; s != nil && s.Op == ir.Select && s.Args[0] == v.Args[0] && !l.rules.Native(s); s = s.Prev() {
				group = append(group, s)
			}
			if len(group) > 0 {
				slices.Reverse(group)
				branchFor(group)
				v = block.Terminator()
			}
		}
	}
}

func branchFor(selects []*ir.Value) {
	first := selects[0]
	head, b := first.Block, ir.Before(first)
	join, arms := head.SplitBefore(first), [2]*ir.Block{b.NewBlock(), b.NewBlock()}
	b.Enter(head)
	b.Branch(first.Args[0], arms[0], arms[1])
	for _, arm := range arms {
		b.Enter(arm)
		b.Jump(join)
	}
	var phis []*ir.Value
	for _, s := range selects {
		phi := join.NewPhi(s.Type)
		for i, arg := range s.Args[1:] {
			if arg.Block == join { // the phi of an earlier select
				arg = arg.Args[i]
			}
			phi.AddArg(arg)
		}
		s.Replace(phi)
		phis = append(phis, phi)
	}
	for _, phi := range phis {
		for i, arm := range arms {
			sinkInto(arm, head, phi.Args[i], 0)
		}
	}
}

// sinkInto moves v from head to the start of arm, if only that arm needs it.
func sinkInto(arm, head *ir.Block, v *ir.Value, depth int) {
	const deepest = 8
	if v.Block != head || v.Op.IsLeaf() || !v.IsPure() || depth > deepest ||
		slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return u.Block() != arm }) {
		return
	}
	v.MoveBefore(arm.First())
	for _, arg := range v.Args {
		sinkInto(arm, head, arg, depth+1)
	}
}
