package inline

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/analysis/special"
	"github.com/hoistcc/hoist/middle/ir"
)

// A profile is what one function costs.
type profile struct {
	size     int
	time     float64 // cycles for each call
	frame    int64   // bytes of slots
	hasLoops bool
	freq     *frequency.Frequencies
	inlined  int // how often it has gone into the caller that is being worked on
}

func (in *inliner) profile(f *ir.Func) *profile {
	if in.profiles[f] != nil {
		return in.profiles[f]
	}
	model := in.CostOf(f)
	p := &profile{size: size.OfBlocks(model, f.Blocks...), freq: frequency.Estimate(f), hasLoops: len(f.Loops().All) > 0}
	for v := range f.Values() {
		p.time += float64(model.Of(v)) * p.freq.Of(v.Block)
	}
	for _, leaf := range f.Leaves() {
		if leaf.Op == ir.SlotAddr && leaf.NumUses() > 0 {
			p.frame += leaf.Slot.Size
		}
	}
	in.profiles[f] = p
	return p
}

// A site is a call, with what inlining it would bring.
type site struct {
	call       *ir.Value
	callee     *ir.Func
	body, into *profile

	heat   callgraph.Heat
	rare   bool
	growth int     // in instructions
	saving float64 // in cycles, each time
	// losesRestrict says that the callee's loops depend on restrict, and that the
	// arguments do not tell as much.
	losesRestrict bool
}

func (in *inliner) newSite(call *ir.Value) *site {
	const fewRegisters, sizePerSavedRegister = 8, 6
	caller, callee := call.Block.Func, call.Callee().Func
	model := in.CostOf(caller)
	s := &site{call: call, callee: callee, body: in.profile(callee), into: in.profile(caller)}
	s.heat = in.heat[caller].At(call.Block, s.into.freq)
	s.rare = callee.Sym.Has(ir.Cold) || callgraph.IsRare(call.Block, s.into.freq)

	gain := special.Estimate(model, callee, s.body.freq, call.Args[1:])
	s.growth = s.body.size - gain.Size - size.Of(model, call) - 1 // the last return goes too
	s.saving = gain.Time + float64(model.Call+len(call.Args)+len(call.Sig.Results))
	// With few registers, a loop would spill about as many as the callee saves.
	if model.Registers > fewRegisters || s.into.freq.LoopOf(call.Block) == nil {
		s.saving += float64(2 * min(s.body.size/sizePerSavedRegister, model.SavedRegisters))
	}
	s.losesRestrict = s.body.hasLoops && slices.ContainsFunc(callee.Params, func(p *ir.Value) bool {
		return callee.Sig.Params[p.Int].Restrict && !isOwnObject(call.Args[p.Int+1])
	})
	return s
}

// isOwnObject reports whether it is plain which object p points into.
func isOwnObject(p *ir.Value) bool {
	for p.Op == ir.PtrAdd {
		p = p.Args[0]
	}
	return p.Op == ir.Global || p.Op == ir.SlotAddr || p.Op == ir.Arg && p.Block.Func.Sig.Params[p.Int].Restrict
}
