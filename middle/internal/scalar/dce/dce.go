// Package dce removes computations that nothing needs.
//
// It marks the values that have an effect, then their arguments, and sweeps the
// rest away, cycles of phis and calls of pure functions included. A loop goes too
// if it has no effect, no result and one place to leave for, and is sure to end.
package dce

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/termination"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass removes useless code.
var Pass = pass.Def{Name: "dce", Run: run}

func run(c *pass.Context, f *ir.Func) {
	sweep(c, f)
	if removeLoops(c, f) {
		f.RemoveUnreachable()
		sweep(c, f)
	}
}

func sweep(c *pass.Context, f *ir.Func) {
	needed := make([]bool, f.NumValues())
	var work []*ir.Value
	mark := func(v *ir.Value) {
		if !needed[v.ID] {
			needed[v.ID] = true
			work = append(work, v)
		}
	}
	for v := range f.Values() {
		if v.HasEffect() && !isIdleHint(c, v) {
			mark(v)
		}
		for len(work) > 0 {
			user := work[len(work)-1]
			work = work[:len(work)-1]
			for _, a := range user.Args {
				mark(a)
			}
		}
	}
	var dead []*ir.Value
	for v := range f.Values() {
		if !needed[v.ID] {
			dead = append(dead, v)
		}
	}
	if len(dead) == 0 || !c.Step() {
		return
	}
	for _, v := range dead {
		if callee := v.Callee(); callee != nil {
			c.Applied(v.Pos, "call of '%s' removed: it has no effect, and its result is unused", callee.Name)
		}
		v.Remove()
	}
}

// isIdleHint reports whether v is a prefetch that the machine would ignore, or
// that would only keep a local variable out of its register.
func isIdleHint(c *pass.Context, v *ir.Value) bool {
	if v.Op != ir.Prefetch {
		return false
	}
	base, _ := v.Args[0].SplitOffset()
	return c.Cost.PrefetchLead == 0 || base.Op == ir.SlotAddr
}

// removeLoops decides on all loops before it changes the flow graph.
func removeLoops(c *pass.Context, f *ir.Func) bool {
	var idle []*ir.Loop
	gone := map[*ir.Loop]bool{}
	for _, l := range slices.Backward(f.Loops().All) {
		switch {
		case gone[l.Parent]:
			gone[l] = true
		case !isIdle(l) || !hasOneOutcome(l):
		case !termination.Ends(l):
			c.Advise(l.Header.Terminator().Pos, "end the loop with < on a counter that cannot wrap",
				"loop without effect kept: it may never end")
		case c.Step():
			c.Applied(l.Header.Terminator().Pos, "loop removed: it has no effect")
			gone[l], idle = true, append(idle, l)
		}
	}
	for _, l := range idle {
		exit := l.Exits()[0]
		edit.Terminate(l.Header, ir.Jump, ir.Attrs{}, nil, edit.ArmOf(exit.From, exit.Succ))
	}
	return len(idle) > 0
}

func isIdle(l *ir.Loop) bool {
	outside := func(u ir.Use) bool { return !l.Contains(u.User.Block) }
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if !v.Op.IsTerminator() && v.HasEffect() || slices.ContainsFunc(v.Uses(), outside) {
				return false
			}
		}
	}
	return true
}

func hasOneOutcome(l *ir.Loop) bool {
	exits := l.Exits()
	for _, e := range exits {
		if !edit.ArmOf(e.From, e.Succ).SameOutcome(edit.ArmOf(exits[0].From, exits[0].Succ)) {
			return false
		}
	}
	return len(exits) > 0
}
