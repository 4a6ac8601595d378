// Package callcache gives an indirect call with a likely target a direct way
// there, which can then be inlined:
//
//	p(x)   =>   p == f ? f(x) : p(x)
//
// Legality: both ways call the same function with the same arguments.
//
// Profitability: the test pays only if the direct call is inlined, so the target
// must be small. A profile must show that it takes most of the calls. Without
// one, the call must run often, and its target be what the pointer is
// initialized to, or the only function of its type whose address the program takes.
package callcache

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const name = "call-cache"

// Pass guesses the targets, in the functions that have no profile.
var Pass = pass.Def{Name: name, RunModule: run}

const (
	minChance     = 0.6
	guessedChance = 0.8
	minRuns       = 6 // in a run of the program
	// The instructions that a target may have. A profile's is measured before any pass has shrunk it.
	maxGuessedSize, maxCountedSize = 40, 300
)

// A Guess says where an indirect call goes, and how often that is right.
type Guess struct {
	Call   *ir.Value
	Target *ir.Symbol
	Chance float64
}

// Counted returns the pass that acts on what a profile shows.
func Counted(guesses []Guess) pass.Def {
	return pass.Def{Name: name, RunModule: func(c *pass.Context, _ *ir.Module) {
		for _, g := range guesses {
			if g.Target.Runs >= minRuns {
				consider(c, g, maxCountedSize)
			}
		}
	}}
}

func run(c *pass.Context, m *ir.Module) {
	targets := FindTargets(m)
	var guesses []Guess
	for _, f := range m.Funcs() {
		for v := range f.Values() {
			if target := likelyTarget(v, targets); target != nil && f.Sym.Runs == 0 {
				guesses = append(guesses, Guess{v, target, guessedChance})
			}
		}
	}
	if len(guesses) == 0 {
		return
	}
	heats, freqs := callgraph.New(m).Heats(), map[*ir.Func]*frequency.Frequencies{}
	var hot []Guess
	for _, g := range guesses {
		f := g.Call.Block.Func
		if freqs[f] == nil {
			freqs[f] = frequency.Estimate(f)
		}
		if heats[f].At(g.Call.Block, freqs[f]).Runs() >= minRuns {
			hot = append(hot, g)
		}
	}
	for _, g := range hot {
		consider(c, g, maxGuessedSize)
	}
}

func likelyTarget(call *ir.Value, targets Targets) *ir.Symbol {
	possible := targets.Of(call)
	if len(possible) == 0 {
		return nil
	}
	if pointer := call.Args[0]; pointer.Op == ir.Load {
		if base, offset := pointer.Args[0].SplitOffset(); base.Op == ir.Global && base.Sym.Data != nil {
			for _, r := range base.Sym.Data.Relocs {
				if r.Offset == offset && r.Sym.RunsOwnBody() && r.Sym.Func.Sig.Matches(call.Sig) {
					return r.Sym
				}
			}
		}
	}
	// A library's callbacks come from elsewhere.
	if main := call.Block.Func.Module.Lookup("main"); len(possible) == 1 && main != nil && main.Func != nil {
		return possible[0]
	}
	return nil
}

func consider(c *pass.Context, g Guess, maxSize int) {
	c.Func = g.Call.Block.Func
	switch body := g.Target.Func; {
	case g.Chance < minChance:
		c.Missed(g.Call.Pos, "indirect call left as it is: no one function takes most of its calls")
	case g.Target.Has(ir.NoInline) || body == c.Func || size.OfBlocks(c.CostOf(body), body.Blocks...) > maxSize:
		c.Advise(g.Call.Pos, "make the target smaller, or call it directly",
			"indirect call left as it is: its likely target, '%s', would not be inlined", g.Target.Name)
	case c.Step():
		c.Applied(g.Call.Pos, "indirect call goes straight to '%s' if that is its target", g.Target.Name)
		guard(g)
	}
}

func guard(g Guess) {
	call, head := g.Call, g.Call.Block
	f := head.Func
	indirect := head.SplitBefore(call)
	join, direct := indirect.SplitBefore(call.Next()), f.NewBlock()

	at := ir.AtEnd(head)
	at.Pos = call.Pos
	at.Branch(at.Compare(ir.Eq, call.Args[0], f.Global(g.Target)), direct, indirect)
	head.Succs[0].Weight, head.Succs[1].Weight = g.Chance, 1-g.Chance
	at.Enter(direct)
	twin := at.Call(call.Sig, f.Global(g.Target), call.Args[1:]...)
	at.Jump(join)
	at.Enter(indirect)
	at.Jump(join)
	if call.NumUses() > 0 {
		result := join.NewPhi(call.Type)
		call.ReplaceUses(result)
		result.SetArgs(twin, call)
	}
}
