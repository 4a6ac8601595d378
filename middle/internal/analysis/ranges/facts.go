package ranges

import (
	"sort"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// A place is a block, or one of the edges that leave it.
type place struct {
	block *ir.Block
	succ  int // or wholeBlock
}

const wholeBlock = -1

// incoming returns the edge by which a phi gets argument i.
func incoming(phi *ir.Value, i int) place {
	return place{phi.Block.Preds[i].Block, phi.Block.Preds[i].Index}
}

// A fact is what taking an edge shows of a value: that it is in relation cond
// to another, or else that it lies within an interval.
type fact struct {
	edge   place
	scope  *ir.Block // the edge dominates what this does; nil if it leads to a join
	cond   ir.Cond
	other  *ir.Value
	within ir.Interval
}

// maxFacts bounds the facts about one value that a question looks at.
const maxFacts = 24

// learn records what the edges that leave b show.
func (a *Analysis) learn(b *ir.Block) {
	switch t := b.Terminator(); t.Op {
	case ir.Branch:
		a.assume(a.factOn(b, 0), t.Args[0], true, maxConjunctDepth)
		a.assume(a.factOn(b, 1), t.Args[0], false, maxConjunctDepth)
	case ir.Switch:
		hulls, all := make([]ir.Interval, len(b.Succs)), Full(bits.Width(t.Args[0])).UMax
		for _, c := range t.Table.Cases {
			hull := &hulls[c.Succ]
			if hull.Mask == 0 {
				hull.Lo = uint64(c.Lo) & all
			}
			hull.Hi, hull.Mask = uint64(c.Hi)&all, all
		}
		for i, hull := range hulls {
			if i > 0 && hull.Mask != 0 {
				f := a.factOn(b, i)
				f.within = hull
				a.record(t.Args[0], f)
			}
		}
	}
}

func (a *Analysis) factOn(b *ir.Block, i int) fact {
	f := fact{edge: place{b, i}, scope: b.Succs[i].Block}
	for j, e := range f.scope.Preds {
		if j != b.Succs[i].Index && !a.dom.Dominates(f.scope, e.Block) {
			f.scope = nil
			break
		}
	}
	return f
}

const maxConjunctDepth = 4

// assume records that the condition c has an outcome.
func (a *Analysis) assume(on fact, c *ir.Value, outcome bool, depth int) {
	if depth == 0 {
		return
	}
	if c.Op != ir.Cmp {
		a.assumeZero(on, c, !outcome, depth)
		return
	}
	x, y, cond := c.Args[0], c.Args[1], c.Cond
	if !outcome {
		cond = cond.Negated()
	}
	if y.IsConst(0) && cond <= ir.Ne {
		a.assumeZero(on, x, cond == ir.Eq, depth)
	} else {
		a.relate(on, x, cond, y)
		a.relate(on, y, cond.Swapped(), x)
	}
	if term, within, ok := c.Tested(outcome); ok && term != x {
		on.within = within
		a.record(term, on)
	}
}

func (a *Analysis) assumeZero(on fact, x *ir.Value, isZero bool, depth int) {
	on.within = ir.Interval{Mask: Full(bits.Width(x)).UMax}
	if !isZero {
		on.within = on.within.Complement()
	}
	a.record(x, on)
	if x.Op == ir.And && !isZero || x.Op == ir.Or && isZero {
		a.assume(on, x.Args[0], !isZero, depth-1)
		a.assume(on, x.Args[1], !isZero, depth-1)
	}
}

func (a *Analysis) relate(on fact, x *ir.Value, c ir.Cond, y *ir.Value) {
	on.cond, on.other = c, y
	a.related[x.ID] = a.related[x.ID] || y.Op != ir.Const && x.Op != ir.Const
	a.record(x, on)
}

func (a *Analysis) record(v *ir.Value, f fact) {
	if !v.Op.IsLeaf() || v.Op == ir.Arg {
		a.facts[v.ID] = append(a.facts[v.ID], f)
	}
}

// candidates returns the latest facts about v that may hold at a place.
func (a *Analysis) candidates(v *ir.Value, at place) []fact {
	if int(v.ID) >= len(a.facts) || len(a.facts[v.ID]) == 0 {
		return nil
	}
	facts, rank := a.facts[v.ID], a.dom.Rank(at.block)
	end := sort.Search(len(facts), func(i int) bool { return a.dom.Rank(facts[i].edge.block) > rank })
	return facts[max(0, end-maxFacts):end]
}

func (a *Analysis) holds(f *fact, at place) bool {
	return f.edge == at || f.scope != nil && a.dom.Dominates(f.scope, at.block)
}
