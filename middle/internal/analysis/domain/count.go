package domain

import (
	"errors"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Count is how often something runs, for each sample of the parameters. It
// serves to compare; Describe gives every digit.
type Count [numSamples]float64

// Plus returns c + d * n.
func (c Count) Plus(d Count, n int) Count {
	for i := range c {
		c[i] += float64(d[i] * float64(n)) // the conversion keeps hosts from fusing the two
	}
	return c
}

// Less reports whether c is below d for a long run, and not above it for a short one.
func (c Count) Less(d Count) bool { return c[1] < d[1] && c[0] <= d[0] }

// Runs returns how often b runs, if that is known exactly.
func (n *Nest) Runs(b *ir.Block) (Count, bool) {
	p := n.places[b]
	if p == nil || !p.domain.exact {
		return Count{}, false
	}
	return n.size(p)
}

func (n *Nest) size(p *place) (Count, bool) {
	if p = p.like; p.count == nil {
		c, ok := n.count(p.domain.set)
		if !ok {
			return c, false
		}
		p.count = &c
	}
	return *p.count, true
}

func (n *Nest) count(s polytope.Set) (c Count, ok bool) {
	for i, at := range n.samples {
		if i > 0 && !n.Symbolic() {
			c[i] = c[0]
			continue
		}
		points, err := s.Count(at, &n.budget)
		if err != nil {
			n.Exhausted = n.Exhausted || errors.Is(err, polytope.ErrBudget)
			return c, false
		}
		c[i], _ = points.Float64()
	}
	return c, true
}

// Shares returns, for each successor of b, the part of its runs that goes there.
// It returns nil where that is unknown, or hangs too much on the parameters.
func (n *Nest) Shares(b *ir.Block) []float64 {
	p := n.places[b]
	if !p.decided && p.exit == nil {
		return nil
	}
	l, shares := n.loops[b.Func.Loops().Of(b)], make([]float64, len(b.Succs))
	if p.exit != nil && len(l.exits) == 1 {
		if distance, ok := p.exit.distance.Constant(); ok {
			trips := float64(max(distance, 0) / p.exit.stride)
			shares[p.exit.Succ], shares[1-p.exit.Succ] = 1/(trips+1), trips/(trips+1)
			return shares
		}
	}
	weighted := slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return e.Weight > 0 })
	if n.Symbolic() && p.exit != nil || weighted && (n.Symbolic() || !p.domain.exact) {
		return nil
	}
	all, ok := n.size(p)
	if !ok || all[0] == 0 {
		return nil
	}
	for i, edge := range p.edges {
		if edge = n.bounded(l, b, edge); p.exit != nil && i != p.exit.Succ {
			edge.set = edge.set.Where(p.exit.stay)
		}
		taken, ok := n.count(edge.set)
		if shares[i] = taken[0] / all[0]; !ok || n.Symbolic() && shares[i] == 0 {
			return nil
		}
	}
	return shares
}
