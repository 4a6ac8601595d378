// Package callgraph says which functions of a module call which.
package callgraph

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Graph describes the direct calls of a module as they were when it was made.
type Graph struct {
	// Components holds the functions, grouped by mutual recursion, callees first.
	Components [][]*ir.Func

	calls     map[*ir.Func][]*ir.Value
	callers   map[*ir.Symbol][]*ir.Value
	taken     map[*ir.Symbol]bool
	recursive map[*ir.Func]bool
}

// New returns the call graph of m.
func New(m *ir.Module) *Graph {
	g := &Graph{
		calls: map[*ir.Func][]*ir.Value{}, callers: map[*ir.Symbol][]*ir.Value{},
		taken: map[*ir.Symbol]bool{}, recursive: map[*ir.Func]bool{},
	}
	for _, s := range m.Symbols {
		if s.Func == nil {
			for _, target := range References(s) {
				g.taken[target] = true
			}
			continue
		}
		g.scan(s.Func)
	}
	search := tarjan{Graph: g, number: map[*ir.Func]int{}}
	for _, f := range m.Funcs() {
		search.visit(f)
	}
	return g
}

func (g *Graph) scan(f *ir.Func) {
	g.calls[f] = DirectCalls(f)
	for _, call := range g.calls[f] {
		callee := call.Callee()
		g.callers[callee] = append(g.callers[callee], call)
		g.recursive[f] = g.recursive[f] || callee.Func == f
	}
	for _, leaf := range f.Leaves() {
		if TakesAddress(leaf) {
			g.taken[leaf.Sym] = true
		}
	}
}

// TakesAddress reports whether a leaf is the address of a symbol, and is used other than to call it.
func TakesAddress(leaf *ir.Value) bool {
	return leaf.Op == ir.Global && slices.ContainsFunc(leaf.Uses(), func(u ir.Use) bool { return u.User.Op != ir.Call || u.Index != 0 })
}

// DirectCalls returns, in order, the calls in f that name a function with a body.
func DirectCalls(f *ir.Func) (calls []*ir.Value) {
	for v := range f.Values() {
		if callee := v.Callee(); callee != nil && callee.Func != nil {
			calls = append(calls, v)
		}
	}
	return calls
}

// References returns the symbols that the definition of s mentions, once for each mention.
func References(s *ir.Symbol) (targets []*ir.Symbol) {
	switch {
	case s.AliasOf != nil:
		targets = append(targets, s.AliasOf)
	case s.Data != nil:
		for _, r := range s.Data.Relocs {
			targets = append(targets, r.Sym)
		}
	case s.Func != nil:
		for _, leaf := range s.Func.Leaves() {
			for i := 0; leaf.Op == ir.Global && i < leaf.NumUses(); i++ {
				targets = append(targets, leaf.Sym)
			}
		}
	}
	return targets
}

// RemoveUnreachable removes the symbols that cannot be reached from outside the module.
func RemoveUnreachable(m *ir.Module) {
	reached := map[*ir.Symbol]bool{}
	work := slices.DeleteFunc(slices.Clone(m.Symbols), func(s *ir.Symbol) bool { return s.IsPrivate() || s.Linkage == ir.InlineOnly })
	for len(work) > 0 {
		s := work[len(work)-1]
		if work = work[:len(work)-1]; !reached[s] {
			reached[s] = true
			work = append(work, References(s)...)
		}
	}
	m.RemoveSymbols(func(s *ir.Symbol) bool { return !reached[s] })
}

// BottomUp returns the functions, with callees before their callers where possible.
func (g *Graph) BottomUp() []*ir.Func { return slices.Concat(g.Components...) }

// Calls returns the direct calls in f of functions that have a body.
func (g *Graph) Calls(f *ir.Func) []*ir.Value { return g.calls[f] }

// Callers returns the direct calls of f.
func (g *Graph) Callers(f *ir.Func) []*ir.Value { return g.callers[f.Sym] }

// KnowsAllCallers reports whether f runs only by the calls that Callers lists.
func (g *Graph) KnowsAllCallers(f *ir.Func) bool { return f.Sym.IsPrivate() && !g.taken[f.Sym] }

// IsRecursive reports whether direct calls can lead from f back to f.
func (g *Graph) IsRecursive(f *ir.Func) bool { return g.recursive[f] }

// tarjan finds the strongly connected components.
type tarjan struct {
	*Graph
	number map[*ir.Func]int // the place on the stack, from 1
	stack  []*ir.Func
}

// visit returns the lowest number that f reaches.
func (t *tarjan) visit(f *ir.Func) int {
	const finished = 1 << 30
	if n := t.number[f]; n != 0 {
		return n
	}
	t.stack = append(t.stack, f)
	own := len(t.stack)
	t.number[f] = own
	lowest := own
	for _, call := range t.calls[f] {
		lowest = min(lowest, t.visit(call.Callee().Func))
	}
	if lowest < own {
		return lowest
	}
	component := slices.Clone(t.stack[own-1:])
	slices.Reverse(component)
	for _, member := range component {
		t.number[member] = finished
		t.recursive[member] = t.recursive[member] || len(component) > 1
	}
	t.Components, t.stack = append(t.Components, component), t.stack[:own-1]
	return finished
}
