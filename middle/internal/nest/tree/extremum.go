package tree

import "github.com/hoistcc/hoist/middle/ir"

// An extremum is a select, or the phi after an empty conditional, that yields the
// lesser or the greater of the two integers that its test compares.
type extremum struct {
	choice, test *ir.Value
	outcomes     [2]*ir.Value // if the test holds, and if not
}

// extremumBy returns the extremum that a comparison decides, if it decides nothing else.
func extremumBy(test *ir.Value) (e extremum, ok bool) {
	if test.Op != ir.Cmp || test.Cond == ir.Eq || test.Cond == ir.Ne || test.NumUses() != 1 {
		return e, false
	}
	switch user := test.Uses()[0].User; {
	case user.Block != test.Block:
		return e, false
	case user.Op == ir.Select && user.Args[0] == test:
		e = extremum{user, test, [2]*ir.Value(user.Args[1:])}
	case user.Op == ir.Branch:
		e = choiceAfter(user)
	}
	x, y := test.Args[0], test.Args[1]
	return e, e.outcomes == [2]*ir.Value{x, y} || e.outcomes == [2]*ir.Value{y, x}
}

// choiceAfter describes the phi that is all that a branch leads to, if there is one.
func choiceAfter(branch *ir.Value) extremum {
	ways := [2]ir.Edge(branch.Block.Succs)
	for i, e := range ways {
		if len(e.Block.Preds) == 1 && e.Block.First().Op == ir.Jump {
			ways[i] = e.Block.Succs[0]
		}
	}
	join := ways[0].Block
	phi := join.First()
	if ways[1].Block != join || len(join.Preds) != 2 || phi.Op != ir.Phi || phi.Next().Op == ir.Phi {
		return extremum{}
	}
	return extremum{phi, branch.Args[0], [2]*ir.Value{phi.Args[ways[0].Index], phi.Args[ways[1].Index]}}
}

// update tells minima from maxima, and signed ones from unsigned.
func (e extremum) update() update {
	return update{op: ir.Select, unsigned: e.test.Cond.IsUnsigned(), least: e.test.Cond.Holds(0, 1) == (e.outcomes[0] == e.test.Args[0])}
}
