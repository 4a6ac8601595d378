package polytope

import (
	"cmp"
	"math/big"
	"slices"
)

// A polynomial is a sum of monomials, those of the highest degree first. Neither ever changes.
type polynomial []monomial

type monomial struct {
	coeff *big.Rat
	vars  []Var // sorted; a power repeats its variable
}

func compareMonomials(m, n monomial) int {
	return cmp.Or(cmp.Compare(len(n.vars), len(m.vars)), slices.Compare(m.vars, n.vars))
}

func (e Expr) polynomial() (p polynomial) {
	for _, t := range e.terms {
		p = append(p, monomial{new(big.Rat).SetInt64(t.coeff), []Var{t.v}})
	}
	if e.constant != 0 {
		p = append(p, monomial{coeff: new(big.Rat).SetInt64(e.constant)})
	}
	return p
}

// collect sorts and combines monomials in place.
func collect(all []monomial) polynomial {
	slices.SortFunc(all, compareMonomials)
	p := all[:0]
	for _, m := range all {
		if last := len(p) - 1; last >= 0 && slices.Equal(p[last].vars, m.vars) {
			m.coeff = new(big.Rat).Add(m.coeff, p[last].coeff)
			p = p[:last]
		}
		if m.coeff.Sign() != 0 {
			p = append(p, m)
		}
	}
	return p
}

func (p polynomial) plus(q polynomial) polynomial { return collect(slices.Concat(p, q)) }

func (p polynomial) minus(q polynomial) polynomial { return p.plus(q.times(Const(-1).polynomial())) }

func (p polynomial) times(q polynomial) polynomial {
	all := make([]monomial, 0, len(p)*len(q))
	for _, m := range p {
		for _, n := range q {
			vars := slices.Concat(m.vars, n.vars)
			slices.Sort(vars)
			all = append(all, monomial{new(big.Rat).Mul(m.coeff, n.coeff), vars})
		}
	}
	return collect(all)
}

// powers returns the coefficient of each power of v, from the 0th up.
func (p polynomial) powers(v Var) (coeffs []polynomial) {
	for _, m := range p {
		rest := slices.DeleteFunc(slices.Clone(m.vars), func(w Var) bool { return w == v })
		degree := len(m.vars) - len(rest)
		for len(coeffs) <= degree {
			coeffs = append(coeffs, nil)
		}
		coeffs[degree] = append(coeffs[degree], monomial{m.coeff, rest})
	}
	return coeffs
}

func (p polynomial) substitute(v Var, by Expr) (result polynomial) {
	x := by.polynomial()
	for _, coeff := range slices.Backward(p.powers(v)) {
		result = result.times(x).plus(coeff)
	}
	return result
}

// antidifference returns an F for which F(v) - F(v-1) is p. The sum of p over
// any range of v is then the difference of two values of F.
func (p polynomial) antidifference(v Var) (sum polynomial) {
	for len(p) > 0 { // each round cancels the highest power
		coeffs := p.powers(v)
		n := len(coeffs)
		part := coeffs[n-1].times(polynomial{{big.NewRat(1, int64(n)), slices.Repeat([]Var{v}, n)}})
		sum, p = sum.plus(part), p.minus(part).plus(part.substitute(v, v.Times(1).Offset(-1)))
	}
	return sum
}
