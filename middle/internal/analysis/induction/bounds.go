package induction

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// A fact is a relation between integers that holds on entering a loop.
type fact struct {
	cond ir.Cond
	x, y Form
}

// sweep bounds the values that x takes in l.
func (a *Analysis) sweep(l *ir.Loop, x Linear) ir.Interval {
	if !x.Step.IsConst() {
		return anything(mask(x.Step.Type))
	}
	return swept(a.Bounds(l, x.Start), x.Step.Const, a.Trips(l).Max)
}

// factsAt returns what the nearest branches on the way to l have established.
func (a *Analysis) factsAt(l *ir.Loop) []fact {
	const maxBlocks, maxFacts = 32, 12
	facts, seen := a.facts[l]
	if seen {
		return facts
	}
	b := a.dom.Parent(l.Header)
	for n := 0; b != nil && n < maxBlocks && len(facts) < maxFacts; n, b = n+1, a.dom.Parent(b) {
		if len(b.Preds) != 1 || b.Preds[0].Block.Terminator().Op != ir.Branch {
			continue
		}
		t := match.TestOn(b.Preds[0].Block, b.Preds[0].Index)
		x, y := a.sumAt(l.Header, t.Left).AsInt(), a.sumAt(l.Header, t.Right).AsInt()
		facts = append(facts, fact{t.Cond, x, y}, fact{t.Cond.Swapped(), y, x})
	}
	a.facts[l] = facts
	return facts
}

// Bounds returns an interval in which f, an invariant of l, lies on entering l.
func (a *Analysis) Bounds(l *ir.Loop, f Form) ir.Interval {
	f = f.AsInt()
	r := ir.Interval{Mask: mask(f.Type)}.Plus(f.Const)
	for _, t := range f.Terms {
		if t.Loop != nil || len(t.Atoms()) != 1 {
			r = anything(r.Mask)
			break
		}
		atom := a.atomBounds(l, t.Factors[0], f.Type)
		r = swept(r.Plus(int64(atom.Lo)*t.Coeff), t.Coeff, atom.Span())
	}
	return a.refine(l, f, r)
}

func (a *Analysis) atomBounds(l *ir.Loop, atom Atom, t ir.Type) ir.Interval {
	v := atom.Value
	own := Opaque(v).AsInt()
	all := mask(own.Type)
	known := a.bits.Of(v)
	r := meet(ir.Interval{Lo: known.UMin() & all, Hi: known.UMax() & all, Mask: all},
		ir.Interval{Lo: uint64(known.Min()) & all, Hi: uint64(known.Max()) & all, Mask: all})
	if outer := a.loops.Of(v.Block); outer != nil && outer != l && outer.Contains(l.Header) {
		if x := a.recurrence(outer, v); x != nil {
			r = meet(r, a.sweep(outer, *x))
		}
	}
	r = a.refine(l, own, r)
	switch {
	case own.Type == t:
		return r
	case t == ir.I32:
		return swept(ir.Interval{Mask: mask(t)}.Plus(int64(r.Lo)), 1, r.Span())
	}
	lo, hi := ordered(r, !atom.Unsigned)
	if r = (ir.Interval{Lo: lo, Hi: hi, Mask: mask(t)}); !atom.Unsigned {
		r = r.Plus(-1 << 31)
	}
	return r
}

// refine narrows r, which bounds f, by the facts about f plus a constant.
func (a *Analysis) refine(l *ir.Loop, f Form, r ir.Interval) ir.Interval {
	if f.IsConst() {
		return r
	}
	for _, known := range a.factsAt(l) {
		if !known.x.Parallel(f) {
			continue
		}
		limit := known.y.Const
		if !known.y.IsConst() { // a strict order still rules out one end of the type
			if known.cond == ir.Ne || known.cond.Holds(0, 0) {
				continue
			}
			if limit = 0; known.cond.IsSigned() {
				limit = -1 << (width(f.Type) - 1)
			}
			if known.cond.Holds(0, 1) {
				limit = ^limit
			}
		}
		if allowed, ok := known.cond.Satisfying(width(f.Type), limit); ok {
			r = meet(r, allowed.Plus(f.Const-known.x.Const))
		}
	}
	return r
}

// Holds reports whether x and y, invariants of l, are sure to be in a relation on entering l.
func (a *Analysis) Holds(l *ir.Loop, cond ir.Cond, x, y Form) bool {
	x, y = x.AsInt(), y.AsInt()
	if x.Equal(y) {
		return cond.Holds(0, 0)
	}
	for _, known := range a.factsAt(l) {
		if known.x.Equal(x) && known.y.Equal(y) && implies(known.cond, cond) {
			return true
		}
	}
	switch cond {
	case ir.Eq:
		return false
	case ir.Ne:
		return a.Bounds(l, x.Minus(y)).Disjoint(ir.Interval{Mask: mask(x.Type)})
	case ir.Gt, ir.Ge, ir.UGt, ir.UGe:
		cond, x, y = cond.Swapped(), y, x
	}
	_, xHi := ordered(a.Bounds(l, x), cond.IsSigned())
	yLo, _ := ordered(a.Bounds(l, y), cond.IsSigned())
	if xHi < yLo || xHi == yLo && cond.Holds(0, 0) {
		return true
	}
	gap := uint64(y.Const-x.Const) & mask(x.Type)
	return x.Parallel(y) && gap <= mask(x.Type)-xHi
}

func implies(known, wanted ir.Cond) bool {
	if known.IsSigned() && wanted.IsUnsigned() || known.IsUnsigned() && wanted.IsSigned() {
		return false
	}
	for _, n := range [...]int64{0, 1, 2} {
		if known.Holds(n, 1) && !wanted.Holds(n, 1) {
			return false
		}
	}
	return true
}

// trailingZeros returns how many low bits of f are sure to be 0.
func (a *Analysis) trailingZeros(f Form) int {
	zeros := bits.TrailingZeros64(uint64(f.Const))
	for _, t := range f.Terms {
		n := bits.TrailingZeros64(uint64(t.Coeff))
		for _, atom := range t.Atoms() {
			n += a.bits.Of(atom.Value).TrailingZeros()
		}
		zeros = min(zeros, n)
	}
	return zeros
}

// BoundsIn returns an interval for the values that x has in the block b of l.
func (a *Analysis) BoundsIn(l *ir.Loop, b *ir.Block, x Linear) ir.Interval {
	r := a.sweep(l, x)
	for ; b != l.Header; b = a.dom.Parent(b) {
		from := b.Preds[0]
		if len(b.Preds) != 1 || from.Block.Terminator().Op != ir.Branch {
			continue
		}
		if v, allowed, ok := from.Block.Terminator().Args[0].Tested(from.Index == 0); ok {
			if y, ok := a.In(l, v); ok && y.Step.Equal(x.Step) && y.Start.Parallel(x.Start) {
				r = meet(r, allowed.Plus(x.Start.Const-y.Start.Const))
			}
		}
	}
	return r
}

// StaysInVariable reports whether the load v, whose address does not change in
// l, reads an element of a variable that the loops around l choose.
func (a *Analysis) StaysInVariable(l *ir.Loop, v *ir.Value) bool {
	offset := a.sumAt(l.Header, v.Args[0])
	var size, align int64
	switch base := offset.Base; {
	case base.Op == ir.SlotAddr:
		size, align = base.Slot.Size, base.Slot.Align
	case base.Op == ir.Global && base.Sym.Linkage != ir.Weak:
		size, align = base.Sym.Size, base.Sym.Align
	}
	// The bounds of any other atom might hold only where the program uses it.
	for _, t := range offset.Terms {
		if x := t.Factors[0].Value; x.Op != ir.Phi || match.LoopAt(x.Block) == nil {
			return false
		}
	}
	offset.Base = nil
	_, farthest := ordered(a.Bounds(l, offset), false)
	room, claimed := size-a.f.Module.Model.Size(v.Mem.Type), max(v.Mem.Align, 1)
	aligned := max(align, 1)%int64(claimed) == 0 && a.trailingZeros(offset) >= bits.TrailingZeros8(claimed)
	return room >= 0 && farthest <= uint64(room) && aligned
}
