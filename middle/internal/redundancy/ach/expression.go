package ach

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

const maxOperands = 3

// An expression is all the values of a nest that compute the same.
type expression struct {
	copies []*ir.Value // in reverse postorder; some may since have been removed
	// floor is the highest block in which all that it is made from can be had.
	floor  *ir.Block
	agreed bool // all copies promise the same, as do those of its operands
	traps  bool // it, or an operand that would have to move with it, may trap
}

// A key identifies an expression. An operand that is one too is named by its first copy.
type key struct {
	op       ir.Op
	typ      ir.Type
	cond     ir.Cond
	operands [maxOperands]*ir.Value
}

// gather returns the expressions of the nest, each after its operands.
func (h *hoister) gather() (all []*expression) {
	h.expressions = map[*ir.Value]*expression{}
	known := map[key]*expression{}
	for _, b := range h.nest.Blocks[1:] {
		for v := range b.Values() {
			if !v.IsPure() || v.Op == ir.Call || v.Op == ir.Extract || len(v.Args) > maxOperands {
				continue
			}
			k, floor := key{op: v.Op, typ: v.Type, cond: v.Cond}, h.nest.Blocks[0]
			for i, arg := range v.Args {
				available := arg.Block
				if k.operands[i] = arg; h.expressions[arg] != nil {
					k.operands[i] = h.expressions[arg].copies[0]
				}
				if e := h.movable(arg); e != nil {
					available = e.floor
				}
				if h.dom.Depth(available) > h.dom.Depth(floor) {
					floor = available
				}
			}
			if v.Op.IsCommutative() && k.operands[0].ID > k.operands[1].ID {
				k.operands[0], k.operands[1] = k.operands[1], k.operands[0]
			}
			e := known[k]
			if e == nil {
				e = &expression{floor: floor, traps: v.MayTrap()}
				known[k], all = e, append(all, e)
			}
			e.copies, h.expressions[v] = append(e.copies, v), e
			if e.traps && len(e.copies) > 1 {
				// Its users must not be taken for equal: each is tied to its own copy.
				h.expressions[v] = &expression{copies: []*ir.Value{v}, traps: true}
			}
		}
	}
	return all
}

// movable returns the expression of v, unless v must stay where it is.
func (h *hoister) movable(v *ir.Value) *expression {
	if e := h.expressions[v]; e != nil && !e.traps {
		return e
	}
	return nil
}

// under returns the copies that remain in the blocks which b dominates.
func (h *hoister) under(copies []*ir.Value, b *ir.Block) []*ir.Value {
	return slices.DeleteFunc(slices.Clone(copies), func(v *ir.Value) bool { return v.Block == nil || !h.dom.Dominates(b, v.Block) })
}

// first leaves out the copies that another dominates, which gvn would remove anyway.
func (h *hoister) first(copies []*ir.Value) (kept []*ir.Value) {
	for _, v := range copies {
		if !slices.ContainsFunc(kept, func(w *ir.Value) bool { return h.dom.Dominates(w.Block, v.Block) }) {
			kept = append(kept, v)
		}
	}
	return kept
}

// availableAt returns a value like v that can be used at the end of b, or nil.
func (h *hoister) availableAt(v *ir.Value, b *ir.Block) *ir.Value {
	if h.dom.Dominates(v.Block, b) {
		return v
	}
	for _, w := range h.expressions[v].copies {
		if w.Block != nil && h.dom.Dominates(w.Block, b) {
			return w
		}
	}
	return nil
}

// tree appends v and the operands that must move with it to home, one copy of
// each, and every operand before its users.
func (h *hoister) tree(v *ir.Value, home *ir.Block, list []*ir.Value) []*ir.Value {
	listed := func(w *ir.Value) bool { return h.expressions[w] == h.expressions[v] }
	if len(list) > maxTree || h.availableAt(v, home) != nil || slices.ContainsFunc(list, listed) {
		return list
	}
	for _, arg := range v.Args {
		list = h.tree(arg, home, list)
	}
	return append(list, v)
}

// move puts v, whose operands are available, at the end of home, in the place
// of all the copies below.
func (h *hoister) move(v *ir.Value, home *ir.Block) {
	for i, arg := range v.Args {
		if w := h.availableAt(arg, home); w != arg {
			v.SetArg(i, w)
		}
	}
	copies := h.under(h.expressions[v].copies, home)
	v.MoveToEnd(home)
	delete(h.naturalDividend, v)
	for _, w := range copies {
		if w != v {
			v.Absorb(w)
		}
	}
}

// agree lets any copy of v, or of its operands, stand for any other.
func (h *hoister) agree(v *ir.Value) {
	e := h.movable(v)
	if e == nil || e.agreed {
		return
	}
	e.agreed = true
	mayWrap := slices.ContainsFunc(e.copies, func(w *ir.Value) bool { return !w.NoWrap })
	for _, w := range e.copies {
		w.NoWrap = !mayWrap
	}
	for _, arg := range v.Args {
		h.agree(arg)
	}
}

// dropSign makes a division unsigned if no copy has a negative dividend. The
// tests that show this may not cover its new place.
func (h *hoister) dropSign(v *ir.Value) {
	if v.Op != ir.SDiv && v.Op != ir.SRem || v.Args[1].Int <= 0 {
		return
	}
	copies, op := h.under(h.expressions[v].copies, h.f.Entry()), ir.UDiv
	if v.Op == ir.SRem {
		op = ir.URem
	}
	if !slices.ContainsFunc(copies, func(w *ir.Value) bool { return !h.naturalDividend[w] }) {
		for _, w := range copies {
			w.Op = op
		}
	}
}

// naturalDividends finds the signed divisions of numbers that are not negative.
func naturalDividends(f *ir.Func) map[*ir.Value]bool {
	var bounds *ranges.Analysis
	found := map[*ir.Value]bool{}
	for v := range f.Values() {
		if (v.Op == ir.SDiv || v.Op == ir.SRem) && !v.MayTrap() {
			if bounds == nil {
				bounds = ranges.New(f)
			}
			found[v] = bounds.At(v.Args[0], v.Block).NonNegative()
		}
	}
	return found
}

// cycles estimates what v will take once constants have been dealt with.
func cycles(m *cost.Model, v *ir.Value) int {
	switch {
	case m.IsFree(v):
		return 0
	case !v.Op.IsDivision() || v.Args[1].Op != ir.Const:
		return m.Of(v)
	case v.Args[1].Int&(v.Args[1].Int-1) == 0:
		return 3 * m.Operation(ir.Add, v.Type)
	}
	return min(m.Of(v), m.Operation(ir.SMulHi, v.Type)+3*m.Operation(ir.Add, v.Type))
}
