package polytope

import (
	"cmp"
	"math/bits"
	"slices"
)

// A Var names an integer unknown. It is not negative.
type Var int32

// A Point gives values to the variables that are parameters.
type Point map[Var]int64

// An Expr is a constant plus multiples of variables. It never changes. One whose
// numbers grew too large remembers that, and so does all that is made from it.
type Expr struct {
	terms    []term // sorted, and none is zero
	constant int64
	overflow bool
}

type term struct {
	v     Var
	coeff int64
}

// limit bounds the magnitude of every number, so that the sum of two cannot wrap.
const limit = 1 << 61

// Const returns the expression n.
func Const(n int64) Expr { return Expr{constant: n, overflow: tooLarge(n)} }

// Times returns the expression v * n.
func (v Var) Times(n int64) Expr { return Expr{terms: []term{{v, 1}}}.Times(n) }

func tooLarge(n int64) bool { return n > limit || n < -limit }

func abs(n int64) int64 { return max(n, -n) }

// Plus returns e + f.
func (e Expr) Plus(f Expr) Expr {
	sum := Const(e.constant + f.constant)
	sum.overflow = sum.overflow || e.overflow || f.overflow
	if len(f.terms) == 0 {
		sum.terms = e.terms
		return sum
	}
	all := slices.Concat(e.terms, f.terms)
	slices.SortFunc(all, func(s, t term) int { return cmp.Compare(s.v, t.v) })
	sum.terms = all[:0]
	for _, t := range all {
		if last := len(sum.terms) - 1; last >= 0 && sum.terms[last].v == t.v {
			t.coeff += sum.terms[last].coeff
			sum.terms = sum.terms[:last]
		}
		if tooLarge(t.coeff) {
			sum.overflow = true
		} else if t.coeff != 0 {
			sum.terms = append(sum.terms, t)
		}
	}
	return sum
}

// Minus returns e - f.
func (e Expr) Minus(f Expr) Expr { return e.Plus(f.Times(-1)) }

// Offset returns e + n.
func (e Expr) Offset(n int64) Expr { return e.Plus(Const(n)) }

// Times returns e * n.
func (e Expr) Times(n int64) Expr {
	product := Expr{overflow: e.overflow}
	scale := func(x int64) int64 {
		if hi, lo := bits.Mul64(uint64(abs(x)), uint64(abs(n))); hi != 0 || lo > limit {
			product.overflow = true
			return 1
		}
		return x * n
	}
	if n != 0 {
		product.constant, product.terms = scale(e.constant), make([]term, len(e.terms))
		for i, t := range e.terms {
			product.terms[i] = term{t.v, scale(t.coeff)}
		}
	}
	return product
}

// Negated returns what is at least 0 exactly when e is not.
func (e Expr) Negated() Expr { return e.Times(-1).Offset(-1) }

// Coeff returns the coefficient of v.
func (e Expr) Coeff(v Var) int64 {
	for _, t := range e.terms {
		if t.v == v {
			return t.coeff
		}
	}
	return 0
}

// Constant returns the value of e, if it holds no variable.
func (e Expr) Constant() (int64, bool) { return e.constant, len(e.terms) == 0 && !e.overflow }

// At returns e with the values of the parameters filled in.
func (e Expr) At(p Point) Expr {
	for _, t := range e.terms {
		if n, ok := p[t.v]; ok {
			e = e.substitute(t.v, Const(n))
		}
	}
	return e
}

// Range bounds e, given an interval for each variable.
func (e Expr) Range(of func(Var) (lo, hi int64)) (lo, hi int64, ok bool) {
	least, most := Const(e.constant), Const(e.constant)
	for _, t := range e.terms {
		lo, hi := of(t.v)
		if t.coeff < 0 {
			lo, hi = hi, lo
		}
		least, most = least.Plus(Const(lo).Times(t.coeff)), most.Plus(Const(hi).Times(t.coeff))
	}
	return least.constant, most.constant, !e.overflow && !least.overflow && !most.overflow
}

func (e Expr) substitute(v Var, by Expr) Expr {
	n := e.Coeff(v)
	if n == 0 {
		return e
	}
	return e.filter(func(t term) bool { return t.v != v }).Plus(by.Times(n))
}

// filter returns e with only some of its terms.
func (e Expr) filter(keep func(term) bool) Expr {
	e.terms = slices.DeleteFunc(slices.Clone(e.terms), func(t term) bool { return !keep(t) })
	return e
}

// content returns the greatest common divisor of the coefficients.
func (e Expr) content() (g int64) {
	for _, t := range e.terms {
		g = GCD(g, abs(t.coeff))
	}
	return g
}

// over returns e / d rounded down. d is positive and divides the coefficients.
func (e Expr) over(d int64) Expr {
	e.terms, e.constant = slices.Clone(e.terms), floorDiv(e.constant, d)
	for i := range e.terms {
		e.terms[i].coeff /= d
	}
	return e
}

func (e Expr) parallel(f Expr) bool { return slices.Equal(e.terms, f.terms) }

func (e Expr) opposite(f Expr) bool {
	return slices.EqualFunc(e.terms, f.terms, func(s, t term) bool { return s.v == t.v && s.coeff == -t.coeff })
}

// GCD returns the greatest common divisor of two numbers. It ignores one that is 0.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func floorDiv(n, d int64) int64 {
	if n%d < 0 {
		return n/d - 1
	}
	return n / d
}
