package induction

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Form is Base + Terms + Const, in the wrapping arithmetic of Type. Forms
// never change, and two that are the same sum have the same fields.
type Form struct {
	Type  ir.Type   // I32 or I64; the word for a pointer
	Base  *ir.Value // the pointer from which it is derived, or nil for an integer
	Terms []Term
	Const int64 // sign-extended, as each Coeff is
}

// A Term is Coeff times its Factors times the counter of Loop, which is the
// number of back edges taken since that loop was entered.
type Term struct {
	Coeff   int64
	Factors [maxFactors]Atom // the unused ones are zero, and come last
	Loop    *ir.Loop         // nil for no counter
}

// An Atom is a value that is not taken apart, converted to the type of its form.
type Atom struct {
	Value    *ir.Value
	Unsigned bool // it is narrower than the form, and extended with zeros
}

const (
	maxFactors = 3
	maxTerms   = 12
)

// Constant returns the form of n.
func Constant(t ir.Type, n int64) Form { return Form{Type: t, Const: wrap(t, n)} }

// Counter returns the form of the counter of l.
func Counter(t ir.Type, l *ir.Loop) Form { return Form{Type: t, Terms: []Term{{Coeff: 1, Loop: l}}} }

// Opaque returns the form that is just the integer or pointer v.
func Opaque(v *ir.Value) Form {
	switch {
	case v.Type == ir.Ptr:
		return Form{Type: v.Block.Func.Module.Model.Word(), Base: v}
	case v.Op == ir.Const:
		return Constant(v.Type, v.Int)
	}
	return Atom{Value: v}.form(v.Type)
}

func (a Atom) form(t ir.Type) Form {
	return Form{Type: t, Terms: []Term{{Coeff: 1, Factors: [maxFactors]Atom{a}}}}
}

func (a Atom) rank() int {
	switch {
	case a.Value == nil:
		return 1<<31 - 1
	case a.Unsigned:
		return 2*int(a.Value.ID) + 1
	}
	return 2 * int(a.Value.ID)
}

func compareAtoms(a, b Atom) int { return cmp.Compare(a.rank(), b.rank()) }

// Atoms returns the factors that are in use.
func (t *Term) Atoms() []Atom {
	n := 0
	for n < maxFactors && t.Factors[n].Value != nil {
		n++
	}
	return t.Factors[:n]
}

func compareTerms(s, t Term) int {
	header := func(l *ir.Loop) int32 {
		if l == nil {
			return -1
		}
		return l.Header.ID
	}
	return cmp.Or(cmp.Compare(header(s.Loop), header(t.Loop)), slices.CompareFunc(s.Factors[:], t.Factors[:], compareAtoms))
}

func wrap(t ir.Type, n int64) int64 {
	if t == ir.I32 {
		return int64(int32(n))
	}
	return n
}

// withTerms returns f with other terms, which it sorts and combines in place.
func (f Form) withTerms(terms []Term) Form {
	slices.SortFunc(terms, compareTerms)
	f.Terms = terms[:0]
	for _, t := range terms {
		if last := len(f.Terms) - 1; last >= 0 && compareTerms(f.Terms[last], t) == 0 {
			t.Coeff += f.Terms[last].Coeff
			f.Terms = f.Terms[:last]
		}
		if t.Coeff = wrap(f.Type, t.Coeff); t.Coeff != 0 {
			f.Terms = append(f.Terms, t)
		}
	}
	return f
}

// IsConst reports whether f is the integer Const.
func (f Form) IsConst() bool { return f.Base == nil && len(f.Terms) == 0 }

// IsZero reports whether f is the integer 0.
func (f Form) IsZero() bool { return f.IsConst() && f.Const == 0 }

// Equal reports whether f and g are the same sum.
func (f Form) Equal(g Form) bool { return f.Const == g.Const && f.Parallel(g) }

// Parallel reports whether f and g differ at most in Const.
func (f Form) Parallel(g Form) bool {
	return f.Type == g.Type && f.Base == g.Base && slices.Equal(f.Terms, g.Terms)
}

// Offset returns f + n.
func (f Form) Offset(n int64) Form {
	f.Const = wrap(f.Type, f.Const+n)
	return f
}

// Plus returns f + g. At most one of them is a pointer.
func (f Form) Plus(g Form) Form {
	f.Base = cmp.Or(f.Base, g.Base)
	switch {
	case len(f.Terms) == 0:
		f.Terms = g.Terms
	case len(g.Terms) > 0:
		f = f.withTerms(slices.Concat(f.Terms, g.Terms))
	}
	return f.Offset(g.Const)
}

// Minus returns f - g, which is an integer if g is a pointer.
func (f Form) Minus(g Form) Form {
	if g.Base != nil {
		f = f.AsInt()
	}
	return f.Plus(g.Times(-1))
}

// Times returns the integer f * n.
func (f Form) Times(n int64) Form {
	f = f.AsInt()
	terms := slices.Clone(f.Terms)
	for i := range terms {
		terms[i].Coeff *= n
	}
	return Constant(f.Type, f.Const*n).withTerms(terms)
}

// Mul returns the product of two integers, unless a term would have too many factors.
func (f Form) Mul(g Form) (Form, bool) {
	var terms []Term
	for _, s := range f.Terms {
		for _, t := range g.Terms {
			atoms := slices.Concat(s.Atoms(), t.Atoms())
			if len(atoms) > maxFactors || s.Loop != nil && t.Loop != nil {
				return Form{}, false
			}
			slices.SortFunc(atoms, compareAtoms)
			product := Term{Coeff: s.Coeff * t.Coeff, Loop: cmp.Or(s.Loop, t.Loop)}
			copy(product.Factors[:], atoms)
			terms = append(terms, product)
		}
	}
	product := Form{Type: f.Type}.withTerms(terms).Plus(f.Times(g.Const)).Plus(g.Offset(-g.Const).Times(f.Const))
	return product, len(product.Terms) <= maxTerms
}

// Ratio returns the n for which f is g * n, if there is one.
func (f Form) Ratio(g Form) (n int64, ok bool) {
	switch {
	case len(f.Terms) != len(g.Terms) || g.IsZero():
		return 0, false
	case len(f.Terms) > 0:
		n = f.Terms[0].Coeff / g.Terms[0].Coeff
	default:
		n = f.Const / g.Const
	}
	return n, f.Equal(g.Times(n))
}

// AsInt returns the address that a pointer holds, and an integer as it is.
func (f Form) AsInt() Form {
	base := f.Base
	f.Base = nil
	switch {
	case base == nil:
		return f
	case base.Op == ir.Const:
		return f.Offset(base.Int)
	}
	return f.Plus(Atom{Value: base}.form(f.Type))
}

// Truncated returns the low 32 bits of f.
func (f Form) Truncated() Form {
	f = f.AsInt()
	terms := slices.Clone(f.Terms)
	for i := range terms {
		for j := range terms[i].Factors {
			terms[i].Factors[j].Unsigned = false
		}
	}
	return Constant(ir.I32, f.Const).withTerms(terms)
}

// Split returns f as start + step * the counter of l.
func (f Form) Split(l *ir.Loop) (start, step Form) {
	start, step = f, Form{Type: f.Type}
	start.Terms = nil
	for _, t := range f.Terms {
		switch {
		case t.Loop != l:
			start.Terms = append(start.Terms, t)
		case len(t.Atoms()) == 0:
			step.Const = t.Coeff
		default:
			t.Loop = nil
			step.Terms = append(step.Terms, t)
		}
	}
	return start, step
}

// Invariant reports whether f depends on nothing that l computes or counts.
func (f Form) Invariant(l *ir.Loop) bool {
	for _, t := range f.Terms {
		if t.Loop != nil && l.Contains(t.Loop.Header) ||
			slices.ContainsFunc(t.Atoms(), func(a Atom) bool { return !l.Invariant(a.Value) }) {
			return false
		}
	}
	return f.Base == nil || l.Invariant(f.Base)
}

func (f Form) String() string {
	var text strings.Builder
	if f.Base != nil {
		fmt.Fprintf(&text, "%v + ", f.Base)
	}
	for _, t := range f.Terms {
		fmt.Fprint(&text, t.Coeff)
		for _, a := range t.Atoms() {
			fmt.Fprintf(&text, "*%v", a.Value)
		}
		if t.Loop != nil {
			fmt.Fprintf(&text, "*trips(%v)", t.Loop.Header)
		}
		text.WriteString(" + ")
	}
	return text.String() + fmt.Sprint(f.Const)
}

// A Linear is a value that is Start on a loop's first trip, and grows by Step
// on each. Both are invariant in that loop.
type Linear struct{ Start, Step Form }

// After returns the value once n back edges have been taken.
func (x Linear) After(n int64) Form { return x.Start.Plus(x.Step.Times(n)) }
