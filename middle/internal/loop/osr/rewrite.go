package osr

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// changesNothing reports whether the plan has each site use the variable that it already does.
func (r *reducer) changesNothing(p plan) bool {
	for i, g := range r.groups {
		if p[i].method != shared || p[i].candidate.original == nil {
			return false
		}
		for _, s := range g.sites {
			v := s.value()
			if (v.Op == ir.Add || v.Op == ir.PtrAdd) && v.Args[1].Op == ir.Const {
				v = v.Args[0]
			}
			if v != p[i].candidate.original || p[i].advances != nil {
				return false
			}
		}
	}
	return true
}

func (r *reducer) explain(p plan) {
	tests := *r.c
	tests.Pass = testName
	for i, g := range r.groups {
		pos, o := g.sites[0].User.Pos, p[i]
		switch {
		case o.method == closed:
			r.c.Applied(pos, "the counter's final value is computed from the number of trips")
		case o.method == replaced && o.candidate.original != nil && o.candidate.Step.Equal(g.Step):
			tests.Applied(pos, "the loop ends when its counter equals its last value")
		case o.method == replaced && o.candidate.Start.Base != nil:
			tests.Applied(pos, "the loop ends when a pointer reaches its last value")
		case o.method == replaced:
			tests.Applied(pos, "the loop's test now uses a cheaper counter")
		case g.after || g.test != nil:
		case o.candidate.original != nil:
			r.c.Applied(pos, "computed from one of the loop's counters, with the unchanging part done before the loop")
		case o.candidate.Start.Base != nil:
			r.c.Applied(pos, "the address is kept in a pointer that advances on each trip")
		default:
			r.c.Applied(pos, "computed from a new counter that advances on each trip")
		}
	}
}

// A rewriter carries out a plan.
type rewriter struct {
	*reducer
	entry *ir.Builder
	held  map[int]*ir.Value
}

func (r *reducer) rewrite(p plan) {
	w := &rewriter{r, ir.AtEnd(r.loop.Preheader()), map[int]*ir.Value{}}
	// The tested variable steps last, so that its flags can serve the branch.
	for _, tested := range []bool{false, true} {
		for _, o := range p {
			if c := o.candidate; c != nil && c.phi == nil && tested == w.isTested(p, c) {
				w.create(c, w.stepPlace(p, c))
			}
		}
	}
	for i, g := range r.groups {
		if p[i].method == replaced {
			w.replaceTest(g, p[i].candidate)
			continue
		}
		sums := map[*ir.Block]*ir.Value{}
		slices.SortStableFunc(g.sites, w.compareSites)
		for _, s := range g.sites {
			s.User.SetArg(s.Index, w.compute(g, p[i], s, sums))
		}
	}
}

func (w *rewriter) compareSites(s, t site) int {
	switch {
	case s.at == t.at:
		return 0
	case w.precedes(s.at, t.at):
		return -1
	}
	return 1
}

func (w *rewriter) isTested(p plan, c *candidate) bool {
	for i, g := range w.groups {
		if g.test != nil && p[i].candidate == c && w.testedAfterStep(g.test) {
			return true
		}
	}
	return false
}

// stepPlace returns the value before which c takes its step: at the end of the
// block whose access can do it, if nothing needs the old value later.
func (w *rewriter) stepPlace(p plan, c *candidate) *ir.Value {
	b, latch := w.loop.Latch(), w.loop.Latch()
	if i := slices.IndexFunc(p, func(o *option) bool { return o.candidate == c && o.advances != nil }); i >= 0 {
		b = p[i].advances.Block
	}
	for i, g := range w.groups {
		if p[i].candidate == c && !g.after && g.test == nil && w.dom.Rank(w.lastSite(g).at.Block) > w.dom.Rank(b) {
			b = latch
		}
	}
	return edit.EndOf(b)
}

func (w *rewriter) create(c *candidate, at *ir.Value) {
	start := w.iv.Emit(w.entry, c.Start)
	if e := c.countdown; e != nil {
		if start = w.iv.EmitCount(w.entry, e); w.testedAfterStep(e) {
			start = w.entry.Imm(ir.Add, start, 1)
		}
	}
	c.phi, c.next = induction.NewVariable(w.loop, start, w.invariant(c.Step), at)
}

func (w *rewriter) invariant(f induction.Form) *ir.Value {
	i := w.hold(f)
	if w.held[i] == nil {
		w.held[i] = w.iv.Emit(w.entry, f)
	}
	return w.held[i]
}

// hasStepped reports whether c has taken its step by the time of v.
func (w *rewriter) hasStepped(c *candidate, v *ir.Value) bool {
	if v.Block == c.next.Block {
		return w.precedes(c.next, v)
	}
	return w.dom.Dominates(c.next.Block, v.Block)
}

func (w *rewriter) replaceTest(g *group, c *candidate) {
	e, branch := g.test, g.test.From.Terminator()
	variable, x := c.phi, c.Linear
	if w.hasStepped(c, branch) {
		variable, x.Start = c.next, c.After(1)
	}
	limit := w.entry.Const(variable.Type, 0)
	if c.countdown == nil {
		limit = w.iv.EmitAtExit(w.entry, x, e)
	}
	cond := ir.Ne
	if e.Succ == 0 {
		cond = ir.Eq
	}
	old := branch.Args[0]
	branch.SetArg(0, ir.Before(branch).Compare(cond, variable, limit))
	if old == g.sites[0].User {
		w.values = append(w.values, old)
	}
}

// compute returns the new value of a site. Sums holds what the sites of its group share.
func (w *rewriter) compute(g *group, o *option, s site, sums map[*ir.Block]*ir.Value) *ir.Value {
	if o.method == closed {
		e := w.iv.Trips(w.loop).Only
		b := ir.AtEnd(e.To())
		if s.at.Block == e.To() {
			b = ir.Before(s.at)
		}
		return w.iv.EmitAtExit(b, induction.Linear{Start: g.Start.Offset(s.offset), Step: g.Step}, e)
	}
	c, b := o.candidate, ir.Before(s.at)
	variable, rest := c.phi, o.rest
	if w.hasStepped(c, s.at) && (g.after || rest.IsConst() && g.Step.IsConst()) {
		variable, rest = c.next, rest.Minus(g.Step)
	}
	anchor := o.anchor
	switch {
	case o.method == indexed:
		anchor = w.folded(o, s)
	case rest.IsConst():
		anchor = -rest.Const
	}
	sum := sums[b.Block]
	if sum == nil || o.method == indexed || variable == c.next {
		sum = w.combine(b, g, variable, o.factor, rest.Offset(anchor))
	}
	if variable == c.phi {
		sums[b.Block] = sum
	}
	if sum.Type == ir.Ptr {
		return b.Imm(ir.PtrAdd, sum, s.offset-anchor)
	}
	return b.Imm(ir.Add, sum, s.offset-anchor)
}

// combine returns rest + factor * variable.
func (w *rewriter) combine(b *ir.Builder, g *group, variable *ir.Value, factor, rest induction.Form) *ir.Value {
	var sum *ir.Value
	switch {
	case g.after && w.isExit(b.Block):
		sum = w.iv.Emit(b, rest)
	case !rest.IsZero():
		sum = w.invariant(rest)
	}
	if variable.Type == ir.Ptr && g.Start.Base != nil {
		if sum == nil {
			return variable
		}
		return b.Binary(ir.PtrAdd, variable, sum)
	}
	variable = induction.Convert(b, variable, g.Step.Type, false)
	if factor.IsConst() {
		return induction.AddScaled(b, sum, variable, factor.Const)
	}
	return induction.AddScaled(b, sum, b.Binary(ir.Mul, variable, w.invariant(factor)), 1)
}

// isExit reports whether b is one of the empty blocks that splitExits made for the loop.
func (w *rewriter) isExit(b *ir.Block) bool {
	return len(b.Preds) == 1 && w.loop.Contains(b.Preds[0].Block)
}
