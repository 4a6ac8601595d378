package edit

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// An Arm is an edge that a terminator is to have, with all that travels along it.
type Arm struct {
	To     *ir.Block
	Args   []*ir.Value // for the phis of To
	Weight float64
}

// ArmOf describes edge i of b.
func ArmOf(b *ir.Block, i int) Arm { return Arm{b.Succs[i].Block, PhiArgs(b, i), b.Succs[i].Weight} }

// SameOutcome reports whether it makes no difference which of two arms is taken.
func (a Arm) SameOutcome(other Arm) bool { return a.To == other.To && slices.Equal(a.Args, other.Args) }

// Terminate gives b a new terminator, which has the position of the old one, if any.
func Terminate(b *ir.Block, op ir.Op, attrs ir.Attrs, args []*ir.Value, arms ...Arm) {
	at := ir.AtEnd(b)
	b.RemoveTerminator()
	at.Enter(b)
	at.Terminate(op, attrs, args)
	for i, arm := range arms {
		b.AddEdge(arm.To)
		b.Succs[i].Weight = arm.Weight
		AddPhiArgs(arm.To, arm.Args)
	}
}

// PhiArgs returns what the phis at the end of edge i of b receive along it.
func PhiArgs(b *ir.Block, i int) (args []*ir.Value) {
	for phi := range b.Succs[i].Block.Phis() {
		args = append(args, phi.Args[b.Succs[i].Index])
	}
	return args
}

// AddPhiArgs gives the phis of b, in order, their arguments for its newest edge.
func AddPhiArgs(b *ir.Block, args []*ir.Value) {
	for phi := range b.Phis() {
		phi.AddArg(args[0])
		args = args[1:]
	}
}

// EndOf returns the place for new code at the end of b: its terminator, or the
// comparison just before it, which should stay beside its branch.
func EndOf(b *ir.Block) *ir.Value {
	end := b.Terminator()
	if len(end.Args) == 1 && end.Args[0] == end.Prev() && end.Args[0].Op == ir.Cmp {
		return end.Prev()
	}
	return end
}

// Decide makes a branch always take its successor number i. The cfg pass removes the other edge.
func Decide(branch *ir.Value, i int) { branch.SetArg(0, branch.Block.Func.Bool(i == 0)) }

// IsDeadEnd reports whether the program promises never to enter b.
func IsDeadEnd(b *ir.Block) bool {
	first := b.FirstAfterPhis()
	return first != nil && first.Op == ir.Unreachable
}

// InRange returns the test of whether the integer x is from lo to hi.
func InRange(at *ir.Builder, x *ir.Value, lo, hi int64) *ir.Value {
	if lo == hi {
		return at.Compare(ir.Eq, x, at.Const(x.Type, lo))
	}
	return at.Compare(ir.ULe, at.Imm(ir.Add, x, -lo), at.Const(x.Type, hi-lo))
}
