package ach

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/domain"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// These bound the work for one expression.
const (
	maxCopies = 64
	maxTree   = 64
	maxClimb  = 256
)

// worthyTree is the size of a common expression that may claim a register early.
const worthyTree = 3

// A hoister works on one function, a nest at a time.
type hoister struct {
	c     *pass.Context
	f     *ir.Func
	dom   *ir.DomTree
	early bool
	// These are nil until needed.
	naturalDividend map[*ir.Value]bool
	freq            *frequency.Frequencies
	pressure        *pressure.Pressure

	nest        *domain.Nest
	expressions map[*ir.Value]*expression
	rooms       map[*ir.Loop]*pressure.Count
	explained   map[*ir.Value]bool // a remark on it, or on a user, says why it stays
}

// A plan is to replace copies of an expression by one at the end of home.
type plan struct {
	copies        []*ir.Value
	home          *ir.Block
	before, after domain.Count
}

func (h *hoister) hoistIn(n *domain.Nest) {
	h.nest, h.rooms, h.explained = n, map[*ir.Loop]*pressure.Count{}, map[*ir.Value]bool{}
	for _, e := range slices.Backward(h.gather()) { // whole expressions before their parts
		if len(e.copies) <= maxCopies {
			h.consider(e, h.first(h.under(e.copies, n.Root.Header)))
		}
	}
}

// consider hoists the copies together if it can, and otherwise those that lie close.
func (h *hoister) consider(e *expression, copies []*ir.Value) {
	copies = slices.DeleteFunc(copies, func(v *ir.Value) bool { _, exact := h.nest.Runs(v.Block); return !exact })
	if !slices.ContainsFunc(copies, h.isWanted) {
		return
	}
	var common *ir.Block
	for _, v := range copies {
		common = h.dom.Common(common, v.Block)
	}
	if p, ok := h.plan(e, copies, common); ok && h.decide(e, p) || len(copies) == 1 {
		return
	}
	for _, child := range h.dom.Children(common) {
		h.consider(e, h.under(copies, child))
	}
}

// isWanted reports whether v is more than a fixed address, and some user needs it in a register.
func (h *hoister) isWanted(v *ir.Value) bool {
	return !h.c.Cost.IsFree(v) && slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !arg.Op.IsLeaf() || arg.Op == ir.Arg })
}

// plan finds the best other place for the copies: of the blocks that dominate
// them all, the last among those that run least.
func (h *hoister) plan(e *expression, copies []*ir.Value, common *ir.Block) (p plan, ok bool) {
	p.copies = copies
	for _, v := range copies {
		runs, _ := h.nest.Runs(v.Block)
		p.before = p.before.Plus(runs, 1)
	}
	for b, n := common, 0; b != nil && n < maxClimb && h.dom.Dominates(e.floor, b); b, n = h.dom.Parent(b), n+1 {
		runs, exact := h.nest.Runs(b)
		if exact && b != copies[0].Block && (p.home == nil || runs.Less(p.after)) {
			p.home, p.after = b, runs
		}
	}
	return p, p.home != nil
}

// decide carries out p if that pays, and reports whether it did.
func (h *hoister) decide(e *expression, p plan) bool {
	v := p.copies[0]
	switch {
	case !p.after.Less(p.before):
		// Nobody expects a lone expression to move within its loop.
		if loops := h.f.Loops(); len(p.copies) > 1 || loops.Of(p.home) != loops.Of(v.Block) {
			h.decline(p, "it would not run less often")
		}
		return false
	case e.traps:
		h.decline(p, "it may trap")
		return false
	}
	tree := h.tree(v, p.home, nil)
	if len(tree) == 0 || len(tree) > maxTree {
		return false
	}
	was, will := h.work(tree, p.home)
	if !will.Less(was) {
		h.decline(p, "its operands would run more often")
		return false
	}
	model := h.c.Cost
	spilled := will.Plus(p.after, model.Store*model.Words(v.Type)).Plus(p.before, model.Operation(ir.Load, v.Type))
	paysAnyway := spilled.Less(was) && (h.c.Goal != pass.Size || len(p.copies) > 1)
	if h.early && !paysAnyway && (len(p.copies) == 1 || len(tree) < worthyTree) {
		return false
	}
	if !h.takeRegister(p) && !paysAnyway {
		if !h.early {
			h.decline(p, "no register is free to hold it")
		}
		return false
	}
	if !h.c.Step() {
		return false
	}
	if h.c.Report != nil {
		before, after, legend := h.describe(p)
		picture := func() *pass.Space { return h.nest.Picture(p.blocks(), p.home) }
		h.c.Divided(v.Pos, picture, "expression hoisted: it runs %s instead of %s%s", after, before, legend)
	}
	if h.naturalDividend == nil {
		h.naturalDividend = naturalDividends(h.f)
	}
	h.agree(v)
	for _, w := range tree {
		h.dropSign(w)
	}
	for _, w := range tree {
		h.move(w, p.home)
	}
	return true
}

// work returns the cycles that the copies of a tree take now, and would take in home.
func (h *hoister) work(tree []*ir.Value, home *ir.Block) (was, will domain.Count) {
	after, _ := h.nest.Runs(home)
	for _, v := range tree {
		price := cycles(h.c.Cost, v)
		will = will.Plus(after, price)
		for _, w := range h.first(h.under(h.expressions[v].copies, home)) {
			if runs, exact := h.nest.Runs(w.Block); exact {
				was = was.Plus(runs, price)
			}
		}
	}
	return was, will
}

// takeRegister claims one in each innermost loop that holds a copy, if all have one.
func (h *hoister) takeRegister(p plan) bool {
	if h.pressure == nil {
		h.pressure, h.freq = pressure.Measure(h.f, h.c.Cost), frequency.Estimate(h.f)
	}
	need, left := pressure.Need(h.c.Cost, p.copies[0].Type, 1), map[*pressure.Count]pressure.Count{}
	for _, v := range p.copies {
		l := h.f.Loops().Of(v.Block)
		if h.rooms[l] == nil {
			h.rooms[l] = new(h.pressure.LoopRoom(l, h.freq.Often(l)))
		}
		room := *h.rooms[l]
		if !room.Take(need) {
			return false
		}
		left[h.rooms[l]] = room
	}
	for room, rest := range left {
		*room = rest
	}
	return true
}

// decline explains why an expression stays, unless that goes without saying
// after the remarks on the expressions that it is part of.
func (h *hoister) decline(p plan, reason string) {
	if h.c.Report == nil {
		return
	}
	news := slices.ContainsFunc(p.copies, func(v *ir.Value) bool { return !h.isExplained(v, 2) })
	for _, v := range p.copies {
		h.explained[v] = true
	}
	if news {
		before, after, legend := h.describe(p)
		h.c.Missed(p.copies[0].Pos, "expression not hoisted, as %s: it runs %s, and would run %s%s", reason, before, after, legend)
	}
}

func (h *hoister) isExplained(v *ir.Value, depth int) bool {
	return h.explained[v] || depth > 0 && v.NumUses() > 0 &&
		!slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return !h.isExplained(u.User, depth-1) })
}

func (p plan) blocks() (blocks []*ir.Block) {
	for _, v := range p.copies {
		blocks = append(blocks, v.Block)
	}
	return blocks
}

func (h *hoister) describe(p plan) (before, after, legend string) {
	counts, legend := h.nest.Describe(p.blocks(), []*ir.Block{p.home})
	if h.nest.Root.Parent != nil {
		legend = ", each time that its loop nest is entered" + legend
	}
	return times(counts[0]), times(counts[1]), legend
}

func times(count string) string {
	if count == "1" {
		return "once"
	}
	return count + " times"
}
