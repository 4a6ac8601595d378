package divconst

import (
	"math"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Neighbours derives a remainder from an earlier one, as suits the indices of a
// circular buffer: (x + 1) % 12 is x % 12 + 1, or 12 less. It runs while the
// ranges of counters can still be seen.
var Neighbours = pass.Def{Name: Pass.Name, Run: fromNeighbours}

func fromNeighbours(c *pass.Context, f *ir.Func) {
	var remainders []*ir.Value
	divided, group := map[divisionKey]bool{}, map[divisionKey]int{}
	for v := range f.Values() {
		if !v.Op.IsDivision() || v.Type != ir.I32 || v.MayTrap() {
			continue
		}
		if d := v.Args[1].Int; isQuotient(v) {
			divided[keyOf(v)] = true
		} else if d > 0 && d&(d-1) != 0 {
			remainders = append(remainders, v)
			group[groupOf(v)]++
		}
	}
	remainders = slices.DeleteFunc(remainders, func(v *ir.Value) bool { return group[groupOf(v)] == 1 })
	if len(remainders) == 0 {
		return
	}
	const recent = 8
	known, leaders, leaderOf := ranges.New(f), map[divisionKey][]*ir.Value{}, map[*ir.Value]*ir.Value{}
	for _, v := range remainders {
		earlier := leaders[groupOf(v)]
		earlier = earlier[max(len(earlier)-recent, 0):]
		i := slices.IndexFunc(earlier, func(w *ir.Value) bool { return canFollow(v, w, known) })
		if i >= 0 && !divided[keyOf(v)] { // a quotient makes its remainder cheap
			leaderOf[v] = earlier[i]
		} else {
			leaders[groupOf(v)] = append(earlier, v)
		}
	}
	for _, v := range remainders {
		if leaderOf[v] != nil && c.Step() {
			c.Applied(v.Pos, "remainder by %d found from that of a neighbouring number", v.Args[1].Int)
			follow(v, leaderOf[v])
		}
	}
}

func groupOf(v *ir.Value) divisionKey {
	base, _ := match.Increment(v.Args[0])
	return divisionKey{x: base, divisor: v.Args[1]}
}

// canFollow reports whether leader comes before v, and neither dividend is negative or wraps around.
func canFollow(v, leader *ir.Value, known *ranges.Analysis) bool {
	base, offset := match.Increment(v.Args[0])
	_, other := match.Increment(leader.Args[0])
	r := known.At(base, v.Block)
	return offset != other && v.Block.Func.Dominators().Dominates(leader.Block, v.Block) &&
		!r.IsEmpty() && r.Min+min(offset, other) >= 0 && r.Max+max(offset, other) <= math.MaxInt32
}

func follow(v, leader *ir.Value) {
	_, from := match.Increment(leader.Args[0])
	_, to := match.Increment(v.Args[0])
	b, d := ir.Before(v), v.Args[1].Int
	low := b.Imm(ir.Add, leader, ((to-from)%d+d)%d-d)
	v.Replace(b.Select(b.Compare(ir.Lt, low, b.Const(ir.I32, 0)), b.Imm(ir.Add, low, d), low))
}
