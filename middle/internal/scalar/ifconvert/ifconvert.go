// Package ifconvert removes the branch of a small conditional:
//
//	if (a < b) m = a; else m = b;   =>   m = select(a < b, a, b)
//	if (a == 0 && b == 0) X;        =>   if ((a | b) == 0) X;
//
// Legality: what the arms compute touches no memory and cannot trap, apart from
// loads that plainly stay in a variable. A store to one address at the end of
// both arms first becomes one store after them.
//
// Profitability: computing both arms and choosing must cost no more than the
// branch and an average arm. A branch that is known to go one way stays.
package ifconvert

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/internal/scalar/idiom"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass makes selects, some of which idiom then turns into arithmetic.
var Pass = pass.Def{Name: "if-convert", Run: run}

const (
	maxArm   = 6 // values
	lopsided = 8 // how much more often than the other a predictable edge is taken
)

// A conditional is a branch whose two ways meet again at once.
type conditional struct {
	head, join *ir.Block
	arms       [2]*ir.Block // nil for an edge straight to the join
}

func run(c *pass.Context, f *ir.Func) {
	for _, b := range slices.Backward(f.Blocks) { // inner conditionals first
		if t := b.Terminator(); t == nil || t.Op != ir.Branch {
			continue
		}
		if k, ok := conditionalAt(b); ok {
			k.mergeStores(c)
			k.convert(c)
		} else {
			mergeTests(c, b)
		}
	}
}

func conditionalAt(head *ir.Block) (k conditional, ok bool) {
	var ends [2]*ir.Block
	for i, e := range head.Succs {
		if ends[i] = e.Block; len(e.Block.Preds) == 1 && e.Block.Terminator().Op == ir.Jump && e.Block.First().Op != ir.Phi {
			k.arms[i], ends[i] = e.Block, e.Block.Succs[0].Block
		}
	}
	k.head, k.join = head, ends[0]
	return k, ends[0] == ends[1] && k.join != head
}

// incoming returns what a phi of the join gets by way i.
func (k conditional) incoming(phi *ir.Value, i int) *ir.Value {
	if k.arms[i] == nil {
		return phi.Args[k.head.Succs[i].Index]
	}
	return phi.Args[k.arms[i].Succs[0].Index]
}

// work returns the values of way i, or the first few that are too many.
func (k conditional) work(i int) (values []*ir.Value) {
	if k.arms[i] != nil {
		for v := k.arms[i].First(); v.Op != ir.Jump && len(values) <= maxArm; v = v.Next() {
			values = append(values, v)
		}
	}
	return values
}

func (k conditional) convert(c *pass.Context) {
	test, work := k.head.Terminator(), slices.Concat(k.work(0), k.work(1))
	mustStay := func(v *ir.Value) bool { return v.MayTrap() || v.Op == ir.Call }
	if len(work) > maxArm || slices.ContainsFunc(work, mustStay) {
		return
	}
	if a, b := k.head.Succs[0].Weight, k.head.Succs[1].Weight; max(a, b) > lopsided*min(a, b) {
		c.Missed(test.Pos, "branch kept: it nearly always goes one way")
		return
	}
	if straight, possible := k.straightCost(c.Cost, work); !possible || 2*straight > k.twiceBranchingCost(c.Cost) {
		c.Missed(test.Pos, "branch kept: computing both arms would cost more")
		return
	}
	if !c.Step() {
		return
	}
	c.Applied(test.Pos, "branch replaced by a choice between the results of its arms")
	for _, v := range work {
		v.MoveBefore(test)
	}
	onward := edit.Arm{To: k.join}
	for phi := range k.join.Phis() {
		onward.Args = append(onward.Args, ir.Before(test).Select(test.Args[0], k.incoming(phi, 0), k.incoming(phi, 1)))
	}
	edit.Terminate(k.head, ir.Jump, ir.Attrs{}, nil, onward)
	for _, arm := range k.arms {
		if arm != nil {
			arm.RemoveTerminator()
		}
	}
	if len(k.join.Preds) == 1 {
		k.head.MergeSuccessor()
	}
}

// straightCost returns the price of the test, both arms and the choices.
func (k conditional) straightCost(m *cost.Model, work []*ir.Value) (total int, possible bool) {
	for _, v := range work {
		total += m.Of(v)
	}
	test := 0
	for phi := range k.join.Phis() {
		x, y := k.incoming(phi, 0), k.incoming(phi, 1)
		switch form := idiom.Arithmetic(m, k.head.Terminator().Args[0], x, y); {
		case x == y:
		case form != nil && slices.Contains(work, form.Absorbs):
			total += form.Cost - m.Of(form.Absorbs)
		case form != nil:
			total += form.Cost
		case m.Select == 0 || m.Predicated || phi.Type.IsFloat(): // a select would become a branch again
			return 0, false
		default:
			total, test = total+m.Operation(ir.Select, phi.Type)+constantCost(m, x)+constantCost(m, y), 1
		}
	}
	return total + test, true
}

func constantCost(m *cost.Model, v *ir.Value) int {
	if v.Op.IsLeaf() && v.Op != ir.Arg && !v.IsConst(0) {
		return m.Constant(v.Int)
	}
	return 0
}

// twiceBranchingCost returns the price of going each way once.
func (k conditional) twiceBranchingCost(m *cost.Model) int {
	var ways [2]int
	for i := range ways {
		for _, v := range k.work(i) {
			ways[i] += m.Of(v)
		}
		for phi := range k.join.Phis() {
			// Of two values that exist already, one can be in the right register.
			x, other := k.incoming(phi, i), k.incoming(phi, 1-i)
			if x != other && (x.Op == ir.Const || i == 0 && x.Block != k.arms[0] && other.Block != k.arms[1] && other.Op != ir.Const) {
				ways[i]++
			}
		}
	}
	const test = 1
	total := 2*(test+m.Mispredict) + ways[0] + ways[1] + m.Branch + 1
	switch {
	case m.Predicated:
		return 2 * (test + ways[0] + ways[1])
	case ways[0] > 0 && ways[1] > 0: // one way jumps over the other
		return total + m.Branch
	}
	return total
}

// mergeStores makes one store of two that end the arms. Long arms would have too
// many values waiting for the join.
func (k conditional) mergeStores(c *pass.Context) {
	if k.arms[0] == nil || k.arms[1] == nil || len(k.join.Preds) != 2 || len(k.work(0)) > maxArm || len(k.work(1)) > maxArm {
		return
	}
	for {
		s, t := lastAccess(k.join.Preds[0].Block), lastAccess(k.join.Preds[1].Block)
		if s == nil || t == nil || s.Op != ir.Store || t.Op != ir.Store || s.Args[0] != t.Args[0] ||
			s.Mem.Type != t.Mem.Type || s.Mem.Volatile || t.Mem.Volatile || !c.Step() {
			return
		}
		c.Applied(s.Pos, "stores to one address in both arms merged")
		s.SetArg(1, k.join.NewPhi(s.Args[1].Type, s.Args[1], t.Args[1]))
		s.Mem.Tag, s.Mem.Align = s.Mem.Tag.Merge(t.Mem.Tag), min(s.Mem.Align, t.Mem.Align)
		s.MoveBefore(k.join.FirstAfterPhis())
		t.Remove()
	}
}

// lastAccess returns the last value of b that touches memory or has an effect, or nil.
func lastAccess(b *ir.Block) *ir.Value {
	v := b.Terminator().Prev()
	for v != nil && v.CanSpeculate() {
		v = v.Prev()
	}
	return v
}
