package osr

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A method is a way to serve a group.
type method uint8

const (
	shared   method = iota // rest + factor * variable, and then each site's constant
	indexed                // each access adds a scaled variable to its own invariant
	replaced               // the exit compares the variable with its last value
	closed                 // from the trip count, after the loop
)

// An option is a method with all its parts, and its price in cycles for each trip.
type option struct {
	method    method
	candidate *candidate
	factor    induction.Form
	rest      induction.Form // what the group's start has beyond factor * the candidate's
	anchor    int64          // the offset that is made part of rest
	advances  *ir.Value      // the access that steps the variable for free, or nil

	price      float64
	invariants []int
}

// An invariant is a value that must be computed on entry, and kept in a register.
type invariant struct {
	form induction.Form
	// endOf is set instead for the last value of a candidate that no form describes.
	endOf *candidate
	price float64
}

const (
	none = -1
	// registerPrice makes the search thrifty before registers run out: each may have to be saved.
	registerPrice = 0.1
	countingPrice = 4 // of computing a trip count that no form describes
)

// setup returns the price, spread over the trips, of some cycles before the loop.
func (r *reducer) setup(cycles int) float64 { return float64(cycles) * r.weight(r.loop.Preheader()) }

// cycles estimates the time to get f into a register of its own.
func (r *reducer) cycles(f induction.Form) int {
	if f.IsConst() {
		return r.model.Constant(f.Const)
	}
	n := -1
	if f.Base != nil {
		n++
	}
	if f.Const != 0 && (f.Base == nil || f.Base.Op != ir.Global) {
		n++
	}
	for _, t := range f.Terms {
		n += 1 + r.model.Mul*(len(t.Atoms())-1) + r.scaling(t.Coeff, n >= 0)
	}
	return max(n, 0)
}

// scaling returns the cycles of multiplying by n, for a sum or on its own.
func (r *reducer) scaling(n int64, added bool) int {
	size := uint64(max(n, -n))
	cycles := min(r.model.Mul+1, bits.OnesCount64(size)+1)
	switch {
	case size == 1, size&(size-1) == 0 && added && bits.TrailingZeros64(size) <= r.model.ShiftedOperand:
		cycles = 0
	case size&(size-1) == 0:
		cycles = 1
	}
	if n < 0 && !added {
		cycles++
	}
	return cycles
}

// hold returns the number of the invariant f.
func (r *reducer) hold(f induction.Form) int {
	i := slices.IndexFunc(r.invariants, func(x invariant) bool { return x.endOf == nil && x.form.Equal(f) })
	if i < 0 {
		i, r.invariants = len(r.invariants), append(r.invariants, invariant{form: f, price: r.setup(r.cycles(f))})
	}
	return i
}

// needs records that o uses f as the second operand of op.
func (r *reducer) needs(o *option, op ir.Op, f induction.Form) {
	static := f.Base != nil && len(f.Terms) == 0 && !r.model.DistantGlobals && (f.Base.Op == ir.Global || f.Base.Op == ir.SlotAddr)
	if !static && (!f.IsConst() || !r.model.Immediate(op, f.Const)) {
		o.invariants = append(o.invariants, r.hold(f))
	}
}

func (r *reducer) priceOptions() {
	for _, c := range r.candidates {
		c.price, c.step = float64(r.model.Words(c.Step.Type))+r.setup(max(r.cycles(c.Start), 1)), none
		switch {
		case c.countdown != nil:
			c.price += r.setup(countingPrice)
		case c.original != nil:
			c.price -= registerPrice / 2 // other things being equal, leave the loop as it is
		}
		if !c.Step.IsConst() || !r.model.Immediate(ir.Add, c.Step.Const) {
			c.step = r.hold(c.Step)
		}
	}
	for _, g := range r.groups {
		for _, c := range r.candidates {
			o := r.express(g, c)
			if g.test != nil && r.newTests {
				o = cheaper(o, r.replace(g, c))
			}
			g.options = append(g.options, o)
		}
		g.closed = r.closedForm(g)
	}
}

// rough is the price of o if it shared no register with any other.
func (o *option) rough() float64 { return o.price + registerPrice*float64(len(o.invariants)) }

func cheaper(a, b *option) *option {
	if a == nil || b != nil && b.rough() < a.rough() {
		return b
	}
	return a
}

// relate returns g as rest + factor * c, or nil.
func (r *reducer) relate(g *group, c *candidate) *option {
	start, step := c.Start, c.Step
	if g.Step.Type != step.Type {
		start, step = start.Truncated(), step.Truncated()
	}
	if c.countdown != nil || g.Step.Type != step.Type {
		return nil
	}
	factor := g.Step.Times(step.Const)
	if n, ok := g.Step.Ratio(step); ok {
		factor = induction.Constant(step.Type, n)
	} else if !step.IsConst() || step.Const != 1 && step.Const != -1 {
		return nil
	}
	// A pointer leads only to its own object.
	if start.Base != nil && g.Start.Base != nil && (start.Base != g.Start.Base || !factor.Offset(-1).IsZero()) {
		return nil
	}
	scaled, ok := start.AsInt().Mul(factor)
	if !ok {
		return nil
	}
	rest := g.Start
	if c.Start.Base != nil {
		rest = rest.AsInt()
	}
	return &option{candidate: c, factor: factor, rest: rest.Minus(scaled)}
}

// express returns the best way to compute the values of g from c, or nil.
func (r *reducer) express(g *group, c *candidate) *option {
	o := r.relate(g, c)
	if o == nil {
		return nil
	}
	alternative := r.index(g, *o)
	r.share(g, o)
	if g.test != nil {
		o.price += r.comparison(g, o, g.test.Stay, g.test.Limit, o.price == 0 && o.rest.Equal(c.Step))
	}
	return cheaper(o, alternative)
}

// share prices the method shared.
func (r *reducer) share(g *group, o *option) {
	c, added := o.candidate, !o.rest.IsConst()
	o.anchor = -o.rest.Const // a constant rest goes to the sites
	work := 0
	if added {
		work, o.anchor = 1, g.lowest()
		if g.after {
			work += r.cycles(o.rest) + 1
		} else {
			r.needs(o, ir.Add, o.rest.Offset(o.anchor))
		}
	}
	if o.factor.IsConst() {
		work += r.scaling(o.factor.Const, added || g.feedsSums(o.rest.Const) && o.factor.Const > 0)
	} else {
		work += r.model.Mul
		r.needs(o, ir.Mul, o.factor)
	}
	bare := work == 0 && o.factor.Const == 1
	o.price = float64(work*r.model.Words(g.Step.Type)) * g.weight()
	// The variable's next value is free, unless the old one must outlive it.
	stepped := bare && c.Step.IsConst() && (g.after || r.lastSite(g).offset-o.anchor == c.Step.Const)
	for i, s := range g.sites {
		if !slices.ContainsFunc(g.sites[:i], func(t site) bool { return t.offset == s.offset && t.at.Block == s.at.Block }) {
			o.price += s.weight * r.offsetPrice(s, s.offset-o.anchor, stepped && s.offset-o.anchor == c.Step.Const)
		}
	}
	if bare && !g.after {
		if s := r.advancingSite(g); s.offset == o.anchor && r.canPostIncrement(s, c.Step) {
			o.advances, o.price = s.at, o.price-1
		}
	}
}

// offsetPrice returns that of adding n for a site. The sum may be the variable's next value.
func (r *reducer) offsetPrice(s site, n int64, isNext bool) float64 {
	switch {
	case s.access != 0 && r.model.Addressable(s.access, cost.Address{Offset: n}), s.access == 0 && (n == 0 || isNext):
		return 0
	case r.model.Immediate(ir.Add, n):
		return 1
	}
	return float64(1 + r.model.Constant(n))
}

// weight returns how often what the sites of g share is computed on each trip.
func (g *group) weight() float64 {
	sum, most := 0.0, 1.0
	for i, s := range g.sites {
		if i == 0 || s.at.Block != g.sites[i-1].at.Block {
			sum, most = sum+s.weight, max(most, s.weight)
		}
	}
	return min(sum, most)
}

// feedsSums reports whether all sites are operands of additions, and need no constant.
func (g *group) feedsSums(rest int64) bool {
	return !slices.ContainsFunc(g.sites, func(s site) bool {
		return s.offset+rest != 0 || s.User.Op != ir.Add && (s.User.Op != ir.PtrAdd || s.Index == 0)
	})
}

// index prices the method indexed, or returns nil if the machine lacks it.
func (r *reducer) index(g *group, o option) *option {
	if !o.factor.IsConst() || o.rest.IsConst() {
		return nil
	}
	o.method = indexed
	for _, s := range g.sites {
		if s.access == 0 || !r.model.Addressable(s.access, cost.Address{Scale: o.factor.Const}) {
			return nil
		}
		r.needs(&o, ir.Add, o.rest.Offset(r.folded(&o, s)))
	}
	slices.Sort(o.invariants)
	o.invariants = slices.Compact(o.invariants)
	return &o
}

// folded returns the part of its offset that an indexed access cannot add itself.
func (r *reducer) folded(o *option, s site) int64 {
	if n := o.rest.Const + s.offset; n != 0 && r.model.Addressable(s.access, cost.Address{Scale: o.factor.Const, Offset: n}) {
		return -o.rest.Const
	}
	return s.offset
}

// comparison returns the price of an exit test. If stepped, it follows the step of its variable.
func (r *reducer) comparison(g *group, o *option, stay ir.Cond, limit induction.Form, stepped bool) float64 {
	words := r.model.Words(limit.Type)
	price := g.sites[0].weight * float64(words)
	switch limit = limit.AsInt(); {
	case words > 1 || !r.model.CompareAndBranch && !r.model.FreeZeroTest:
	case limit.IsZero() && (r.model.CompareAndBranch || stepped && stay == ir.Ne):
		return 0
	case r.model.CompareAndBranch && stay == ir.Ne:
		o.invariants = append(o.invariants, r.hold(limit))
		return 0
	}
	r.needs(o, ir.Cmp, limit)
	return price
}

// testedAfterStep reports whether an exit follows the steps of all variables.
func (r *reducer) testedAfterStep(e *induction.Exit) bool { return e.From == r.loop.Latch() }

// replace returns the option of testing c at the exit of g, or nil.
func (r *reducer) replace(g *group, c *candidate) *option {
	e, o := g.test, &option{method: replaced, candidate: c}
	if !c.Distinct(e.Max) || c.countdown != nil && c.countdown != e {
		return nil
	}
	limit, ok := r.tested(c, e).AtExit(e)
	switch {
	case c.countdown != nil:
		limit = induction.Constant(c.Step.Type, 0)
	case !ok && !isCheapToCount(e):
		return nil
	case !ok:
		o.invariants = append(o.invariants, len(r.invariants))
		r.invariants = append(r.invariants, invariant{form: c.Step, endOf: c, price: r.setup(countingPrice + 2)})
		limit = induction.Constant(c.Step.Type, 1)
		o.price = r.comparison(g, &option{}, ir.Ne, limit, false)
		return o
	}
	o.price = r.comparison(g, o, ir.Ne, limit, r.testedAfterStep(e))
	return o
}

// tested returns c as the exit e sees it.
func (r *reducer) tested(c *candidate, e *induction.Exit) induction.Linear {
	if r.testedAfterStep(e) {
		return induction.Linear{Start: c.After(1), Step: c.Step}
	}
	return c.Linear
}

// closedForm returns the option of computing g without any variable, or nil.
func (r *reducer) closedForm(g *group) *option {
	e := r.iv.Trips(r.loop).Only
	if !g.after || e == nil {
		return nil
	}
	if !slices.ContainsFunc(r.groups, func(h *group) bool { return !h.after && h.test == nil }) {
		return &option{method: closed, price: -registerPrice} // the loop itself may then go
	}
	if f, ok := g.AtExit(e); ok {
		if f = f.Offset(g.sites[0].offset); f.IsConst() {
			return &option{method: closed}
		}
		// Its parts must outlast the loop, if only on the stack.
		return &option{method: closed, price: r.setup(r.cycles(f) + 1)}
	}
	cycles := countingPrice + 2 + r.cycles(g.Start)
	if !isCheapToCount(e) {
		cycles += r.model.MulHigh
	}
	return &option{method: closed, price: r.setup(cycles)}
}
