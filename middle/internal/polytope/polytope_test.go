package polytope

import (
	"errors"
	"maps"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

const (
	x Var = iota
	y
	z
	n
	q
)

const side = 5 // of the cube around the origin that holds the random sets

func between(v Var, lo, hi Expr) []Expr { return []Expr{v.Times(1).Minus(lo), hi.Minus(v.Times(1))} }

func cube(vars ...Var) (p Polytope) {
	for _, v := range vars {
		p = p.And(between(v, Const(-side), Const(side))...)
	}
	return p
}

func drawConstraints(t *rapid.T, most int, vars ...Var) []Expr {
	coeff := rapid.SampledFrom([]int64{0, 0, 0, 1, 1, -1, -1, 2, -2, 3})
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Expr {
		e := Const(rapid.Int64Range(-6, 9).Draw(t, "constant"))
		for _, v := range vars {
			e = e.Plus(v.Times(coeff.Draw(t, "coefficient")))
		}
		return e
	}), 1, most).Draw(t, "constraints")
}

func value(e Expr, at []int64) int64 {
	sum := e.constant
	for _, t := range e.terms {
		sum += t.coeff * at[t.v]
	}
	return sum
}

func holds(constraints []Expr, at ...int64) bool {
	return !slices.ContainsFunc(constraints, func(e Expr) bool { return value(e, at) < 0 })
}

func bruteForce(member func(i, j, k int64) bool) (count int64) {
	for i := int64(-side); i <= side; i++ {
		for j := int64(-side); j <= side; j++ {
			for k := int64(-side); k <= side; k++ {
				if member(i, j, k) {
					count++
				}
			}
		}
	}
	return count
}

type failer interface{ Fatalf(string, ...any) }

func checkCount(t failer, s Set, at Point, want int64) {
	budget := Budget(1 << 24)
	if got, err := s.Count(at, &budget); err != nil || got.Cmp(big.NewInt(want)) != 0 {
		t.Fatalf("counted %v (%v), want %d", got, err, want)
	}
}

func TestUnionsAndComplements(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawConstraints(t, 2, x, y, z), drawConstraints(t, 2, x, y, z)
		first, rest := Set{cube(x, y, z)}.Split(a...)
		second, neither := rest.Split(b...)
		want := bruteForce(func(i, j, k int64) bool { return holds(a, i, j, k) || holds(b, i, j, k) })
		checkCount(t, slices.Concat(first, second), nil, want)
		checkCount(t, neither, nil, 11*11*11-want)
	})
}

func TestStrides(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawConstraints(t, 3, x, y)
		d := rapid.Int64Range(1, 7).Draw(t, "stride")
		multiples := Set{cube(x, y, z)}.Where(a[1:]...).Divide(a[0], d, q).Where(q.Times(d).Minus(a[0]))
		checkCount(t, multiples, nil, bruteForce(func(i, j, _ int64) bool { return holds(a[1:], i, j) && value(a[0], []int64{i, j})%d == 0 }))
	})
}

func TestProjectionAndEmptiness(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawConstraints(t, 5, x, y, z)
		p := cube(x, y, z).And(a...)
		shadow, exact := p.Project(z)
		covered := map[[2]int64]bool{}
		points := bruteForce(func(i, j, k int64) bool {
			covered[[2]int64{i, j}] = covered[[2]int64{i, j}] || holds(a, i, j, k)
			return holds(a, i, j, k)
		})
		for at, want := range covered {
			if got := !shadow.empty && holds(shadow.constraints, at[:]...); got != want && (want || exact) {
				t.Fatalf("the shadow holds %v: %v", at, got)
			}
		}
		if p.IsEmpty() && points > 0 {
			t.Fatalf("%d points in an empty polytope", points)
		}
	})
	if cycle := (Polytope{}).And(x.Times(1).Minus(y.Times(1)), y.Times(1).Minus(z.Times(1)), z.Times(1).Minus(x.Times(1)).Offset(-1)); !cycle.IsEmpty() {
		t.Error("x >= y >= z > x has a solution")
	}
}

// evaluate returns the value of c, and whether the parameters are in its region.
func evaluate(c *Closed, at Point) (*big.Rat, bool) {
	at = maps.Clone(at)
	for i, q := range c.quotients {
		at[firstQuotient+Var(i)] = floorDiv(q.dividend.At(at).constant, q.divisor)
	}
	p := c.total
	for v, value := range at {
		p = p.substitute(v, Const(value))
	}
	return append(p, monomial{coeff: new(big.Rat)})[0].coeff, !c.region.rewrite(func(e Expr) Expr { return e.At(at) }).empty
}

func TestFormulaHoldsInAllItsRegion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := drawConstraints(t, 3, x, y, n)
		s, near, budget := Set{cube(x, y, z).And(a...)}, rapid.Int64Range(-9, 9).Draw(t, "n"), Budget(1<<24)
		c, err := Formula(Point{n: near}, &budget, s)
		if err != nil {
			t.Fatal(err)
		}
		for size := int64(-9); size <= 9; size++ {
			want := bruteForce(func(i, j, k int64) bool { return holds(a, i, j, k, size) })
			if got, valid := evaluate(c, Point{n: size}); valid && got.Cmp(big.NewRat(want, 1)) != 0 || !valid && size == near {
				t.Fatalf("n = %d gives %v (in the region: %v), want %d", size, got, valid, want)
			}
			checkCount(t, s, Point{n: size}, want)
		}
	})
}

func TestFormat(t *testing.T) {
	name := func(Var) string { return "n" }
	rows := Set{{}}.Where(between(x, Const(0), n.Times(1).Offset(-1))...)
	for want, s := range map[string]Set{
		"(n*n - n)/2": rows.Where(between(y, Const(0), x.Times(1).Offset(-1))...),
		"n - 5":       rows.Where(x.Times(1).Offset(-5)),
		"(n/4) + 1":   Set{{}}.Where(x.Times(1), n.Times(1).Minus(x.Times(4))),
	} {
		budget := Budget(100)
		c, err := Formula(Point{n: 1000}, &budget, s)
		if err != nil || c.Format(name) != want {
			t.Fatalf("got %v (%v), want %s", c, err, want)
		}
		if got := Conditions(name, c); want == "n - 5" && !slices.Equal(got, []string{"n >= 6"}) {
			t.Errorf("%s holds if %q", want, got)
		}
	}
}

func TestSizeCostsNothing(t *testing.T) {
	const edge = 1 << 40
	simplex := Set{{}}.Where(slices.Concat(between(x, Const(1), Const(edge)), between(y, Const(1), x.Times(1)), between(z, Const(1), y.Times(1)))...)
	budget := Budget(100)
	if got, err := simplex.Count(nil, &budget); err != nil || got.Cmp(new(big.Int).Binomial(edge+2, 3)) != 0 {
		t.Errorf("counted %v (%v)", got, err)
	}
}

func TestRefusals(t *testing.T) {
	wide := Set{{}}.Where(slices.Concat(between(x, Const(0), Const(1<<30)), between(y, Const(0), Const(1<<30)))...)
	for want, s := range map[error]Set{
		ErrUnbounded: Set{{}}.Where(x.Times(1)),
		ErrOverflow:  wide.Where(x.Times(1 << 40).Times(1 << 40).Minus(y.Times(1))),
		ErrBudget:    wide.Where(x.Times(100003).Minus(y.Times(100019))),
	} {
		budget := Budget(1000)
		if _, err := s.Count(nil, &budget); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}
