// Package clone gives calls that pass the same constants a copy of the function
// in which those are built in. It serves functions that are too large to inline.
//
// A copy is made if the calls are hot and the constants remove a good share of
// the function's time, the best first, until a budget of growth is spent.
package clone

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/analysis/special"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass specializes functions for constant arguments.
var Pass = pass.Def{Name: "clone", RunModule: func(c *pass.Context, m *ir.Module) { run(c, m, 0) }}

// Large does so before inlining makes large functions too large, and leaves the small ones to it.
var Large = pass.Def{Name: "clone", RunModule: func(c *pass.Context, m *ir.Module) { run(c, m, largeSize) }}

// A limit is the least share of its time that a copy must save, and the growth
// of the module: a percentage and a fixed allowance, in instructions.
type limit struct {
	share              float64
	percent, allowance int
}

const (
	minCycles   = 100 // saved in a run of the program
	largeSize   = 200 // instructions
	maxVersions = 8   // looked at for one function
)

// A version is a function with some of its arguments fixed.
type version struct {
	f         *ir.Func
	constants []edit.Constant // by parameter
	calls     []*ir.Value
	runs      float64 // of all those calls

	size          int
	saving, share float64
}

func run(c *pass.Context, m *ir.Module, minSize int) {
	limit := limit{0.2, 10, 100}
	if c.Goal == pass.MaxSpeed {
		limit.share, limit.percent, limit.allowance = 0.08, 60, 600
	}
	graph := callgraph.New(m)
	heat, freqs, total := graph.Heats(), map[*ir.Func]*frequency.Frequencies{}, 0
	for _, f := range m.Funcs() {
		freqs[f] = frequency.Estimate(f)
		total += size.OfBlocks(c.CostOf(f), f.Blocks...)
	}
	runs := func(call *ir.Value) float64 {
		return heat[call.Block.Func].At(call.Block, freqs[call.Block.Func]).Runs()
	}
	var worthy []*version
	for _, f := range m.Funcs() {
		for _, v := range versionsOf(f, graph.Callers(f), runs) {
			if v.assess(c, freqs[f]); v.share >= limit.share && v.saving >= minCycles && v.size >= minSize && v.size < size.BeyondBudgets {
				worthy = append(worthy, v)
			}
		}
	}
	slices.SortStableFunc(worthy, func(a, b *version) int { return cmp.Compare(b.saving/float64(b.size), a.saving/float64(a.size)) })
	budget := total*limit.percent/100 + limit.allowance
	for _, v := range worthy {
		call := v.calls[0]
		switch c.Func = call.Block.Func; {
		case v.size > budget:
			c.TooLarge(call.Pos, "'%s' not copied for its constant arguments: the budget for growth is spent", v.f.Sym.Name)
		case c.Step():
			c.Applied(call.Pos, "'%s' copied for its constant arguments, which saves about %.0f%% of its time", v.f.Sym.Name, 100*v.share)
			budget -= v.size
			c.Tidy(v.build())
		}
	}
}

// constantsOf returns the constants that a call passes to parameters that f uses.
func constantsOf(f *ir.Func, call *ir.Value) []edit.Constant {
	constants := make([]edit.Constant, len(f.Params))
	for i, p := range f.Params {
		if p.NumUses() > 0 && f.Sig.Params[i].Shape == nil && (i > 0 || f.Sig.Returned == nil) {
			constants[i] = edit.ConstantOf(call.Args[i+1])
		}
	}
	return constants
}

func versionsOf(f *ir.Func, calls []*ir.Value, runs func(*ir.Value) float64) (versions []*version) {
	if isFixed := f.Sym.Traits&(ir.NoInline|ir.Cold) != 0; isFixed || !f.Sym.RunsOwnBody() || f.Sig.Variadic || f.CallsReturnsTwice() {
		return nil
	}
	for _, call := range calls {
		if call.Block.Func == f || !call.Sig.Matches(f.Sig) {
			continue
		}
		constants := constantsOf(f, call)
		i := slices.IndexFunc(versions, func(v *version) bool { return slices.Equal(v.constants, constants) })
		if i < 0 && len(versions) < maxVersions && slices.ContainsFunc(constants, edit.Constant.Exists) {
			i, versions = len(versions), append(versions, &version{f: f, constants: constants})
		}
		if i >= 0 {
			versions[i].calls = append(versions[i].calls, call)
			versions[i].runs += runs(call)
		}
	}
	return versions
}

func (v *version) assess(c *pass.Context, freq *frequency.Frequencies) {
	model, args := c.CostOf(v.f), make([]*ir.Value, len(v.constants))
	for i, k := range v.constants {
		if k.Exists() {
			args[i] = v.calls[0].Args[i+1]
		}
	}
	gain, time := special.Estimate(model, v.f, freq, args), 1.0
	for value := range v.f.Values() {
		time += float64(model.Of(value)) * freq.Of(value.Block)
	}
	v.size = max(size.OfBlocks(model, v.f.Blocks...)-gain.Size, 1)
	v.saving, v.share = gain.Time*v.runs, gain.Time/time
}

// build makes the copy and sends the calls there. The fixed parameters stay, unused.
func (v *version) build() *ir.Func {
	old := v.f.Sym
	sym := v.f.Module.AddUnique(&ir.Symbol{
		Name: old.Name + ".clone", Pos: old.Pos, Linkage: ir.Internal,
		Traits: old.Traits, Section: old.Section, Distance: old.Distance, Mode: old.Mode, Align: old.Align,
	})
	twin := edit.CopyFunc(v.f, sym)
	for i, k := range v.constants {
		if p := twin.Params[i]; k.Exists() {
			p.ReplaceUses(k.Build(ir.After(p)))
		}
	}
	for _, call := range slices.Concat(v.calls, callgraph.DirectCalls(twin)) {
		if call.Callee() == old && call.Sig.Matches(twin.Sig) && v.serves(call) {
			call.SetArg(0, call.Block.Func.Global(sym))
		}
	}
	return twin
}

func (v *version) serves(call *ir.Value) bool {
	for i, k := range v.constants {
		if k.Exists() && k != edit.ConstantOf(call.Args[i+1]) {
			return false
		}
	}
	return true
}
