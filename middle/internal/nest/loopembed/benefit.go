package loopembed

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/whole/inline"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// goodShare is the least part of the callee's time that must be saved.
	goodShare = 0.1
	// innerCallCycles is a guess for the calls that the callee itself makes.
	innerCallCycles = 100
)

// A body is what is known of a callee, whoever calls it. Its loops are canonical.
type body struct {
	*ir.Func
	cost          *cost.Model
	freq          *frequency.Frequencies
	size          int
	time          float64 // cycles for each call
	concernsFrame bool
	// sweeps are the addresses that its outermost loops step through, if it makes no call.
	sweeps []induction.Linear
}

func (e *mover) bodyOf(f *ir.Func) *body {
	if e.bodies[f] != nil {
		return e.bodies[f]
	}
	loops, model := edit.CanonicalLoops(f), e.CostOf(f)
	b := &body{Func: f, cost: model, freq: frequency.Estimate(f), size: size.OfBlocks(model, f.Blocks...)}
	forms, calls := induction.New(f), false
	for v := range f.Values() {
		cycles := model.Of(v)
		if v.Op == ir.Call {
			cycles, calls = innerCallCycles, true
		}
		b.time += float64(cycles) * b.freq.Of(v.Block)
		b.concernsFrame = b.concernsFrame || v.Op.ConcernsFrame()
		if l := loops.Of(v.Block); l != nil && l.Parent == nil && (v.Op == ir.Load || v.Op == ir.Store) {
			if x, ok := forms.In(l, v.Args[0]); ok && !x.Step.IsZero() {
				b.sweeps = append(b.sweeps, x)
			}
		}
	}
	if calls {
		b.sweeps = nil
	}
	e.bodies[f] = b
	return b
}

// benefit says what an embedding would gain, or returns "" if that is too little.
func (e *mover) benefit(chosen *embedding, freq *frequency.Frequencies) string {
	call := chosen.call
	inner, callee := freq.LoopOf(call.Block), e.bodyOf(call.Callee().Func)
	varies := func(v *ir.Value) bool {
		return v.Op == ir.Arg && (!inner.Invariant(call.Args[v.Int+1]) || callee.Sig.Params[v.Int].Shape != nil)
	}
	if saving := callee.overhead(chosen) + callee.invariantWork(varies); saving >= goodShare*callee.time {
		return fmt.Sprintf("which saves about %.0f cycles a trip", saving)
	}
	if slices.ContainsFunc(callee.sweeps, func(x induction.Linear) bool { return callee.isColumn(x, varies) }) {
		return "where it forms a nest with the loop that walks down a column"
	}
	return ""
}

// overhead estimates the cycles that a call costs beyond those that the loop will spend on spills.
func (b *body) overhead(chosen *embedding) float64 {
	m := b.cost
	saved := inline.SavedRegisters(m, b.size)
	cycles := m.Call + len(chosen.call.Args) + len(chosen.call.Sig.Results) + 2*saved
	if saved == m.SavedRegisters { // the callee leaves the loop no register
		for range chosen.loop.Header.Phis() {
			cycles -= m.Load + m.Store
		}
	}
	return float64(cycles)
}

// invariantWork estimates the cycles that each call spends on what no trip changes.
func (b *body) invariantWork(varies func(*ir.Value) bool) (cycles float64) {
	invariant := map[*ir.Value]bool{}
	changes := func(v *ir.Value) bool { return !invariant[v] && (!v.Op.IsLeaf() || varies(v)) }
	for _, block := range b.Dominators().Order {
		for v := range block.Values() {
			if v.IsPure() && !slices.ContainsFunc(v.Args, changes) {
				invariant[v] = true
				// The result may have to wait in memory.
				cycles += float64(max(b.cost.Of(v)-b.cost.Load, 0)) * min(b.freq.Of(block), 1)
			}
		}
	}
	return cycles
}

// isColumn reports whether x takes a new line of the cache on each trip, while
// the next call is likely to start in the same line as this one.
func (b *body) isColumn(x induction.Linear, varies func(*ir.Value) bool) bool {
	line := int64(b.cost.CacheLine)
	if line == 0 || x.Step.IsConst() && max(x.Step.Const, -x.Step.Const) < line {
		return false
	}
	return x.Start.Base != nil && varies(x.Start.Base) || slices.ContainsFunc(x.Start.Terms, func(t induction.Term) bool {
		return len(t.Atoms()) == 1 && varies(t.Factors[0].Value) && max(t.Coeff, -t.Coeff) < line
	})
}
