package nests

import "fmt"

// An expr is an int expression, which may stand as any operand, and its bounds.
type expr struct {
	text   string
	lo, hi int
}

func constant(n int) expr {
	if n < 0 {
		return expr{fmt.Sprintf("(%d)", n), n, n}
	}
	return expr{fmt.Sprint(n), n, n}
}

func (x expr) plus(y expr) expr {
	if y.text == "0" {
		return x
	}
	return expr{fmt.Sprintf("(%s + %s)", x.text, y.text), x.lo + y.lo, x.hi + y.hi}
}

func (x expr) times(y expr) expr {
	if y.text == "1" {
		return x
	}
	a, b, c, d := x.lo*y.lo, x.lo*y.hi, x.hi*y.lo, x.hi*y.hi
	return expr{fmt.Sprintf("(%s * %s)", x.text, y.text), min(a, b, c, d), max(a, b, c, d)}
}

func (g *generator) param() expr { return expr{pick(g, "a", "b", "c"), leastParam, greatestParam} }

// affine returns a sum whose magnitude is at most a few hundred.
func (g *generator) affine() expr {
	e := g.counter().small.times(constant(pick(g, 1, 1, 1, 1, -1, 2, 3, -4)))
	if g.chance(35) {
		e = e.plus(g.counter().small.times(constant(pick(g, 1, -1, 2))))
	}
	if g.chance(25) {
		e = e.plus(g.param().times(constant(pick(g, 1, -1))))
	}
	return e.plus(constant(pick(g, 0, 0, g.between(-12, 12))))
}

func (g *generator) polynomial() expr {
	x, y := g.affine(), g.affine()
	switch g.IntN(4) {
	case 0:
		return x.times(y)
	case 1:
		return x.times(y).times(g.counter().small).plus(g.affine())
	case 2:
		return x.times(x).times(constant(pick(g, 1, 2, 3))).plus(g.param())
	}
	return x.times(x).plus(y.times(y))
}

// condition returns one with at most so many levels of logical operators.
func (g *generator) condition(depth int) string {
	switch n := g.IntN(100); {
	case depth == 0 || n < 55:
		return g.comparison()
	case n < 62:
		return fmt.Sprintf("!(%s)", g.condition(depth-1))
	}
	return fmt.Sprintf("((%s) %s (%s))", g.condition(depth-1), pick(g, "&&", "&&", "||", "||", "&", "|"), g.condition(depth-1))
}

func (g *generator) comparison() string {
	relation := pick(g, "<", "<", "<=", ">", ">=", "==", "!=")
	k, e := g.counter(), g.affine()
	switch n := g.IntN(100); {
	case n < 12:
		return fmt.Sprintf("%s %s %s", k.small.text, relation, g.bound().text)
	case n < 20:
		return fmt.Sprintf("%s %s %s", e.text, relation, g.affine().text)
	case n < 30:
		return fmt.Sprintf("%[1]s >= 0 && %[1]s < %[2]s", e.text, pick(g, g.param(), constant(max(e.hi-g.IntN(4), 1))).text)
	case n < 45:
		limit := pick(g, constant(g.between(0, 300)), g.param().times(g.param()))
		return fmt.Sprintf("%s %s %s", g.polynomial().text, relation, limit.text)
	case n < 52:
		return g.floating(relation)
	case n < 64:
		return g.wrapping(k, relation)
	case n < 68:
		return fmt.Sprintf("%s %% %d %s 1", e.text, g.between(2, 5), relation)
	case n < 71:
		return fmt.Sprintf("%s & 4", g.element())
	case k.base != "":
		offset := pick(g, fmt.Sprint(g.IntN(reach+1)), fmt.Sprintf("(%s & 15)", g.param().text))
		return fmt.Sprintf("%s %s (%s)(%s + %s)", k.name, relation, k.typ, k.base, offset)
	}
	return fmt.Sprintf("%s %s %d", e.text, relation, pick(g, e.lo+1, e.hi-1, g.between(e.lo, e.hi)))
}

// wrapping compares a value that may pass an end of its type.
func (g *generator) wrapping(k counter, relation string) string {
	typ := pick(g, "unsigned", "unsigned", "int", "int", "unsigned char", "signed char", "short", "unsigned long long")
	near := func() string {
		return fmt.Sprintf("(%s + %s)", pick(g, "0u", "0u", "2147483640u", "4294967280u", "120u", "32760u"), pick(g, g.param(), constant(g.between(-9, 9))).text)
	}
	step := pick(g, "1u", "1u", "1u", "-1u", "3u", "0x10000001u", "0x40000000u")
	return fmt.Sprintf("(%[1]s)((unsigned)%[2]s * %[3]s + %[4]s) %[5]s (%[1]s)%[6]s", typ, k.name, step, near(), relation, near())
}

// floating compares values that are rounded, and may be infinite or no number.
func (g *generator) floating(relation string) string {
	f, x, y := pick(g, "f", ""), g.affine(), g.affine()
	n := g.between(x.lo, x.hi)
	switch g.IntN(4) {
	case 0:
		return fmt.Sprintf("%s * 0.1%s %s %.1f%s", x.text, f, relation, float64(n)/10, f)
	case 1:
		return fmt.Sprintf("%s + 16777216.0f %s %d.0f", x.text, relation, 16777216+n)
	case 2:
		return fmt.Sprintf("%s / (%s * 1.0%s) %s 0.5%s", x.text, y.text, f, relation, f)
	}
	return fmt.Sprintf("(%[1]s / 3.0%[3]s) * (%[1]s / 3.0%[3]s) + %[2]s * 0.25%[3]s %[4]s %[5]d", x.text, y.text, f, relation, g.IntN(30))
}
