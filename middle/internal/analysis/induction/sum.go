package induction

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// Sum takes the arithmetic of the integer or pointer v apart. It holds no counter.
func (a *Analysis) Sum(v *ir.Value) Form {
	if v.Op.IsLeaf() {
		return Opaque(v)
	}
	f, seen := a.sums[v]
	if seen {
		return f
	}
	if v.Op == ir.Phi {
		a.sums[v] = Opaque(v) // a cycle with several entries may lead back here
	}
	if f, seen = a.takeApart(v); !seen || len(f.Terms) > maxTerms {
		f = Opaque(v)
	} else if key, worthwhile := keyOf(f); worthwhile {
		a.holders[key] = append(a.holders[key], v)
	}
	a.sums[v] = f
	return f
}

// isLeftBehind reports whether v is the result of a loop that has ended at b.
// Taking it apart would keep that loop's phis alive beside it.
func (a *Analysis) isLeftBehind(b *ir.Block, v *ir.Value) bool {
	hasEnded := func(v *ir.Value) bool {
		l := a.loops.Of(v.Block)
		return l != nil && !l.Contains(b)
	}
	return hasEnded(v) && (v.Op == ir.Phi || slices.ContainsFunc(v.Args, hasEnded))
}

func (a *Analysis) sumAt(b *ir.Block, v *ir.Value) Form {
	if a.isLeftBehind(b, v) {
		return Opaque(v)
	}
	return a.Sum(v)
}

func (a *Analysis) widenAt(b *ir.Block, x Atom) Form {
	if a.isLeftBehind(b, x.Value) {
		x.Unsigned = x.Unsigned && !a.bits.Of(x.Value).NonNegative()
		return x.form(ir.I64)
	}
	return a.widen(x)
}

func (a *Analysis) takeApart(v *ir.Value) (Form, bool) {
	switch v.Op {
	case ir.PtrToInt:
		return a.sumAt(v.Block, v.Args[0]).AsInt(), true
	case ir.Trunc:
		return a.sumAt(v.Block, v.Args[0]).Truncated(), true
	case ir.SExt, ir.ZExt:
		return a.widenAt(v.Block, Atom{v.Args[0], v.Op == ir.ZExt}), true
	}
	return a.arithmetic(v, func(arg *ir.Value) Form { return a.sumAt(v.Block, arg) })
}

// arithmetic applies the operation of v to the forms that of gives its operands.
func (a *Analysis) arithmetic(v *ir.Value, of func(*ir.Value) Form) (Form, bool) {
	switch v.Op {
	case ir.Add, ir.PtrAdd:
		return of(v.Args[0]).Plus(of(v.Args[1])), true
	case ir.Sub:
		return of(v.Args[0]).Minus(of(v.Args[1])), true
	case ir.Mul:
		return of(v.Args[0]).Mul(of(v.Args[1]))
	case ir.Shl:
		if n := v.Args[1]; n.Op == ir.Const && n.Uint() < uint64(width(v.Type)) {
			return of(v.Args[0]).Times(1 << n.Int), true
		}
	case ir.Xor:
		if v.Args[1].IsConst(-1) {
			return of(v.Args[0]).Times(-1).Offset(-1), true
		}
	case ir.Or:
		if n := v.Args[1]; n.Op == ir.Const && n.Int >= 0 && n.Uint()&^a.bits.Of(v.Args[0]).Zero == 0 {
			return of(v.Args[0]).Offset(n.Int), true
		}
	case ir.Phi:
		return a.join(v, of)
	}
	return Form{}, false
}

// join returns the form that all the arguments of a phi share.
func (a *Analysis) join(phi *ir.Value, of func(*ir.Value) Form) (Form, bool) {
	for _, e := range phi.Block.Preds {
		if rank := a.dom.Rank(e.Block); rank < 0 || rank >= a.dom.Rank(phi.Block) {
			return Form{}, false
		}
	}
	first := of(phi.Args[0])
	for _, arg := range phi.Args[1:] {
		if !of(arg).Equal(first) {
			return Form{}, false
		}
	}
	return first, true
}

// widen returns the extension of an I32 as a sum of extensions.
func (a *Analysis) widen(x Atom) Form {
	v := x.Value
	switch {
	case v.Op == ir.Const && x.Unsigned:
		return Constant(ir.I64, int64(v.Uint()))
	case v.Op == ir.Const:
		return Constant(ir.I64, v.Int)
	case x.Unsigned && !a.bits.Of(v).NonNegative():
		return x.form(ir.I64)
	}
	x.Unsigned = false
	f, ok := a.widened[x]
	if ok {
		return f
	}
	if v.NoWrap || v.Op == ir.Phi || v.Op == ir.Xor || v.Op == ir.Or {
		f, ok = a.arithmetic(v, func(arg *ir.Value) Form { return a.widenAt(v.Block, Atom{Value: arg}) })
	}
	if !ok || len(f.Terms) > maxTerms {
		f = x.form(ir.I64)
	}
	a.widened[x] = f
	return f
}

// extended describes the extension of an I32 that is linear in l and does not wrap.
func (a *Analysis) extended(l *ir.Loop, atom Atom) (Linear, bool) {
	v := atom.Value
	narrow, ok := a.In(l, v)
	if !ok {
		return narrow, false
	}
	isPhi := v.Op == ir.Phi && v.Block == l.Header
	if isPhi && !atom.Unsigned {
		step := a.widen(Atom{Value: v.Args[l.LatchIndex()]}).Minus(atom.form(ir.I64))
		if step.Invariant(l) {
			return Linear{a.widenAt(l.Header, Atom{Value: v.Args[l.EntryIndex()]}), step}, true
		}
	}
	if !narrow.Step.IsConst() {
		return narrow, false
	}
	step := Constant(ir.I64, narrow.Step.Const)
	fits := inOrder(a.sweep(l, narrow), !atom.Unsigned)
	switch {
	case isPhi && (fits || a.heldBack(l, narrow, !atom.Unsigned)):
		return Linear{a.widenAt(l.Header, Atom{v.Args[l.EntryIndex()], atom.Unsigned}), step}, true
	case fits && narrow.Start.IsConst():
		return Linear{a.widen(Atom{a.f.Const(ir.I32, narrow.Start.Const), atom.Unsigned}), step}, true
	}
	return narrow, false
}
