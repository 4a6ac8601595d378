package loopembed

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/whole/inline"
	"github.com/hoistcc/hoist/middle/ir"
)

// leastTrips is how many calls one must replace.
const leastTrips = 4

// An embedding is a canonical loop, and the only call in it.
type embedding struct {
	*region
	loop *ir.Loop
	call *ir.Value
}

// chooseEmbedding returns nil unless a loop around the call is to move.
func (e *mover) chooseEmbedding(call *ir.Value, freq *frequency.Frequencies) *embedding {
	l, callee := freq.LoopOf(call.Block), call.Callee().Func
	if l == nil || freq.Of(call.Block) < freq.Of(l.Header)/2 {
		return nil
	}
	const refusal = "loop not moved into '%s': %s"
	chosen, why := e.widest(call, l)
	if why != "" {
		e.Missed(call.Pos, refusal, callee.Sym.Name, why)
		return nil
	}
	switch body, benefit := e.bodyOf(callee), e.benefit(chosen, freq); {
	case freq.Of(call.Block) < leastTrips*freq.Of(chosen.loop.Preheader()):
		e.Missed(call.Pos, refusal, callee.Sym.Name, "it makes too few trips")
	case benefit == "":
		e.Missed(call.Pos, refusal, callee.Sym.Name, "the call is a small part of its time")
	case body.size > e.budget:
		e.TooLarge(call.Pos, refusal, callee.Sym.Name, "the budget for growth is spent")
	case e.Step():
		e.Applied(call.Pos, "loop moved into a copy of '%s', %s", callee.Sym.Name, benefit)
		e.budget -= body.size
		return chosen
	}
	return nil
}

// widest returns the outermost loop around a call, from l outwards, that can move.
func (e *mover) widest(call *ir.Value, l *ir.Loop) (*embedding, string) {
	chosen, why := e.newEmbedding(call, l)
	if why = cmp.Or(inline.Hazard(call), why); why == "" {
		why = e.obstacleToEmbedding(call)
	}
	if why != "" {
		return nil, why
	}
	for l = l.Parent; l != nil; l = l.Parent {
		wider, _ := e.newEmbedding(call, l)
		if wider == nil {
			break
		}
		chosen = wider
	}
	return chosen, ""
}

func (e *mover) obstacleToEmbedding(call *ir.Value) string {
	caller, callee := call.Block.Func, call.Callee()
	switch {
	case caller.CallsReturnsTwice():
		return "the caller uses setjmp"
	case caller.Sym.Section != "" && caller.Sym.Section != callee.Section:
		return "the loop is placed in another section"
	case inline.LosesRestrict(call):
		return "its loops would lose what restrict promises"
	}
	return e.obstacleToCopying(callee.Func)
}

func (e *mover) newEmbedding(call *ir.Value, l *ir.Loop) (chosen *embedding, why string) {
	const busy = "it does much else"
	model := e.CostOf(call.Block.Func)
	if len(l.Blocks) > maxGlue || size.OfBlocks(model, l.Blocks...)-size.Of(model, call) > maxGlue {
		return nil, busy
	}
	exits := l.Exits()
	if len(exits) == 0 || slices.ContainsFunc(exits, func(e ir.Exit) bool { return e.To() != exits[0].To() }) {
		return nil, "it does not end in one place"
	}
	r := newRegion(l.Blocks, exits[0].To())
	staysPut := func(v *ir.Value) bool {
		return v.Op == ir.Call && v != call || v.Op == ir.Asm || v.Op == ir.VaStart || v.Op == ir.VaArg || v.Op.ConcernsFrame()
	}
	switch {
	case slices.ContainsFunc(r.values(), staysPut):
		return nil, busy
	case len(r.results()) > 1:
		return nil, "it leaves more than one value"
	}
	return &embedding{r, l, call}, ""
}

// embed replaces the loop by a call of a new function, which it returns.
func (chosen *embedding) embed() *ir.Func {
	callee := chosen.call.Callee()
	f, twin := chosen.outline(callee, ".loop", chosen.call.Pos)
	inline.Substitute(twin.Values[chosen.call], callee.Func)
	return f
}
