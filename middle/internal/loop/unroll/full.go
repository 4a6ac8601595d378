package unroll

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

func (u *unroller) planFull(l *ir.Loop) *plan {
	if len(l.Children) > 0 {
		return nil
	}
	p, trips := &plan{loop: l}, u.iv.Trips(l)
	for i := range trips.Exits {
		if e := &trips.Exits[i]; e.Max < uint64(u.fullTrips) && (p.exit == nil || e.Max < p.exit.Max) {
			p.exit = e
		}
	}
	var decided []*ir.Value
	if p.exit == nil && trips.Only == nil {
		p.exit, decided = u.iv.Simulate(l, uint64(u.fullTrips))
	}
	if p.exit == nil {
		return nil
	}
	_, isConstant := p.exit.Constant()
	kept, saved := u.foldedSize(l, p.exit.From.Terminator(), isConstant, decided)
	p.growth = kept*int(p.exit.Max+1) - size.OfBlocks(u.c.Cost, l.Blocks...) - 1
	p.saving = saved * u.freq.Of(l.Header)
	switch {
	case p.growth <= 0:
	case !isConstant && p.growth > u.fullGrowth/4, u.isCold(l):
		return nil
	case p.growth > u.fullGrowth:
		u.c.TooLarge(p.pos(), "loop not replaced by %d copies of its body: they would be too large", p.exit.Max+1)
		return nil
	case saved < u.share*u.freq.TripCycles(u.c.Cost, l):
		u.c.Missed(p.pos(), "loop not replaced by %d copies of its body: too little would be saved", p.exit.Max+1)
		return nil
	}
	return p
}

// isWorthJamming reports whether each trip of the loop around l loads the same
// elements again, and they are too many to stay in registers once l is gone.
func (u *unroller) isWorthJamming(l *ir.Loop) bool {
	const leastOuter = 4
	outer := l.Parent
	if outer == nil || len(outer.Children) > 1 || u.iv.Trips(outer).Only == nil || u.iv.Trips(outer).Max < leastOuter-1 || u.iv.Trips(l).Only == nil {
		return false
	}
	if count, ok := u.iv.Trips(l).Only.Constant(); !ok || count < uint64(u.c.Cost.Registers/2) {
		return false
	}
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.Op != ir.Load {
				continue
			}
			x, ok := u.iv.In(l, v.Args[0])
			if base := x.Start.Base; ok && !x.Step.IsZero() && x.Start.Invariant(outer) && base != nil && (base.Op != ir.Global || !base.Sym.ReadOnly) {
				return true
			}
		}
	}
	return false
}

// foldedSize returns the instructions that one copy of the body keeps once its
// counters and the decided phis are known, and the cycles that it saves.
func (u *unroller) foldedSize(l *ir.Loop, exit *ir.Value, exitFolds bool, decided []*ir.Value) (kept int, saved float64) {
	constant := map[*ir.Value]bool{}
	isConstant := func(v *ir.Value) bool { return constant[v] || v.Op == ir.Const || v.Op == ir.Global && v.Sym.ReadOnly }
	isOffset := func(v *ir.Value) bool { // from an unchanging pointer
		x, ok := u.iv.In(l, v)
		return ok && v.Type == ir.Ptr && x.Step.IsConst()
	}
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if x, ok := u.iv.In(l, v); ok && x.Start.IsConst() && x.Step.IsConst() || slices.Contains(decided, v) {
				constant[v] = true
			} else if v.Op != ir.Phi && v.Op != ir.Call && (!v.HasEffect() || v.Op == ir.Branch) {
				constant[v] = !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !isConstant(arg) })
			}
			switch {
			case constant[v] || isOffset(v) || exitFolds && (v == exit || v == exit.Args[0]):
				saved += float64(u.c.Cost.Of(v)) * u.freq.PerTrip(l, b)
			case v == exit:
				saved += float64(u.c.Cost.Branch - 1)
				kept++
			default:
				kept += size.Of(u.c.Cost, v)
			}
		}
	}
	return kept, saved
}

func (p *plan) unrollFully(r *edit.Repeater) {
	branch := p.exit.From.Terminator()
	_, isConstant := p.exit.Constant()
	for range p.exit.Max {
		if c := r.Peel(); isConstant {
			edit.Decide(c.Value(branch), 1-p.exit.Succ)
		}
	}
	edit.Decide(branch, p.exit.Succ)
}
