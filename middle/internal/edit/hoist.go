package edit

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/termination"
	"github.com/hoistcc/hoist/middle/ir"
)

// CanHoist reports whether v is defined outside l, or could be computed before
// it by operations that cannot trap, at most depth of them in a chain.
func CanHoist(l *ir.Loop, v *ir.Value, depth int) bool {
	return l.Invariant(v) || depth > 0 && v.CanSpeculate() &&
		!slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !CanHoist(l, arg, depth-1) })
}

// Hoist moves v, and its operands that are in l, to the preheader.
func Hoist(l *ir.Loop, v *ir.Value) {
	if l.Invariant(v) {
		return
	}
	for _, arg := range v.Args {
		Hoist(l, arg)
	}
	v.MoveToEnd(l.Preheader())
}

// SureToRun returns the values of a canonical loop that run whenever it is
// entered, before anything that the world could see and any cycle that may never
// end. One of them that traps may as well do so in the preheader.
func SureToRun(l *ir.Loop) map[*ir.Value]bool {
	dom := l.Header.Func.Dominators()
	last := l.Latch()
	for _, e := range l.Exits() {
		last = dom.Common(last, e.From)
	}
	isBarrier := func(v *ir.Value) bool { return v.MayNotReturn() || v.Mem.Volatile }
	for _, b := range l.Blocks {
		if termination.MayCircle(l, b) {
			last = dom.Common(last, b)
		}
		for v := range b.Values() {
			if isBarrier(v) {
				last = dom.Common(last, b)
			}
		}
	}
	sure := map[*ir.Value]bool{}
	for b := last; l.Contains(b); b = dom.Parent(b) {
		for v := b.First(); v != nil && !isBarrier(v); v = v.Next() {
			if v.MayTrap() || v.Op == ir.Load {
				sure[v] = true
			}
		}
	}
	return sure
}
