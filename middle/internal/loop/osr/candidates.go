package osr

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A candidate is a variable that the loop might have.
type candidate struct {
	induction.Linear
	original *ir.Value // the phi that it is already, or nil
	// countdown is set, in the place of Start, if it begins as one more than the count of this exit.
	countdown *induction.Exit
	price     float64
	step      int // the invariant that holds the step, or none

	phi, next *ir.Value // once it is made
}

const maxCandidates = 96

func (r *reducer) propose(x induction.Linear) *candidate {
	same := func(c *candidate) bool { return c.countdown == nil && c.Start.Equal(x.Start) && c.Step.Equal(x.Step) }
	if i := slices.IndexFunc(r.candidates, same); i >= 0 {
		return r.candidates[i]
	}
	c := &candidate{Linear: x}
	if len(r.candidates) < maxCandidates {
		r.candidates = append(r.candidates, c)
	}
	return c
}

func (r *reducer) proposeCandidates() {
	for phi := range r.loop.Header.Phis() {
		if x, ok := r.linear[phi]; ok {
			r.propose(x).original = phi
		}
	}
	if r.newVariables {
		for _, g := range r.groups {
			r.propose(induction.Linear{Start: g.Start.Offset(g.lowest()), Step: g.Step})
		}
		for _, g := range r.groups {
			if !g.after && g.test == nil {
				r.proposeFor(g)
			}
		}
	}
	if e := r.iv.Trips(r.loop).Only; e != nil && r.newTests && isCheapToCount(e) {
		t := e.Distance.Type
		down := induction.Linear{Step: induction.Constant(t, -1)}
		if !r.proposeEndingAtZero(down.Step) {
			down.Start = induction.Constant(t, 0)
			r.candidates = append(r.candidates, &candidate{Linear: down, countdown: e})
		}
	}
}

func (r *reducer) proposeFor(g *group) {
	t := g.Step.Type
	zero := induction.Constant(t, 0)
	if s := r.advancingSite(g); r.canPostIncrement(s, g.Step) {
		r.propose(induction.Linear{Start: g.Start.Offset(s.offset), Step: g.Step})
	}
	// A bare index can serve several arrays.
	r.propose(induction.Linear{Start: zero, Step: g.Step})
	if index := g.Start; index.Base != nil {
		index.Base, index.Const = nil, 0
		r.propose(induction.Linear{Start: index, Step: g.Step})
	}
	r.propose(induction.Linear{Start: zero, Step: induction.Constant(t, 1)})
	if r.newTests && g.Step.IsConst() {
		r.proposeEndingAtZero(g.Step)
	}
}

// proposeEndingAtZero proposes the variable whose last step makes it 0, if a form can say where it starts.
func (r *reducer) proposeEndingAtZero(step induction.Form) bool {
	e := r.iv.Trips(r.loop).Only
	if e == nil {
		return false
	}
	travel, ok := induction.Linear{Start: step, Step: step}.AtExit(e)
	if ok {
		r.propose(induction.Linear{Start: travel.Times(-1), Step: step})
	}
	return ok
}

func isCheapToCount(e *induction.Exit) bool { return e.Divisor&(e.Divisor-1) == 0 }

// advancingSite returns the site whose access might step the pointer: the last, or
// the lowest of neighbouring words, which one instruction can move from there.
func (r *reducer) advancingSite(g *group) site {
	last := r.lastSite(g)
	wordAt := func(offset int64) int {
		return slices.IndexFunc(g.sites, func(s site) bool {
			return s.offset == offset && s.access != 0 && s.at.Block == last.at.Block && staysPut(s.at) &&
				8*r.loop.Header.Func.Module.Model.Size(s.access) == int64(r.model.WordBits)
		})
	}
	if i := wordAt(g.lowest()); r.model.LoadMultiple && g.Step.Const > 0 && i >= 0 && wordAt(g.lowest()+int64(r.model.WordBits/8)) >= 0 {
		return g.sites[i]
	}
	return last
}

// staysPut reports whether pdce is sure to leave the access v in its block.
func staysPut(v *ir.Value) bool {
	return v.Op != ir.Load || slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return u.Block() == v.Block })
}

// canPostIncrement reports whether the access at s can also take a step, on every trip.
func (r *reducer) canPostIncrement(s site, step induction.Form) bool {
	b := s.at.Block
	return s.access != 0 && step.IsConst() && r.model.PostIncrement(s.access, step.Const) &&
		b.Func.Loops().Of(b) == r.loop && r.dom.Dominates(b, r.loop.Latch())
}
