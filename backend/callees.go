package backend

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A unit is one function on its way to assembly. Callees start before their
// callers, so that a caller can keep values in the registers that they leave alone.
type unit struct {
	source *ir.Func
	rank   int // in the order of starting

	done      chan struct{} // closed once the rest is set
	changes   mir.RegSet    // what a call of it may change
	described *dwarf.Function
	text      []byte
	frame     int64
	err       error
}

type units map[*ir.Symbol]*unit

// calleesFirst returns the functions to compile. Only recursion puts a caller before its callee.
func calleesFirst(m *ir.Module) (order []*unit, bySymbol units) {
	bySymbol = units{}
	var visit func(s *ir.Symbol)
	visit = func(s *ir.Symbol) {
		if s == nil || s.Func == nil || s.Linkage == ir.InlineOnly || bySymbol[s] != nil {
			return
		}
		u := &unit{source: s.Func, done: make(chan struct{}), changes: ^mir.RegSet(0)}
		bySymbol[s] = u
		for _, leaf := range s.Func.Leaves() {
			visit(leaf.Sym)
		}
		u.rank, order = len(order), append(order, u)
	}
	for _, s := range m.Symbols {
		visit(s)
	}
	return order, bySymbol
}

// narrowCalls has each call in f clobber only what its callee changes. It waits
// for the callees that have started, so the result does not depend on timing.
func (all units) narrowCalls(f *mir.Func) {
	for in := range f.Instrs() {
		if callee := all[in.Sym]; callee != nil && in.Op.Is(mir.Calls) && in.Sym.IsFinal() && f.Source.Module.BindsLocally(in.Sym) &&
			callee.rank < all[f.Source.Sym].rank {
			<-callee.done
			in.Clobbers &= callee.changes | f.Machine.Linkage
		}
	}
}

// changedBy returns the registers that the finished function f may change.
func changedBy(f *mir.Func) mir.RegSet {
	const all = ^mir.RegSet(0)
	for v := range f.Source.Values() {
		if v.Tail || v.Op == ir.Asm && isUndescribed(v.Asm) {
			return all
		}
	}
	var changed mir.RegSet
	for in := range f.Instrs() {
		changed |= in.Writes()
	}
	return changed
}

// isUndescribed reports whether a statement has instructions but says nothing of them.
// Wrappers such as void wait(void) { asm("swi 5"); } count on the calling convention instead.
func isUndescribed(a *ir.Assembly) bool {
	return a.Statements() > 0 && len(a.Operands) == 0 && !slices.ContainsFunc(a.Clobbers, func(name string) bool { return name != "memory" })
}
