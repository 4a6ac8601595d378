package osr

import (
	"math"
	"slices"
)

// A plan is an option for each group.
type plan []*option

// A searcher looks for the cheapest set of candidates. Sets hold their indices.
type searcher struct {
	*reducer
	counted []int // by invariant, the last evaluation that paid for it
	stamp   int
}

// search descends from two starts: the loop as it is, and each group with its favourite.
func (r *reducer) search() plan {
	s := &searcher{reducer: r, counted: make([]int, len(r.invariants))}
	var originals, favourites []int
	for i, c := range r.candidates {
		if c.original != nil {
			originals = append(originals, i)
		}
	}
	for _, g := range r.groups {
		best := g.closed
		for _, o := range g.options {
			best = cheaper(best, o)
		}
		if i := slices.Index(g.options, best); best != nil && i >= 0 && !slices.Contains(favourites, i) {
			favourites = append(favourites, i)
		}
	}
	set, price := s.descend(originals)
	if other, otherPrice := s.descend(favourites); otherPrice < price {
		set, price = other, otherPrice
	}
	if math.IsInf(price, 1) {
		return nil
	}
	var p plan
	for _, g := range r.groups {
		p = append(p, g.best(set))
	}
	return p
}

func (g *group) best(set []int) *option {
	best := g.closed
	for _, i := range set {
		best = cheaper(best, g.options[i])
	}
	return best
}

// descend adds, drops or exchanges one candidate at a time, while that helps.
func (s *searcher) descend(set []int) ([]int, float64) {
	const maxMoves, noise = 24, 1e-9
	price := s.evaluate(set)
	var trial []int
	for range maxMoves {
		var better []int
		improved := false
		for drop := none; drop < len(set); drop++ {
			for add := none; add < len(s.candidates); add++ {
				if trial = append(trial[:0], set...); drop != none {
					trial = slices.Delete(trial, drop, drop+1)
				}
				if add != none && !slices.Contains(set, add) {
					trial = append(trial, add)
				}
				if p := s.evaluate(trial); p < price-noise {
					better, price, improved = append(better[:0], trial...), p, true
				}
			}
		}
		if !improved {
			break
		}
		set = better
	}
	return set, price
}

// evaluate returns the cycles for each trip, or infinity if the set leaves a group without a way.
func (s *searcher) evaluate(set []int) (price float64) {
	s.stamp++
	registers := 0
	hold := func(i int) {
		if i != none && s.counted[i] != s.stamp {
			s.counted[i] = s.stamp
			price += s.invariants[i].price
			registers += s.model.Words(s.invariants[i].form.Type)
		}
	}
	for _, i := range set {
		c := s.candidates[i]
		price += c.price
		registers += s.model.Words(c.Step.Type)
		hold(c.step)
	}
	for _, g := range s.groups {
		o := g.best(set)
		if o == nil {
			return math.Inf(1)
		}
		price += o.price
		for _, i := range o.invariants {
			hold(i)
		}
	}
	// Invariants are spilled first, and need only a load. A variable needs a store too.
	spills, variableSpills := max(registers-max(s.registers, 0), 0), max(len(set)-max(s.registers, 1), 0)
	return price + registerPrice*float64(registers) + float64(spills*s.model.Load+variableSpills*s.model.Store)
}
