package domain

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/polytope"
)

const (
	maxCounter    = 1 << 48
	maxParameters = 6
	// maxCoefficient keeps out the factors that make sense only modulo a power of two.
	maxCoefficient = 1 << 20
	numSamples     = 2
)

// sampleTrips is how often a loop with a symbolic bound is taken to go round.
// Counts are compared for a short run and for a long one.
var sampleTrips = [numSamples]int64{12, 1200}

// A variable is a counter, a parameter or a quotient.
type variable struct {
	lo, hi int64
	atom   induction.Atom // of a parameter
}

func (n *Nest) newVariable(v variable) polytope.Var {
	n.variables = append(n.variables, v)
	return polytope.Var(len(n.variables) - 1)
}

// Symbolic reports whether the nest has parameters.
func (n *Nest) Symbolic() bool { return len(n.samples[0]) > 0 }

func (n *Nest) rangeOf(e polytope.Expr) (lo, hi int64, ok bool) {
	return e.Range(func(v polytope.Var) (int64, int64) { return n.variables[v].lo, n.variables[v].hi })
}

func (n *Nest) parameter(atom induction.Atom) (polytope.Var, bool) {
	i := slices.IndexFunc(n.variables, func(v variable) bool { return v.atom.Value == atom.Value })
	return polytope.Var(i), i >= 0
}

// addParameters makes parameters of the unknowns in the distance of a loop. Their
// samples are large if they make it longer, and 0 if they make it shorter.
func (n *Nest) addParameters(distance induction.Form, stride int64) {
	for _, t := range distance.Terms {
		if t.Loop != nil || len(t.Atoms()) != 1 || !n.Root.Invariant(t.Factors[0].Value) || len(n.samples[0]) == maxParameters {
			continue
		}
		if _, known := n.parameter(t.Factors[0]); known {
			continue
		}
		v := n.newVariable(variable{atom: t.Factors[0]})
		for i, trips := range sampleTrips {
			if n.samples[i] == nil {
				n.samples[i] = polytope.Point{}
			}
			n.samples[i][v] = 0
			if t.Coeff > 0 {
				n.samples[i][v] = (trips*stride+max(-distance.Const, 0))/t.Coeff + 1
			}
			n.variables[v].hi = n.samples[i][v]
		}
	}
}

// affine returns an integer form over the variables of the nest.
func (n *Nest) affine(f induction.Form) (polytope.Expr, bool) {
	return n.affineWith(f, n.parameterExpr)
}

func (n *Nest) parameterExpr(atom induction.Atom) (polytope.Expr, bool) {
	v, ok := n.parameter(atom)
	return v.Times(1), ok
}

func (n *Nest) affineWith(f induction.Form, atom func(induction.Atom) (polytope.Expr, bool)) (polytope.Expr, bool) {
	sum := polytope.Const(f.Const)
	for _, t := range f.Terms {
		var x polytope.Expr
		ok := false
		if l := n.loops[t.Loop]; l != nil && len(t.Atoms()) == 0 {
			x, ok = l.counter.Times(1), true
		} else if t.Loop == nil && len(t.Atoms()) == 1 {
			x, ok = atom(t.Factors[0])
		}
		if !ok || t.Coeff > maxCoefficient || t.Coeff < -maxCoefficient {
			return sum, false
		}
		sum = sum.Plus(x.Times(t.Coeff))
	}
	return sum, true
}
