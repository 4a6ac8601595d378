// Package busyhoist computes once, before a branch, what each of its arms computes:
//
//	if (c) f(a * b); else g(a * b);   =>   t = a * b; if (c) f(t); else g(t);
//
// Legality: every arm is entered only from the branch and is sure to reach the
// value, before anything that may write the memory it reads.
//
// Profitability: no path does more work, the code shrinks, and what follows
// the arms can reuse the value. A register must be free to hold it.
package busyhoist

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves the flow graph alone.
var Pass = pass.Def{Name: "busy-hoist", Run: run}

// maxDistance bounds the values at the start of an arm that are looked at.
const maxDistance = 32

type hoister struct {
	c        *pass.Context
	alias    *alias.Analysis
	pressure *pressure.Pressure // nil until needed
}

func run(c *pass.Context, f *ir.Func) {
	h := &hoister{c: c, alias: alias.New(f)}
	for _, b := range slices.Backward(f.Blocks) { // inner branches first, so that values can rise further
		if len(b.Succs) > 1 && !slices.ContainsFunc(b.Succs, func(e ir.Edge) bool { return len(e.Block.Preds) > 1 }) {
			h.hoistInto(b)
		}
	}
}

func (h *hoister) hoistInto(b *ir.Block) {
	var room *pressure.Count
	distance := 0
	for v := range b.Succs[0].Block.Values() {
		if distance++; distance > maxDistance {
			return
		}
		twins := h.twins(b, v)
		if twins == nil {
			continue
		}
		if room == nil {
			room = new(h.roomAfter(b))
		}
		if !room.Take(pressure.Need(h.c.Cost, v.Type, 1)) {
			h.c.Missed(v.Pos, "computation not shared between the arms of a branch: no register is free")
			return
		}
		if h.c.Step() {
			h.c.Applied(v.Pos, "computed once, before the branch whose arms all need it")
			h.raise(v, b)
			for _, twin := range twins {
				v.Absorb(twin)
			}
		}
	}
}

func (h *hoister) roomAfter(b *ir.Block) pressure.Count {
	if h.pressure == nil {
		h.pressure = pressure.Measure(b.Func, h.c.Cost)
	}
	room := h.pressure.Room(b.Succs[0].Block)
	for _, e := range b.Succs[1:] {
		other := h.pressure.Room(e.Block)
		room = pressure.Count{Int: min(room.Int, other.Int), Float: min(room.Float, other.Float)}
	}
	return room
}

// twins returns the value that equals v in each other arm of b, or nil.
func (h *hoister) twins(b *ir.Block, v *ir.Value) (twins []*ir.Value) {
	if v.Op == ir.Call || !v.IsPure() && (v.Op != ir.Load || v.Mem.Volatile) || h.c.Cost.IsFree(v) || !h.operandsReady(v) {
		return nil
	}
	for _, e := range b.Succs[1:] {
		twin := e.Block.First()
		for distance := 0; twin != nil && !h.same(v, twin); distance++ {
			if twin = twin.Next(); distance == maxDistance {
				return nil
			}
		}
		if twin == nil || !h.reachedIntact(twin) {
			return nil
		}
		twins = append(twins, twin)
	}
	if !h.reachedIntact(v) {
		return nil
	}
	return twins
}

// operandsReady reports whether v needs nothing from its own block but what it does for free.
func (h *hoister) operandsReady(v *ir.Value) bool {
	return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool {
		return arg.Block == v.Block && (!h.c.Cost.IsFree(arg) || !h.operandsReady(arg))
	})
}

// same reports whether v, whose operands are ready, computes what w does.
func (h *hoister) same(v, w *ir.Value) bool {
	if v.Op != w.Op || v.Type != w.Type || v.Cond != w.Cond || v.Int != w.Int || v.Mem.Type != w.Mem.Type || w.Mem.Volatile {
		return false
	}
	return slices.EqualFunc(v.Args, w.Args, func(x, y *ir.Value) bool {
		return x == y || x.Block == v.Block && y.Block == w.Block && x.NoWrap == y.NoWrap && h.same(x, y)
	})
}

// reachedIntact reports whether v does the same at the start of its block.
func (h *hoister) reachedIntact(v *ir.Value) bool {
	for w := v.Prev(); w != nil; w = w.Prev() {
		// A value that lives across a call needs one of the few saved registers.
		if w.Op == ir.Call || w.Mem.Volatile && v.MayTrap() || v.Op == ir.Load && h.alias.Writes(w, alias.Of(v)) {
			return false
		}
	}
	return true
}

// raise moves v and its free operands to b, ahead of the comparison for the branch if it can.
func (h *hoister) raise(v *ir.Value, b *ir.Block) {
	for _, arg := range v.Args {
		if arg.Block == v.Block {
			h.raise(arg, b)
		}
	}
	next := edit.EndOf(b)
	if slices.Contains(v.Args, next) {
		next = b.Terminator()
	}
	v.MoveBefore(next)
}
