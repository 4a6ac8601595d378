// Package ipcp carries constants across calls, and trims what calls pass.
//
// A parameter that every call sets to one constant becomes that constant, and a
// result that is always the same is known to the callers. Parameters and results
// that nothing uses go, and a struct that is only read is passed as its members.
//
// Legality: apart from using a constant result, all this needs every call of the
// function to be in view and to agree with its signature.
package ipcp

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass propagates constants between functions.
var Pass = pass.Def{Name: "ipcp", RunModule: run}

func run(c *pass.Context, m *ir.Module) {
	m.ForgetFootprints()
	graph := callgraph.New(m)
	for _, f := range slices.Backward(graph.BottomUp()) {
		c.Func = f
		if calls := editableCalls(graph, f); calls != nil && bindArguments(c, f, calls) {
			c.Tidy(f)
		}
	}
	// Tidying may have made and removed calls.
	graph = callgraph.New(m)
	for _, f := range graph.BottomUp() {
		c.Func = f
		if f.Sym.RunsOwnBody() {
			bindResult(c, f, graph.Callers(f))
		}
		if calls := editableCalls(graph, f); calls != nil {
			trim(c, f, calls)
		}
	}
}

// editableCalls returns all calls of f, or nil if its signature must stay.
func editableCalls(graph *callgraph.Graph, f *ir.Func) []*ir.Value {
	calls := slices.DeleteFunc(slices.Clone(graph.Callers(f)), func(call *ir.Value) bool { return call.Block == nil })
	mismatched := func(call *ir.Value) bool { return call.Callee() != f.Sym || !call.Sig.Matches(f.Sig) }
	if len(calls) == 0 || !graph.KnowsAllCallers(f) || f.Sig.Variadic || f.CallsReturnsTwice() || slices.ContainsFunc(calls, mismatched) {
		return nil
	}
	return calls
}

// agreed returns the constant that all the values are, if any. It ignores
// undefined values, and one that merely hands the same thing on.
func agreed(values []*ir.Value, handedOn *ir.Value) (k edit.Constant) {
	for _, v := range values {
		if v == handedOn || v.Op == ir.Undef {
			continue
		}
		next := edit.ConstantOf(v)
		if !next.Exists() || k.Exists() && next != k {
			return edit.Constant{}
		}
		k = next
	}
	return k
}

func bindArguments(c *pass.Context, f *ir.Func, calls []*ir.Value) (changed bool) {
	for i, p := range f.Params {
		if p.NumUses() == 0 || f.Sig.Params[i].Shape != nil || i == 0 && f.Sig.Returned != nil {
			continue
		}
		var args []*ir.Value
		for _, call := range calls {
			args = append(args, call.Args[i+1])
		}
		if k := agreed(args, p); k.Exists() && c.Step() {
			c.Applied(f.Sym.Pos, "argument %d of '%s' is the same constant in every call", argumentNumber(f, i), f.Sym.Name)
			p.ReplaceUses(k.Build(ir.After(p)))
			changed = true
		}
	}
	return changed
}

// argumentNumber counts as the C source does.
func argumentNumber(f *ir.Func, param int) int {
	if f.Sig.Returned != nil {
		return param
	}
	return param + 1
}

func returns(f *ir.Func) (all []*ir.Value) {
	for _, b := range f.Blocks {
		if t := b.Terminator(); t.Op == ir.Return {
			all = append(all, t)
		}
	}
	return all
}

func bindResult(c *pass.Context, f *ir.Func, calls []*ir.Value) {
	var results []*ir.Value
	for _, t := range returns(f) {
		results = append(results, t.Args...)
	}
	k := agreed(results, nil)
	if !k.Exists() {
		return
	}
	for _, call := range calls {
		if call.NumUses() > 0 && call.Sig.Matches(f.Sig) && c.Step() {
			c.Applied(call.Pos, "'%s' always returns the same constant", f.Sym.Name)
			call.ReplaceUses(k.Build(ir.Before(call)))
		}
	}
}
