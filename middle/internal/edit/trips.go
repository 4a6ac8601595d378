package edit

import "github.com/hoistcc/hoist/middle/ir"

// A Repeater puts copies of the trips of a canonical loop in front of it. The
// caller ends with a Repair of its Clones.
type Repeater struct {
	Clones []*Clone

	blocks []*ir.Block
	latch  *ir.Block
	back   int     // the latch's successor that is the header
	entry  ir.Edge // the source of the edge by which the original is entered
}

// NewRepeater changes nothing yet, and does not look at l again.
func NewRepeater(l *ir.Loop) *Repeater {
	back := l.Header.Preds[l.LatchIndex()]
	return &Repeater{blocks: l.Blocks, latch: back.Block, back: back.Index, entry: l.Header.Preds[l.EntryIndex()]}
}

// Peel adds one trip after those that have been added so far.
func (r *Repeater) Peel() *Clone {
	c := NewClone(r.latch.Func).Copy(r.blocks)
	c.Enter(r.entry.Block, r.entry.Index)
	r.entry = ir.Edge{Block: c.Block(r.latch), Index: r.back}
	c.Leave(r.entry.Block, r.entry.Index)
	r.Clones = append(r.Clones, c)
	return c
}

// Rounds adds a loop that does n trips in each round. It takes step from amount
// on each, and runs while that is not 0, perhaps not at all. The latch's own
// test then decides whether the original loop is entered.
func (r *Repeater) Rounds(n int, amount *ir.Value, step int64) {
	const likely = 8
	preheader := r.entry.Block
	zero, start := preheader.Func.Const(amount.Type, 0), ArmOf(preheader, 0)
	guard := ir.AtEnd(preheader).Compare(ir.Ne, amount, zero)
	Terminate(preheader, ir.Branch, ir.Attrs{}, []*ir.Value{guard}, Arm{start.To, start.Args, likely}, Arm{start.To, start.Args, 1})
	r.entry = ir.Edge{Block: preheader.SplitEdge(0)}
	first := r.Peel()
	for range n - 1 {
		r.Peel()
	}
	last := r.entry.Block
	after := last.SplitBefore(last.Terminator())
	if test := after.Terminator().Args[0]; test.Block == last && test.Op == ir.Cmp && test.NumUses() == 1 {
		test.MoveToEnd(after)
	}
	at := ir.AtEnd(last)
	at.Pos = after.Terminator().Pos
	at.Branch(zero, start.To, after)
	AddPhiArgs(start.To, PhiArgs(r.latch, r.back))
	first.Enter(last, 0)
	left := first.Block(start.To).NewPhi(amount.Type, amount, amount)
	at = ir.AtEnd(last)
	next := at.Imm(ir.Add, left, -step)
	left.SetArg(last.Succs[0].Index, next)
	last.Terminator().SetArg(0, at.Compare(ir.Ne, next, zero))
}
