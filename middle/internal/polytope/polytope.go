// Package polytope describes sets of integer points by affine constraints, and
// counts their members in closed form.
//
// A constraint is an expression that is at least 0. A stride, a quotient or a
// remainder takes one more variable, which the others determine, so that it
// does not change the number of points.
package polytope

import "slices"

// A Polytope is a conjunction of constraints. It never changes. The zero value
// has none, and so holds the one point that has no coordinates.
type Polytope struct {
	constraints []Expr // no two are parallel, and the coefficients of each are coprime
	empty       bool   // two of them plainly contradict each other
	overflow    bool   // one was left out because its numbers were too large
}

// maxConstraints bounds the growth of projections.
const maxConstraints = 64

// And returns the points of p at which each expression is at least 0.
func (p Polytope) And(constraints ...Expr) Polytope {
	p.constraints = append(make([]Expr, 0, len(p.constraints)+len(constraints)), p.constraints...)
	for _, e := range constraints {
		p.add(e)
	}
	return p
}

func (p *Polytope) add(e Expr) {
	switch g := e.content(); {
	case e.overflow:
		p.overflow = true
		return
	case g == 0:
		p.empty = p.empty || e.constant < 0
		return
	case g > 1:
		e = e.over(g)
	}
	known := false
	for i, old := range p.constraints {
		if old.parallel(e) {
			p.constraints[i].constant, known = min(old.constant, e.constant), true
		} else if old.opposite(e) && old.constant+e.constant < 0 {
			p.empty = true
		}
	}
	if !known {
		p.constraints = append(p.constraints, e)
	}
}

// rewrite applies f to each constraint.
func (p Polytope) rewrite(f func(Expr) Expr) Polytope {
	old := p.constraints
	p.constraints = make([]Expr, 0, len(old))
	for _, e := range old {
		p.add(f(e))
	}
	return p
}

// bounds sorts the constraints into those that bound v from below, from above, and not at all.
func (p Polytope) bounds(v Var) (lower, upper []Expr, rest Polytope) {
	rest = Polytope{empty: p.empty, overflow: p.overflow}
	for _, e := range p.constraints {
		switch n := e.Coeff(v); {
		case n > 0:
			lower = append(lower, e)
		case n < 0:
			upper = append(upper, e)
		default:
			rest.constraints = append(rest.constraints, e)
		}
	}
	return lower, upper, rest
}

// Project eliminates v by the method of Fourier and Motzkin. The shadow holds
// every point for which some v lies in p, and if it is exact, no other.
func (p Polytope) Project(v Var) (shadow Polytope, exact bool) {
	lower, upper, shadow := p.bounds(v)
	exact = true
	for _, lo := range lower {
		for _, hi := range upper {
			if len(shadow.constraints) >= maxConstraints {
				return shadow, false
			}
			a, b := lo.Coeff(v), -hi.Coeff(v)
			shadow.add(lo.Times(b).Plus(hi.Times(a)))
			exact = exact && (a == 1 || b == 1)
		}
	}
	return shadow, exact && !shadow.overflow
}

// IsEmpty reports whether projection shows that p has no point. It can miss a
// sliver that passes between the integers, whose Count is then 0.
func (p Polytope) IsEmpty() bool {
	for !p.empty {
		i := slices.IndexFunc(p.constraints, func(e Expr) bool { return len(e.terms) > 1 })
		if i < 0 {
			return false
		}
		terms := p.constraints[i].terms
		p, _ = p.Project(terms[len(terms)-1].v)
	}
	return true
}

// A Set is a union of polytopes that have no point in common.
type Set []Polytope

// Where returns the points of s at which each expression is at least 0.
func (s Set) Where(constraints ...Expr) (inside Set) {
	for _, p := range s {
		if p = p.And(constraints...); !p.IsEmpty() {
			inside = append(inside, p)
		}
	}
	return inside
}

// Split returns what Where does, and the rest of s.
func (s Set) Split(constraints ...Expr) (inside, outside Set) {
	for _, p := range s {
		part := p.And(constraints...)
		if part.IsEmpty() {
			outside = append(outside, p)
			continue
		}
		for _, e := range constraints {
			if rest := p.And(e.Negated()); !rest.IsEmpty() {
				outside, p = append(outside, rest), p.And(e)
			}
		}
		inside = append(inside, p)
	}
	return inside, outside
}

// Divide returns s with the new variable q, which is e / d rounded down for a positive d.
func (s Set) Divide(e Expr, d int64, q Var) Set {
	remainder := e.Minus(q.Times(d))
	return s.Where(remainder, Const(d-1).Minus(remainder))
}
