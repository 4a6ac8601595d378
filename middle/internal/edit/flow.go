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

// IsDeadEnd reports whether the program promises never to enter b.
func IsDeadEnd(b *ir.Block) bool {
	first := b.FirstAfterPhis()
	return first != nil && first.Op == ir.Unreachable
}

// TakenBy returns the successor that a Branch, Switch or JumpTable chooses for n.
func TakenBy(terminator *ir.Value, n int64) int {
	if terminator.Op == ir.Branch && n == 0 {
		return 1
	}
	if terminator.Table != nil {
		for _, k := range terminator.Table.Cases {
			if k.Lo <= n && n <= k.Hi {
				return k.Succ
			}
		}
	}
	return 0
}

// InRange returns the test of whether the integer x is from lo to hi.
func InRange(at *ir.Builder, x *ir.Value, lo, hi int64) *ir.Value {
	if lo == hi {
		return at.Compare(ir.Eq, x, at.Const(x.Type, lo))
	}
	return at.Compare(ir.ULe, at.Imm(ir.Add, x, -lo), at.Const(x.Type, hi-lo))
}
