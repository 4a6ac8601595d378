package arm7

import "github.com/hoistcc/hoist/middle/ir"

// findOwnModeCallers marks the functions that may return by popping pc, which
// on ARMv4T does not change state. Only direct calls from their own mode reach
// them, and no tail call from a function that others reach.
func findOwnModeCallers(m *ir.Module, modeOf func(ir.Mode) ir.Mode) {
	tailCallees := map[*ir.Symbol][]*ir.Symbol{}
	var open []*ir.Symbol
	for _, s := range m.Symbols {
		if s.Func != nil {
			s.Traits |= ir.OwnModeCallers
			open = append(open, exposedBy(s.Func, modeOf, tailCallees)...)
		}
		if s.Data != nil {
			for _, r := range s.Data.Relocs {
				open = append(open, r.Sym)
			}
		}
		if s.AliasOf != nil || !s.IsPrivate() {
			open = append(open, s.Object())
		}
	}
	for len(open) > 0 {
		s := open[len(open)-1]
		open = open[:len(open)-1]
		if s.Has(ir.OwnModeCallers) {
			s.Traits &^= ir.OwnModeCallers
			open = append(open, tailCallees[s]...)
		}
	}
}

// exposedBy returns the symbols that f uses other than for a call within its
// mode, and notes its tail calls.
func exposedBy(f *ir.Func, modeOf func(ir.Mode) ir.Mode, tailCallees map[*ir.Symbol][]*ir.Symbol) []*ir.Symbol {
	var exposed []*ir.Symbol
	for _, leaf := range f.Leaves() {
		if leaf.Op != ir.Global || leaf.Sym.Func == nil {
			continue
		}
		for _, u := range leaf.Uses() {
			if u.User.Op != ir.Call || u.Index != 0 || modeOf(leaf.Sym.Mode) != modeOf(f.Sym.Mode) {
				exposed = append(exposed, leaf.Sym)
			} else if u.User.Tail {
				tailCallees[f.Sym] = append(tailCallees[f.Sym], leaf.Sym)
			}
		}
	}
	return exposed
}
