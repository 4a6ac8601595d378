package inline

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/analysis/special"
	"github.com/hoistcc/hoist/middle/ir"
)

// A summary is what one function costs.
type summary struct {
	size    int
	time    float64 // cycles for each call
	frame   int64   // bytes of slots
	freq    *frequency.Frequencies
	inlined int // how often it has gone into the caller that is being worked on
}

func (in *inliner) summarize(f *ir.Func) *summary {
	if in.summaries[f] != nil {
		return in.summaries[f]
	}
	model := in.CostOf(f)
	p := &summary{size: size.OfBlocks(model, f.Blocks...), frame: SlotBytes(f), freq: frequency.Estimate(f)}
	for v := range f.Values() {
		p.time += float64(model.Of(v)) * p.freq.Of(v.Block)
	}
	in.summaries[f] = p
	return p
}

// SlotBytes returns the size of the slots that f uses.
func SlotBytes(f *ir.Func) (bytes int64) {
	for _, leaf := range f.Leaves() {
		if leaf.Op == ir.SlotAddr && leaf.NumUses() > 0 {
			bytes += leaf.Slot.Size
		}
	}
	return bytes
}

// A site is a call, with what inlining it would bring.
type site struct {
	call       *ir.Value
	callee     *ir.Func
	body, into *summary

	heat   callgraph.Heat
	rare   bool
	growth int     // in instructions
	saving float64 // in cycles, each time

	losesRestrict bool
}

func (in *inliner) newSite(call *ir.Value) *site {
	const fewRegisters = 8
	caller, callee := call.Block.Func, call.Callee().Func
	model := in.CostOf(caller)
	s := &site{call: call, callee: callee, body: in.summarize(callee), into: in.summarize(caller)}
	s.heat = in.heat[caller].At(call.Block, s.into.freq)
	s.rare = callee.Sym.Has(ir.Cold) || callgraph.IsRare(call.Block, s.into.freq)

	gain := special.Estimate(model, callee, s.body.freq, call.Args[1:])
	s.growth = s.body.size - gain.Size - size.Of(model, call) - 1 // the last return goes too
	s.saving = gain.Time + float64(model.Call+len(call.Args)+len(call.Sig.Results))
	// With few registers, a loop would spill about as many as the callee saves.
	if model.Registers > fewRegisters || s.into.freq.LoopOf(call.Block) == nil {
		s.saving += float64(2 * SavedRegisters(model, s.body.size))
	}
	s.losesRestrict = LosesRestrict(call)
	return s
}

// SavedRegisters estimates how many registers a function of so many instructions saves and restores.
func SavedRegisters(model *cost.Model, instructions int) int {
	const instructionsForEach = 6
	return min(instructions/instructionsForEach, model.SavedRegisters)
}

// LosesRestrict reports whether the callee's loops depend on restrict, and the
// arguments of a direct call do not tell as much.
func LosesRestrict(call *ir.Value) bool {
	callee := call.Callee().Func
	return slices.ContainsFunc(callee.Params, func(p *ir.Value) bool {
		return callee.Sig.Params[p.Int].Restrict && !isOwnObject(call.Args[p.Int+1])
	}) && len(callee.Loops().All) > 0
}

// isOwnObject reports whether it is plain which object p points into.
func isOwnObject(p *ir.Value) bool {
	for p.Op == ir.PtrAdd {
		p = p.Args[0]
	}
	return p.Op == ir.Global || p.Op == ir.SlotAddr || p.Op == ir.Arg && p.Block.Func.Sig.Params[p.Int].Restrict
}
