// Package reassociate regroups chains of one operation, so that the operands
// which a loop does not change meet, and so do constants:
//
//	(i + a) + b   =>   i + (a + b)        p[i + k]   =>   (p + k)[i]
//
// As in Briggs and Cooper's method, an operand's rank is the depth of the loop
// that computes it. The varying operands keep their order and their places, so
// none of them lives longer; licm decides whether the group gets a register.
//
// Legality: integer and address arithmetic wraps, and no new value has NoWrap.
//
// Profitability: only values with a single use are taken apart, so nothing that
// was shared is computed twice, and no chain gets longer.
package reassociate

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass follows the loop passes, which need the NoWrap that it drops.
var Pass = pass.Def{Name: "reassociate", Run: run}

// maxDepth bounds the part of a chain that is looked at.
const maxDepth = 16

// A chain is the tree of like operations under one value.
type chain struct {
	op    ir.Op // Add also stands for Sub
	loops *ir.Loops
	loop  *ir.Loop // nil outside all loops
}

// A term is an operand of a chain. The zero term is an empty chain.
type term struct {
	v       *ir.Value
	negated bool
}

func run(c *pass.Context, f *ir.Func) {
	loops := f.Loops()
	for v := range f.Values() {
		k := chain{family(v.Op), loops, loops.Of(v.Block)}
		switch {
		case v.Op == ir.PtrAdd && k.loop != nil:
			k.regroupAddress(c, v)
		case k.op.IsAssociative() && !(v.NumUses() == 1 && k.continues(v.Uses()[0].User)):
			k.regroup(c, v)
		}
	}
}

func family(op ir.Op) ir.Op {
	if op == ir.Sub {
		return ir.Add
	}
	return op
}

func (k chain) continues(v *ir.Value) bool {
	return family(v.Op) == k.op && k.loops.Of(v.Block) == k.loop
}

// owns reports whether v is an inner part of the chain.
func (k chain) owns(v *ir.Value, depth int) bool {
	return depth > 0 && v.NumUses() == 1 && k.continues(v)
}

func (k chain) isFixed(v *ir.Value) bool {
	return v.Op == ir.Const || k.loop != nil && k.loop.Invariant(v)
}

// fixedTerms appends the operands under t that do not vary.
func (k chain) fixedTerms(terms []term, t term, depth int) []term {
	for i, arg := range t.v.Args {
		operand := term{arg, t.negated != (i == 1 && t.v.Op == ir.Sub)}
		if k.isFixed(arg) {
			terms = append(terms, operand)
		} else if k.owns(arg, depth) {
			terms = k.fixedTerms(terms, operand, depth-1)
		}
	}
	return terms
}

// varying computes v without its fixed operands.
func (k chain) varying(v *ir.Value, depth int) term {
	var rest [2]term
	for i, arg := range v.Args {
		if k.owns(arg, depth) && !k.isFixed(arg) {
			rest[i] = k.varying(arg, depth-1)
		} else if !k.isFixed(arg) {
			rest[i] = term{v: arg}
		}
	}
	if rest == [2]term{{v: v.Args[0]}, {v: v.Args[1]}} {
		return term{v: v}
	}
	rest[1].negated = rest[1].negated != (v.Op == ir.Sub)
	return k.combine(ir.Before(v), rest[0], rest[1])
}

func (k chain) combine(b *ir.Builder, x, y term) term {
	switch {
	case x.v == nil:
		return y
	case y.v == nil:
		return x
	case x.negated == y.negated:
		return term{b.Binary(k.op, x.v, y.v), x.negated}
	case x.negated:
		x, y = y, x
	}
	return term{v: b.Binary(ir.Sub, x.v, y.v)}
}

// group combines fixed terms: the constants, and then those of outer loops first.
func (k chain) group(b *ir.Builder, terms []term) (all term) {
	rank := func(t term) int {
		if l := k.loops.Of(t.v.Block); l != nil {
			return l.Depth
		} else if t.v.Op == ir.Const {
			return -1
		}
		return 0
	}
	slices.SortStableFunc(terms, func(x, y term) int { return cmp.Compare(rank(x), rank(y)) })
	for _, t := range terms {
		all = k.combine(b, all, t)
	}
	return all
}

func (t term) value(b *ir.Builder) *ir.Value {
	if t.negated {
		return b.Neg(t.v)
	}
	return t.v
}

func (k chain) regroup(c *pass.Context, v *ir.Value) {
	fixed := k.fixedTerms(nil, term{v: v}, maxDepth)
	if len(fixed) < 2 || k.isFixed(v.Args[0]) && k.isFixed(v.Args[1]) || v.NumUses() == 0 || !c.Step() {
		return
	}
	c.Applied(v.Pos, "operands that do not change grouped together")
	b, rest := ir.Before(v), k.varying(v, maxDepth)
	group := k.group(b, fixed)
	if rest.negated {
		group = term{v: group.value(b)}
	}
	v.ReplaceUses(k.combine(b, rest, group).value(b))
	v.RemoveIfDead()
}
