package isel

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// An update is a step of a variable, such as i+1, that a phi takes. If the old
// value is dead after it, the two share a register and the phi needs no copy.

// shortenLives ends the life of each variable's old value at its update.
// Backward says that an access can have a negative offset.
func shortenLives(f *ir.Func, backward bool) {
	for _, b := range f.Blocks {
		for phi := range b.Phis() {
			if len(b.Preds) == 1 {
				phi.Replace(phi.Args[0])
			}
		}
	}
	var updates []*ir.Value
	for v := range f.Values() {
		if (v.Op == ir.Add || v.Op == ir.PtrAdd) && v.Args[0].Op == ir.Phi &&
			slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return u.User.Op == ir.Phi }) {
			updates = append(updates, v)
		}
	}
	for _, next := range updates {
		if next.Args[0].Op == ir.Phi {
			rebaseLaterSteps(next, backward)
			sinkBelowReaders(next, backward)
		}
	}
}

func isStep(v, from *ir.Value) bool {
	return (v.Op == ir.Add || v.Op == ir.PtrAdd) && v.Args[0] == from && v.Args[1].Op == ir.Const
}

// rebaseLaterSteps counts from next, if the blocks that follow it use the old
// value only to add constants to it.
func rebaseLaterSteps(next *ir.Value, backward bool) {
	const mostUses = 200
	old, f := next.Args[0], next.Block.Func
	if !isStep(next, old) || old.Block != next.Block || old.NumUses() > mostUses {
		return
	}
	var later []*ir.Value
	for _, u := range old.Uses() {
		switch {
		case u.Block() == next.Block:
		case isStep(u.User, old) && (backward || u.User.Args[1].Int >= next.Args[1].Int):
			later = append(later, u.User)
		default:
			return
		}
	}
	for _, v := range later {
		step := v.Args[1]
		v.Reset(v.Op, ir.Attrs{}, next, f.Const(step.Type, step.Int-next.Args[1].Int))
	}
}

// sinkBelowReaders moves next below the other uses of the old value in its
// block. Accesses at next that it passes add the step themselves.
func sinkBelowReaders(next *ir.Value, backward bool) {
	const farthest, shortStep = 200, 16
	old, step := next.Args[0], next.Args[1].Int
	movable := isStep(next, old) && step <= shortStep && (step > 0 || backward && step >= -shortStep)
	var passed []*ir.Value
	for v, n := next.Next(), 0; n < farthest && !v.Op.IsTerminator(); n++ {
		following := v.Next()
		switch {
		case movable && (v.Op == ir.Load || v.Op == ir.Store && v.Args[1] != next) && v.Args[0] == next:
			passed = append(passed, v)
		case slices.Contains(v.Args, next):
			return
		}
		if mayRead(v, old, next, 3) {
			next.MoveBefore(following)
			for _, access := range passed {
				access.SetArg(0, ir.Before(access).Imm(ir.PtrAdd, old, step))
			}
			passed = nil
		}
		v = following
	}
}

// mayRead reports whether v reads old other than through next: itself, or
// through an address, a comparison or a shift that it may cover.
func mayRead(v, old, next *ir.Value, depth int) bool {
	return depth > 0 && slices.ContainsFunc(v.Args, func(a *ir.Value) bool {
		return a == old || a != next && (a.Op == ir.PtrAdd || a.Op == ir.Cmp || a.Op.IsShift()) && mayRead(a, old, next, depth-1)
	})
}
