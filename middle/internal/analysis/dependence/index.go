package dependence

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Index is a 32-bit subscript that a 64-bit address extends, and that might wrap,
// as i*n + j may if they are unsigned. Linear is a number with the same low 32
// bits. The two are equal if Linear stays in the range of the subscript's type.
type Index struct {
	Linear
	Loop     *Loop
	Unsigned bool
}

// ofIndexed is like Of, for an address that is linear only if some indices do not wrap.
func (l *Loop) ofIndexed(address *ir.Value) (x Linear, indices []Index, ok bool) {
	rest := l.sum(address)
	var scaled []Linear
	for _, t := range rest.Terms {
		term, atom := induction.Form{Type: rest.Type, Terms: []induction.Term{t}}, t.Factors[0]
		if _, linear := l.Linear(term); linear {
			continue
		}
		if len(t.Atoms()) != 1 || rest.Type != ir.I64 || atom.Value.Type != ir.I32 {
			return x, nil, false
		}
		narrow, linear := l.Of(atom.Value)
		if !linear || !narrow.hasModestSteps() {
			return x, nil, false
		}
		wide := narrow.mapped(func(f induction.Form) induction.Form { return widened(f, atom.Unsigned) })
		indices = append(indices, Index{wide, l, atom.Unsigned})
		scaled = append(scaled, wide.mapped(func(f induction.Form) induction.Form { return f.Times(t.Coeff) }))
		rest = rest.Minus(term)
	}
	x, ok = l.Linear(rest)
	for _, y := range scaled {
		x.Start = x.Start.Plus(y.Start)
		for level := range x.Steps {
			x.Steps[level] = x.Steps[level].Plus(y.Steps[level])
		}
	}
	return x, indices, ok
}

func (x Linear) mapped(change func(induction.Form) induction.Form) Linear {
	x.Start = change(x.Start)
	for level, step := range x.Steps {
		x.Steps[level] = change(step)
	}
	return x
}

func (x *Linear) hasModestSteps() bool {
	return !slices.ContainsFunc(x.Steps[:], func(step induction.Form) bool { return !modest(step.Const) })
}

// widened returns a 64-bit form whose low half is f.
func widened(f induction.Form, unsigned bool) induction.Form {
	wide := induction.Constant(ir.I64, f.Const)
	for _, t := range f.Terms {
		for i, atom := range t.Atoms() {
			t.Factors[i].Unsigned = unsigned && atom.Value.Type == ir.I32
		}
		wide = wide.Plus(induction.Form{Type: ir.I64, Terms: []induction.Term{t}})
	}
	return wide
}
