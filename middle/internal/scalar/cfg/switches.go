package cfg

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A choice is a switch under construction. Its first arm is the default.
type choice struct {
	arms  []edit.Arm
	cases []ir.Case
	index map[outcome][]int // arms that may be the same
}

type outcome struct {
	to       *ir.Block
	firstArg *ir.Value
}

// arm returns the number of the arm with the outcome of a, and adds it if there is none.
func (s *choice) arm(a edit.Arm) int {
	key := outcome{a.To, cmp.Or(a.Args...)}
	for _, i := range s.index[key] {
		if s.arms[i].SameOutcome(a) {
			s.arms[i].Weight += a.Weight
			return i
		}
	}
	s.index[key] = append(s.index[key], len(s.arms))
	s.arms = append(s.arms, a)
	return len(s.arms) - 1
}

func newChoice(otherwise edit.Arm) *choice {
	s := &choice{index: map[outcome][]int{}}
	s.arm(otherwise)
	return s
}

// add appends a case above all others, unless the default serves.
func (s *choice) add(lo, hi int64, arm int) {
	switch last := len(s.cases) - 1; {
	case arm == 0:
	case last >= 0 && s.cases[last].Succ == arm && s.cases[last].Hi+1 == lo:
		s.cases[last].Hi = hi
	default:
		s.cases = append(s.cases, ir.Case{Lo: lo, Hi: hi, Succ: arm})
	}
}

// install ends b with the simplest terminator that makes the choice on x.
func (s *choice) install(b *ir.Block, x *ir.Value) {
	if len(s.cases) != 1 {
		edit.Terminate(b, ir.Switch, ir.Attrs{Table: &ir.Table{Cases: s.cases}}, []*ir.Value{x}, s.arms...)
		return
	}
	only := s.cases[0]
	edit.Terminate(b, ir.Branch, ir.Attrs{}, []*ir.Value{edit.InRange(ir.AtEnd(b), x, only.Lo, only.Hi)}, s.arms[only.Succ], s.arms[0])
}

// tidySwitch leaves one edge for each outcome, and as few cases as possible.
func (k *cleaner) tidySwitch(t *ir.Value) {
	b := t.Block
	s := newChoice(edit.ArmOf(b, 0))
	renumbered := map[int]int{0: 0}
	for _, old := range t.Table.Cases {
		if _, known := renumbered[old.Succ]; !known && !edit.IsDeadEnd(b.Succs[old.Succ].Block) {
			renumbered[old.Succ] = s.arm(edit.ArmOf(b, old.Succ))
		}
		s.add(old.Lo, old.Hi, renumbered[old.Succ])
	}
	if (len(s.cases) == 1 || len(s.cases) < len(t.Table.Cases) || len(s.arms) < len(b.Succs)) && k.step() {
		s.install(b, t.Args[0])
	}
}

// An equality is a branch that takes its edge hit if x is n.
type equality struct {
	block *ir.Block
	x     *ir.Value
	n     int64
	hit   int
}

// equalityAt recognizes the branch that ends b.
func equalityAt(b *ir.Block) (equality, bool) {
	t := b.Terminator()
	if t == nil || t.Op != ir.Branch {
		return equality{}, false
	}
	test := t.Args[0]
	if test.Op != ir.Cmp {
		return equality{b, test, 0, 1}, true
	}
	e := equality{b, test.Args[0], test.Args[1].Int, 0}
	if test.Cond == ir.Ne {
		e.hit = 1
	}
	return e, (test.Cond == ir.Eq || test.Cond == ir.Ne) && test.Args[1].Op == ir.Const && e.x.Type.IsInt()
}

// next returns the test of the same value that follows if e misses.
func (e equality) next() (equality, bool) {
	b := e.block.Succs[1-e.hit].Block
	next, ok := equalityAt(b)
	if !ok || len(b.Preds) > 1 || next.x != e.x {
		return next, false
	}
	t, first := b.Terminator(), b.First()
	return next, first == t || first.Next() == t && first == t.Args[0] && first.NumUses() == 1
}

// weigh returns the arms of a chain, each with the chance of being reached and
// taken. Programs test for the likely values first, so a switch must remember the order.
func weigh(chain []equality) (hits map[*ir.Block]edit.Arm, otherwise edit.Arm) {
	const usualChance = 1.0 / 3
	hits, reached := map[*ir.Block]edit.Arm{}, 1.0
	for _, e := range chain {
		hit, miss := edit.ArmOf(e.block, e.hit), edit.ArmOf(e.block, 1-e.hit)
		chance := min(usualChance, 2/float64(len(chain)))
		if total := hit.Weight + miss.Weight; total > 0 {
			chance = hit.Weight / total
		} else if e.n == 0 && e == chain[0] {
			chance = 0.5 // as for any test of a flag
		}
		hit.Weight, miss.Weight = reached*chance, reached*(1-chance)
		hits[e.block], otherwise, reached = hit, miss, miss.Weight
	}
	return hits, otherwise
}

// formSwitches leaves short chains alone: their order may say what is likely.
func formSwitches(c *pass.Context, f *ir.Func) {
	const longChain, longChainToOnePlace = 4, 3
	for _, b := range f.Blocks {
		var chain []equality
		seen := map[int64]bool{}
		for e, ok := equalityAt(b); ok && !seen[e.n]; e, ok = e.next() {
			chain, seen[e.n] = append(chain, e), true
		}
		if len(chain) < longChainToOnePlace {
			continue
		}
		last := chain[len(chain)-1]
		arms, otherwise := weigh(chain)
		s := newChoice(otherwise)
		slices.SortFunc(chain, func(a, b equality) int { return cmp.Compare(a.n, b.n) })
		for _, e := range chain {
			s.add(e.n, e.n, s.arm(arms[e.block]))
		}
		if len(chain) < longChain && len(s.arms) > 2 || !c.Step() {
			continue
		}
		c.Applied(b.Terminator().Pos, "%d tests of one value became a switch", len(chain))
		test := b.Terminator().Args[0]
		s.install(b, last.x)
		test.RemoveIfDead()
		for _, e := range chain {
			if e.block != b {
				e.block.RemoveTerminator()
			}
		}
	}
}
