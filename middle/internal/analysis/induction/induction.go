// Package induction describes integers and pointers as sums over invariant
// values and the counters of loops, and counts the trips of loops.
//
// A form is computed in the wrapping arithmetic of its type, and so is true
// whatever overflows. Only looking through an extension, and counting trips,
// need to know that something does not wrap. That comes from NoWrap, and then
// holds whenever the value matters, or from the bounds of the values.
//
// The work has two layers. Sum takes arithmetic apart and stops at phis. In and
// Nested then put start + step * counter in the place of a loop's phis.
package induction

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Analysis answers on demand, and remembers. The loops must be canonical. It
// stays right while values are added, or replaced by equal ones, provided that
// none which it has seen is removed.
type Analysis struct {
	f     *ir.Func
	dom   *ir.DomTree
	loops *ir.Loops
	bits  *bits.Analysis

	sums        map[*ir.Value]Form
	widened     map[Atom]Form
	recurrences map[*ir.Value]*Linear // nil for a phi that is none, or is being examined
	trips       map[*ir.Loop]*Trips
	facts       map[*ir.Loop][]fact
	holders     map[holderKey][]*ir.Value // values by their sums
}

// New returns an analysis of f, whose flow graph must not change while it is in use.
func New(f *ir.Func) *Analysis {
	return &Analysis{
		f: f, dom: f.Dominators(), loops: f.Loops(), bits: bits.New(f),
		sums: map[*ir.Value]Form{}, widened: map[Atom]Form{}, recurrences: map[*ir.Value]*Linear{},
		trips: map[*ir.Loop]*Trips{}, facts: map[*ir.Loop][]fact{}, holders: map[holderKey][]*ir.Value{},
	}
}

// In returns v as a linear function of the counter of l. The phis of the loops
// around l stay atoms. An invariant has the step 0.
func (a *Analysis) In(l *ir.Loop, v *ir.Value) (x Linear, ok bool) {
	if !v.Type.IsInt() && v.Type != ir.Ptr {
		return x, false
	}
	if l.Invariant(v) {
		return a.Along(l, a.sumAt(l.Header, v))
	}
	return a.Along(l, a.Sum(v))
}

// Along is like In, for a form.
func (a *Analysis) Along(l *ir.Loop, f Form) (x Linear, ok bool) {
	x.Start, x.Step = a.substitute(l, f).Split(l)
	return x, x.Start.Invariant(l) && x.Step.Invariant(l)
}

// Nested rewrites f over the counters of l, which may be nil, and of the loops around it.
func (a *Analysis) Nested(l *ir.Loop, f Form) Form {
	for ; l != nil; l = l.Parent {
		f = a.substitute(l, f)
	}
	return f
}

// substitute replaces the atoms of f that are linear in l.
func (a *Analysis) substitute(l *ir.Loop, f Form) Form {
	if f.Invariant(l) {
		return f
	}
	result := Form{Type: f.Type, Base: f.Base, Const: f.Const}
	if f.Base != nil {
		if x := a.recurrence(l, f.Base); x != nil {
			result = x.form(l).Offset(f.Const)
		}
	}
	for _, t := range f.Terms {
		product, ok := Constant(f.Type, t.Coeff), true
		if t.Loop != nil {
			product = Counter(f.Type, t.Loop).Times(t.Coeff)
		}
		for _, atom := range t.Atoms() {
			if ok {
				product, ok = product.Mul(a.resolve(l, atom, f.Type))
			}
		}
		if !ok {
			product = Form{Type: f.Type, Terms: []Term{t}}
		}
		result = result.Plus(product)
	}
	return result
}

// form returns x, whose parts hold no counter, over the counter of l.
func (x Linear) form(l *ir.Loop) Form {
	terms := append([]Term{{Coeff: x.Step.Const}}, x.Step.Terms...)
	for i := range terms {
		terms[i].Loop = l
	}
	return x.Start.Plus(Form{Type: x.Start.Type}.withTerms(terms))
}

// resolve returns an atom of a form of type t over the counter of l, or else as it is.
func (a *Analysis) resolve(l *ir.Loop, atom Atom, t ir.Type) Form {
	v := atom.Value
	if l.Invariant(v) {
		return atom.form(t)
	}
	if t == ir.I64 && v.Type == ir.I32 {
		if x, ok := a.extended(l, atom); ok {
			return x.form(l)
		}
	} else if x := a.recurrence(l, v); x != nil && x.Start.Type == t {
		return x.form(l).AsInt()
	} else if x != nil {
		return x.form(l).Truncated()
	}
	return atom.form(t)
}

// recurrence describes v if it is a phi of l that grows by the same amount on
// each trip, or a needless narrowing of something that does.
func (a *Analysis) recurrence(l *ir.Loop, v *ir.Value) *Linear {
	if a.loops.Of(v.Block) != l || v.Op == ir.Phi && v.Block != l.Header {
		return nil
	}
	x, seen := a.recurrences[v]
	if seen {
		return x
	}
	a.recurrences[v] = nil
	if v.Op == ir.Phi {
		x = a.phi(l, v)
	} else if kept, ok := narrowing(v); ok {
		if operand, ok := a.In(l, v.Args[0]); ok && kept.Contains(a.sweep(l, operand)) {
			x = &operand
		}
	}
	a.recurrences[v] = x
	return x
}

func (a *Analysis) phi(l *ir.Loop, phi *ir.Value) *Linear {
	if len(phi.Args) != 2 || l.LatchIndex() < 0 {
		return nil
	}
	next := phi.Args[l.LatchIndex()]
	start := a.sumAt(l.Header, phi.Args[l.EntryIndex()])
	if sum := a.Sum(next); sum.Base == Opaque(phi).Base {
		if step := sum.Minus(Opaque(phi)); step.Invariant(l) {
			return &Linear{start, step}
		}
	}
	if step, ok := a.narrowStep(l, phi); ok {
		return &Linear{start, Constant(phi.Type, step)}
	}
	// It may trail another variable by one trip.
	if ahead, ok := a.In(l, next); ok && ahead.After(-1).Equal(start) {
		return &Linear{start, ahead.Step}
	}
	return nil
}
