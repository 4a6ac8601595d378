// Package modref finds out what each function can do, so that its calls need not
// be feared: which memory it reads and writes, and whether it returns.
//
// It goes from callees to callers. Functions that call each other are solved
// together, and none of them is taken to return. One that another definition can
// replace may do anything.
package modref

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/analysis/termination"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass sets the traits and footprints of functions.
var Pass = pass.Def{Name: "modref", RunModule: run}

// Forget withdraws what would mislead once the back end has rewritten calls:
// their arguments move, and the passing of structs becomes plain memory traffic.
var Forget = pass.Def{Name: "modref", RunModule: forget, Required: true}

func run(c *pass.Context, m *ir.Module) {
	m.ForgetFootprints()
	alias.MarkUnexposed(m)
	graph := callgraph.New(m)
	for _, component := range graph.Components {
		for _, f := range component {
			c.Func = f
			cutAfterNoReturn(c, f)
		}
		if slices.ContainsFunc(component, isReplaceable) || !c.Step() {
			continue
		}
		solve(component, graph.IsRecursive(component[0]))
		for _, f := range component {
			c.Func = f
			inferTraits(c, f)
		}
	}
}

func isReplaceable(f *ir.Func) bool { return !f.Sym.RunsOwnBody() }

// solve grows the footprints of functions that call each other, from nothing
// until they hold still.
func solve(component []*ir.Func, recursive bool) {
	const maxRounds = 6
	for _, f := range component {
		f.Sym.Footprint = &ir.Footprint{}
	}
	for range maxRounds {
		grew := false
		for _, f := range component {
			old, now := f.Sym.Footprint, alias.New(f).Footprint()
			grew = grew || !sameExtent(old.Reads, now.Reads) || !sameExtent(old.Writes, now.Writes)
			f.Sym.Footprint = now
		}
		if !grew || !recursive {
			return
		}
	}
	for _, f := range component {
		f.Sym.Footprint = &ir.Footprint{Reads: ir.Reach{All: true}, Writes: ir.Reach{All: true}}
	}
}

// sameExtent compares a set with one that holds it.
func sameExtent(a, b ir.Reach) bool {
	return a.All && b.All || a.All == b.All && a.Exposed == b.Exposed && a.Params == b.Params && len(a.Objects) == len(b.Objects)
}

func inferTraits(c *pass.Context, f *ir.Func) {
	found := ir.NoReturn | ir.AlwaysReturns | ir.NeverTraps
	for v := range f.Values() {
		switch {
		case v.Op == ir.Return:
			found &^= ir.NoReturn
		case v.MayNotReturn():
			found &^= ir.AlwaysReturns | ir.NeverTraps
		// A switch may lose its default, if only an overflow can lead there.
		case v.Op == ir.Unreachable, v.Op == ir.Switch, v.Op == ir.JumpTable, !v.Op.IsTerminator() && v.MayTrap():
			found &^= ir.NeverTraps
		}
	}
	if loops := f.Loops(); loops.Irreducible || len(loops.All) > 0 {
		found &^= ir.NeverTraps // the proof that a loop ends may rest on the arguments being sane
		if loops.Irreducible || slices.ContainsFunc(loops.All, func(l *ir.Loop) bool { return l.Parent == nil && !termination.Ends(l) }) {
			found &^= ir.AlwaysReturns
		}
	}
	if found&ir.NoReturn != 0 {
		found = ir.NoReturn
	}
	if f.Sym.Footprint.Reads.IsEmpty() {
		found |= ir.NoReads
	}
	if f.Sym.Footprint.Writes.IsEmpty() && !onlyPrefetches(f) {
		found |= ir.NoWrites
	}
	f.Sym.Traits |= found
	switch {
	case f.Sym.Has(ir.NoReturn):
		c.Applied(f.Sym.Pos, "'%s' never returns", f.Sym.Name)
	case f.Sym.Has(ir.ConstFunc):
		c.Applied(f.Sym.Pos, "'%s' is const: its result depends on its arguments alone", f.Sym.Name)
	case f.Sym.Has(ir.PureFunc):
		c.Applied(f.Sym.Pos, "'%s' is pure: it has no effect", f.Sym.Name)
	}
}

func cutAfterNoReturn(c *pass.Context, f *ir.Func) {
	for _, b := range f.Blocks {
		for v := range b.Values() {
			if v.Calls(ir.NoReturn) && v.Next().Op != ir.Unreachable && c.Step() {
				b.SplitBefore(v.Next())
				edit.Terminate(b, ir.Unreachable, ir.Attrs{}, nil)
				break
			}
		}
	}
	f.RemoveUnreachable()
}

func forget(_ *pass.Context, m *ir.Module) {
	m.ForgetFootprints()
	// A call through a pointer may yet become a direct call of any function.
	indirect, callees := false, map[*ir.Symbol]bool{}
	for _, f := range m.Funcs() {
		for v := range f.Values() {
			if v.Op == ir.Call && (v.Sig.Returned != nil || v.Sig.PassesStructs()) {
				indirect, callees[v.Callee()] = indirect || v.Callee() == nil, true
			}
		}
	}
	for _, s := range m.Symbols {
		if indirect || callees[s] {
			s.Traits &^= ir.NoReads | ir.NoWrites
		}
	}
}

// onlyPrefetches reports whether f, which writes nothing, is called for its
// prefetches. If it counted as pure, its calls would go before they could be inlined.
func onlyPrefetches(f *ir.Func) bool {
	for v := range f.Values() {
		s := v.Callee()
		if v.Op == ir.Prefetch || s != nil && s != f.Sym && s.Footprint != nil && s.Footprint.Writes.IsEmpty() && !s.Has(ir.NoWrites) {
			return len(f.Sig.Results) == 0
		}
	}
	return false
}
