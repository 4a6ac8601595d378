package polytope

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A Closed form is a count: a polynomial in the parameters and in quotients of
// them, with the region of the parameters in which it is exact.
type Closed struct {
	total     polynomial
	quotients []quotient
	region    Polytope
}

// A quotient is rounded down. The nth one is the variable firstQuotient + n.
type quotient struct {
	dividend Expr
	divisor  int64
}

const firstQuotient Var = 1 << 30

// Format writes the count, in which / rounds down.
func (c *Closed) Format(name func(Var) string) string { return c.format(c.total, name) }

// Conditions writes the inequalities that make up the region of the forms.
func Conditions(name func(Var) string, forms ...*Closed) (conditions []string) {
	var plain Polytope // the constraints without quotients mean the same in every form
	write := func(c *Closed, e Expr) {
		bound, relation := -e.constant, ">="
		if e.constant = 0; !slices.ContainsFunc(e.terms, func(t term) bool { return t.coeff > 0 }) {
			e, bound, relation = e.Times(-1), -bound, "<="
		}
		if text := fmt.Sprint(c.format(e.polynomial(), name), " ", relation, " ", bound); !slices.Contains(conditions, text) {
			conditions = append(conditions, text)
		}
	}
	for _, c := range forms {
		for _, e := range c.region.constraints {
			if e.terms[len(e.terms)-1].v < firstQuotient {
				plain.add(e)
			} else {
				write(c, e)
			}
		}
	}
	for _, e := range plain.constraints {
		write(nil, e)
	}
	return conditions
}

func (c *Closed) format(p polynomial, name func(Var) string) string {
	denominator := new(big.Rat).SetInt64(1)
	for _, m := range p {
		denominator.Mul(denominator, new(big.Rat).SetInt(new(big.Rat).Mul(m.coeff, denominator).Denom()))
	}
	var text strings.Builder
	for i, m := range p {
		n := new(big.Rat).Mul(m.coeff, denominator)
		switch {
		case i > 0 && n.Sign() < 0:
			text.WriteString(" - ")
		case i > 0:
			text.WriteString(" + ")
		case n.Sign() < 0:
			text.WriteString("-")
		}
		var factors []string
		if digits := n.Abs(n).RatString(); digits != "1" || len(m.vars) == 0 {
			factors = append(factors, digits)
		}
		for _, v := range m.vars {
			factors = append(factors, c.formatVar(v, name))
		}
		text.WriteString(strings.Join(factors, "*"))
	}
	if d := denominator.RatString(); d != "1" {
		return "(" + text.String() + ")/" + d
	} else if len(p) == 0 {
		return "0"
	}
	return text.String()
}

func (c *Closed) formatVar(v Var, name func(Var) string) string {
	if v < firstQuotient {
		return name(v)
	}
	q := c.quotients[v-firstQuotient]
	dividend := q.dividend.polynomial()
	if len(dividend) > 1 {
		return fmt.Sprintf("((%s)/%d)", c.format(dividend, name), q.divisor)
	}
	return fmt.Sprintf("(%s/%d)", c.format(dividend, name), q.divisor)
}
