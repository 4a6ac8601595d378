// Package licm computes before a loop what is the same on every trip:
//
//	for (...) sum += s->scale * k * a[i];   =>   t = s->scale * k; for (...) sum += t * a[i];
//
// Legality: the value has no effect, its operands do not change in the loop,
// and neither does the memory that it reads. If it can trap, it was sure to run.
//
// Profitability: it ran more often than the loop is entered. Its result holds a
// register all through the loop, so the most costly values get the free ones.
// When none is left, a value moves only if it frees as many as it takes, or
// costs more than reloading it from the stack would. What its user does for
// free, such as adding a constant to an address, stays.
package licm

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves loops in canonical form.
var Pass = pass.Def{Name: "licm", Run: run}

// maxQuestions bounds the questions to the alias analysis for one loop.
const maxQuestions = 50000

// A hoister works on one function, a loop at a time.
type hoister struct {
	c        *pass.Context
	alias    *alias.Analysis
	freq     *frequency.Frequencies
	pressure *pressure.Pressure // nil until needed

	loop      *ir.Loop
	movable   map[*ir.Value]bool
	writers   []*ir.Value
	sure      map[*ir.Value]bool // nil until needed
	questions int
}

func run(c *pass.Context, f *ir.Func) {
	loops := edit.CanonicalLoops(f)
	if len(loops.All) == 0 {
		return
	}
	h := &hoister{c: c, alias: alias.New(f), freq: frequency.Estimate(f)}
	for _, l := range loops.All {
		h.loop, h.movable, h.writers, h.sure, h.questions = l, map[*ir.Value]bool{}, h.writers[:0], nil, 0
		candidates := h.candidates()
		if len(candidates) == 0 && len(h.tables()) == 0 {
			continue
		}
		if h.pressure == nil {
			h.pressure = pressure.Measure(f, c.Cost)
		}
		room := h.pressure.LoopRoom(l, h.freq.Often(l))
		h.choose(candidates, &room)
		h.hoistOffsets(h.tables(), &room)
	}
}

// A candidate is a movable value that something which stays needs in a register.
type candidate struct {
	value  *ir.Value
	saving float64
}

// candidates returns them with the best first.
func (h *hoister) candidates() []candidate {
	for _, b := range h.loop.Blocks {
		for v := range b.Values() {
			if v.WritesMemory() || v.Op == ir.Call {
				h.writers = append(h.writers, v)
			}
		}
	}
	var movable []*ir.Value
	for _, b := range h.loop.Blocks {
		for v := range b.Values() {
			if h.canMove(v) {
				h.movable[v] = true
				movable = append(movable, v)
			}
		}
	}
	if h.questions > maxQuestions {
		h.c.Missed(h.loop.Header.First().Pos, "some loads left in the loop: it has too many accesses to compare")
	}
	var list []candidate
	for _, v := range movable {
		if h.isWanted(v) && h.freq.Of(v.Block) > h.freq.Of(h.loop.Preheader()) {
			list = append(list, candidate{v, float64(h.work(h.tree(v, nil))) * h.freq.Of(v.Block)})
		}
	}
	slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(b.saving, a.saving) })
	return list
}

func (h *hoister) canMove(v *ir.Value) bool {
	if v.Op == ir.Phi || v.HasEffect() || v.Op == ir.Call && h.c.Legalized {
		return false
	}
	for _, arg := range v.Args {
		if !h.loop.Invariant(arg) && !h.movable[arg] {
			return false
		}
	}
	if v.MayTrap() {
		if h.sure == nil {
			h.sure = edit.SureToRun(h.loop)
		}
		if !h.sure[v] {
			return false
		}
	}
	switch {
	case !v.ReadsMemory():
		return true
	case v.Op != ir.Load:
		return !slices.ContainsFunc(h.writers, (*ir.Value).WritesMemory)
	}
	l := alias.Of(v)
	i := slices.IndexFunc(h.writers, func(w *ir.Value) bool {
		h.questions++
		return h.questions > maxQuestions || h.alias.Writes(w, l)
	})
	if i >= 0 && h.c.Report != nil && h.questions <= maxQuestions && !h.stores(l) {
		what, advice := alias.Obstacle(h.writers[i], l)
		h.c.Advise(v.Pos, advice, "load left in the loop: %s may change the same memory", what)
	}
	return i < 0
}

// stores reports whether the loop plainly changes l, so that nobody expects its load to move.
func (h *hoister) stores(l alias.Location) bool {
	return slices.ContainsFunc(h.writers, func(w *ir.Value) bool { return w.Op == ir.Store && alias.Of(w).Covers(l) })
}

// isWanted reports whether a value that stays needs v in a register.
func (h *hoister) isWanted(v *ir.Value) bool {
	return slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		return !h.c.Cost.FoldsInto(u) && h.stays(u.User)
	})
}

// stays reports whether v cannot move, or is part of the instruction of a user that cannot.
func (h *hoister) stays(v *ir.Value) bool {
	return !h.movable[v] || slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		return h.c.Cost.FoldsInto(u) && h.stays(u.User)
	})
}

// tree appends v to list, after those of its operands that are still in the loop.
// It stops at a size at which the value is surely worth moving.
func (h *hoister) tree(v *ir.Value, list []*ir.Value) []*ir.Value {
	const large = 24
	if h.loop.Invariant(v) || len(list) >= large || slices.Contains(list, v) {
		return list
	}
	list = append(list, v)
	for _, arg := range v.Args {
		list = h.tree(arg, list)
	}
	return list
}

// work returns the cycles that the values of a tree take.
func (h *hoister) work(tree []*ir.Value) (cycles int) {
	for _, v := range tree {
		if !h.c.Cost.IsFree(v) {
			cycles += h.c.Cost.Of(v)
		}
	}
	return cycles
}

func (h *hoister) choose(candidates []candidate, room *pressure.Count) {
	for _, candidate := range candidates {
		v := candidate.value
		if h.loop.Invariant(v) {
			continue
		}
		tree := h.tree(v, nil)
		reload := h.c.Cost.Operation(ir.Load, v.Type)
		if !room.Take(h.growth(tree)) && (h.work(tree) <= reload || h.c.Goal == pass.Size) {
			h.c.Advise(v.Pos, "use fewer variables in the loop, or divide it into two loops",
				"unchanging value left in the loop: no register is free to hold it")
		} else if h.c.Step() {
			h.c.Applied(v.Pos, "unchanging value computed once, before the loop")
			edit.Hoist(h.loop, v)
		}
	}
}

// growth returns how many more registers the loop needs without a tree: one for
// its result, less those of the operands that nothing else in the loop uses.
func (h *hoister) growth(tree []*ir.Value) pressure.Count {
	const manyUses = 64
	need := pressure.Need(h.c.Cost, tree[0].Type, 1)
	var freed []*ir.Value
	for _, v := range tree {
		for _, arg := range v.Args {
			inRegister := !arg.Op.IsLeaf() || arg.Op == ir.Arg ||
				arg.Op == ir.Global && h.c.Cost.DistantGlobals && !pressure.SharesBase(arg.Sym)
			if !inRegister || !h.loop.Invariant(arg) || arg.NumUses() > manyUses || slices.Contains(freed, arg) ||
				slices.ContainsFunc(arg.Uses(), func(u ir.Use) bool { return h.loop.Contains(u.Block()) && !slices.Contains(tree, u.User) }) {
				continue
			}
			freed = append(freed, arg)
			less := pressure.Need(h.c.Cost, arg.Type, 1)
			need.Int, need.Float = need.Int-less.Int, need.Float-less.Float
		}
	}
	return need
}
