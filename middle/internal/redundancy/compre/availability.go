package compre

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
)

// imprecision is by how much a chance may be too low, to spare looking at cold paths.
const imprecision = 0.02

// availability finds, on demand, the chance that the value has been computed
// when a block of a region starts.
//
// Each chance is the mean of those of the predecessors, weighed by frequency.
// Equations are substituted backwards, the latest block first. One that comes
// to mention its own block is solved as a geometric series, so loops take no iteration.
type availability struct {
	*region
	reduced map[*valueflow.Node]equation // each mentions earlier blocks only
}

// An equation is a constant plus shares of the chances of blocks.
type equation struct {
	constant float64
	shares   []share // in reverse postorder
}

type share struct {
	of     *valueflow.Node
	weight float64
}

func newAvailability(r *region) *availability {
	return &availability{r, map[*valueflow.Node]equation{}}
}

func (a *availability) rank(n *valueflow.Node) int { return a.Func.Dominators().Rank(n.Block) }

func (a *availability) chance(n *valueflow.Node) float64 {
	e, slack := equation{shares: []share{{n, 1}}}, imprecision
	for len(e.shares) > 0 {
		if last := e.pop(); last.weight <= slack {
			slack -= last.weight
		} else {
			a.substitute(&e, last)
		}
	}
	return min(e.constant, 1)
}

func (e *equation) pop() share {
	last := e.shares[len(e.shares)-1]
	e.shares = e.shares[:len(e.shares)-1]
	return last
}

func (a *availability) substitute(e *equation, s share) {
	other := a.reduce(s.of)
	e.constant += s.weight * other.constant
	for _, t := range other.shares {
		a.addShare(e, share{t.of, s.weight * t.weight})
	}
}

func (a *availability) addShare(e *equation, s share) {
	a.Spend(1)
	i, found := slices.BinarySearchFunc(e.shares, s, func(x, y share) int { return cmp.Compare(a.rank(x.of), a.rank(y.of)) })
	if found {
		e.shares[i].weight += s.weight
	} else {
		e.shares = slices.Insert(e.shares, i, s)
	}
}

func (a *availability) reduce(n *valueflow.Node) equation {
	e, known := a.reduced[n]
	if known {
		return e
	}
	total := 0.0
	for i := range n.Preds {
		total += a.Frequency(valueflow.Arc{To: n, Index: i})
	}
	for i, p := range n.Preds {
		weight := a.Frequency(valueflow.Arc{To: n, Index: i}) / max(total, 1e-30)
		if p.Available {
			e.constant += weight
		} else if a.has(p) {
			a.addShare(&e, share{p.Preds[0], weight})
		}
	}
	for len(e.shares) > 0 && a.rank(e.shares[len(e.shares)-1].of) >= a.rank(n) {
		last := e.pop()
		if last.of != n {
			a.substitute(&e, last)
			continue
		}
		series := 1 / max(1-last.weight, 1e-9)
		e.constant *= series
		for i := range e.shares {
			e.shares[i].weight *= series
		}
	}
	a.reduced[n] = e
	return e
}
