package polytope

import (
	"errors"
	"maps"
	"math"
	"math/big"
	"slices"
)

// The reasons why a set cannot be counted.
var (
	ErrUnbounded = errors.New("the set is unbounded")
	ErrOverflow  = errors.New("a coefficient is too large")
	ErrBudget    = errors.New("counting would take too long")
)

// A Budget is the number of steps that counting may still take. The size of the
// set does not matter: steps go to its corners and its strides.
type Budget int

// Count returns the number of points in s, for the given parameters.
func (s Set) Count(at Point, budget *Budget) (*big.Int, error) {
	c := counter{budget: budget}
	for _, p := range s {
		if len(at) > 0 {
			p = p.rewrite(func(e Expr) Expr { return e.At(at) })
		}
		if err := c.sum(p, Const(1).polynomial()); err != nil {
			return nil, err
		}
	}
	if len(c.total) == 0 {
		return new(big.Int), nil
	}
	return c.total[0].coeff.Num(), nil
}

// Formula returns the number of points in the sets, as a function of the
// parameters. There may be another for each region of these; it is the one
// that holds around near.
func Formula(near Point, budget *Budget, sets ...Set) (*Closed, error) {
	c := counter{budget: budget, at: maps.Clone(near)}
	for _, p := range slices.Concat(sets...) {
		if err := c.sum(p, Const(1).polynomial()); err != nil {
			return nil, err
		}
	}
	return &c.Closed, nil
}

// A counter sums polynomials over polytopes one variable at a time, as in Pugh,
// "Counting Solutions to Presburger Formulas".
type counter struct {
	Closed
	at     Point // the parameters, and the quotients made from them
	budget *Budget
}

func (c *counter) isParameter(t term) bool { _, ok := c.at[t.v]; return ok }

func (c *counter) isVariable(t term) bool { return !c.isParameter(t) }

// sum adds to the total the values of weight at all points of p.
func (c *counter) sum(p Polytope, weight polynomial) error {
	if *c.budget -= Budget(1 + len(weight)); *c.budget < 0 {
		return ErrBudget
	}
	if len(c.at) > 0 && !p.empty {
		p = p.rewrite(c.settle)
	}
	switch {
	case p.empty || len(weight) == 0:
		return nil
	case p.overflow || c.region.overflow:
		return ErrOverflow
	case len(p.constraints) == 0:
		c.total = c.total.plus(weight)
		return nil
	}
	v := c.easiest(p)
	lower, upper, rest := p.bounds(v)
	if len(lower) == 0 || len(upper) == 0 {
		return ErrUnbounded
	}
	for _, e := range slices.Concat(lower, upper) {
		if w, period := c.obstacle(e, v); period > 1 {
			return c.sumByResidues(p, weight, w, period)
		}
	}
	return c.sumBetween(rest, weight, v, lower, upper)
}

// settle decides a constraint on parameters alone. Any other it divides by the
// common factor of its variables, for which the parameters may need a quotient.
func (c *counter) settle(e Expr) Expr {
	variables, fixed := e.filter(c.isVariable), e.filter(c.isParameter)
	variables.constant = 0
	switch g := variables.content(); {
	case g == 0:
		value := e.At(c.at)
		if value.constant < 0 {
			e = e.Negated()
		}
		c.region.add(e)
		return value
	case g > 1:
		return variables.over(g).Plus(c.quotient(fixed, g))
	}
	return e
}

// quotient returns e / d rounded down, for an e of parameters alone.
func (c *counter) quotient(e Expr, d int64) Expr {
	value := e.At(c.at)
	if value.overflow {
		return value
	}
	if len(e.terms) == 0 {
		return e.over(d)
	} else if e.terms[0].coeff < 0 { // one sign makes more quotients coincide
		return c.quotient(e.Times(-1).Offset(d-1), d).Times(-1)
	}
	i := slices.IndexFunc(c.quotients, func(q quotient) bool {
		return q.divisor == d && q.dividend.parallel(e) && (q.dividend.constant-e.constant)%d == 0
	})
	if i < 0 {
		whole := floorDiv(e.constant, d)
		i, c.quotients = len(c.quotients), append(c.quotients, quotient{e.Offset(-whole * d), d})
		c.at[firstQuotient+Var(i)] = floorDiv(value.constant, d) - whole
	}
	return (firstQuotient + Var(i)).Times(1).Offset((e.constant - c.quotients[i].dividend.constant) / d)
}

// obstacle returns a variable that keeps the constraint e from being a whole
// bound for v, and the number of residue classes of it that cure that; or 1.
func (c *counter) obstacle(e Expr, v Var) (Var, int64) {
	n := abs(e.Coeff(v))
	for _, t := range e.terms {
		if t.coeff%n != 0 && c.isVariable(t) {
			return t.v, n / GCD(n, abs(t.coeff))
		}
	}
	return v, 1
}

// easiest returns the variable whose elimination makes the fewest cases.
func (c *counter) easiest(p Polytope) (best Var) {
	fewest := math.Inf(1)
	var seen []Var
	for _, first := range p.constraints {
		for _, t := range first.terms {
			if c.isParameter(t) || slices.Contains(seen, t.v) {
				continue
			}
			seen = append(seen, t.v)
			lower, upper, classes := 0.0, 0.0, 1.0
			for _, e := range p.constraints {
				n := e.Coeff(t.v)
				if n == 0 {
					continue
				} else if n > 0 {
					lower++
				} else {
					upper++
				}
				_, period := c.obstacle(e, t.v)
				classes = max(classes, float64(period))
			}
			// Residues are dearer than they look: they scale the other constraints too.
			if cases := lower * upper * classes * classes * classes; cases < fewest {
				best, fewest = t.v, cases
			}
		}
	}
	return best
}

// sumByResidues writes v as period * v + r, for each r in turn.
func (c *counter) sumByResidues(p Polytope, weight polynomial, v Var, period int64) error {
	for r := range period {
		by := v.Times(period).Offset(r)
		if err := c.sum(p.rewrite(func(e Expr) Expr { return e.substitute(v, by) }), weight.substitute(v, by)); err != nil {
			return err
		}
	}
	return nil
}

// sumBetween eliminates v, whose coefficient in each bound is 1 or -1. Each
// pair of bounds has a chamber of rest, in which they are the tightest.
func (c *counter) sumBetween(rest Polytope, weight polynomial, v Var, lower, upper []Expr) error {
	var antidifference polynomial
	for i, lo := range lower {
		for j, hi := range upper {
			chamber := rest.And(slices.Concat(tightest(lower, i), tightest(upper, j), []Expr{lo.Plus(hi)})...)
			if *c.budget--; chamber.IsEmpty() {
				continue
			}
			beforeFirst, last := v.Times(1).Minus(lo).Offset(-1), hi.Plus(v.Times(1))
			var summed polynomial
			switch length := last.Minus(beforeFirst); {
			case length.overflow:
				return ErrOverflow
			case !slices.ContainsFunc(weight, func(m monomial) bool { return slices.Contains(m.vars, v) }):
				summed = weight.times(length.polynomial())
			default:
				if antidifference == nil {
					antidifference = weight.antidifference(v)
				}
				*c.budget -= Budget(4 * len(antidifference))
				summed = antidifference.substitute(v, last).minus(antidifference.substitute(v, beforeFirst))
			}
			if err := c.sum(chamber, summed); err != nil {
				return err
			}
		}
	}
	return nil
}

// tightest returns the constraints under which bound i is the first of the tightest.
func tightest(bounds []Expr, i int) (constraints []Expr) {
	for j, other := range bounds {
		if j < i {
			constraints = append(constraints, other.Minus(bounds[i]).Offset(-1))
		} else if j > i {
			constraints = append(constraints, other.Minus(bounds[i]))
		}
	}
	return constraints
}
