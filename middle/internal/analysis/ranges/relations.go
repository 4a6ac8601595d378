package ranges

import "github.com/hoistcc/hoist/middle/ir"

// Decide returns the outcome of x c y within a block, if it is known.
func (a *Analysis) Decide(c ir.Cond, x, y *ir.Value, b *ir.Block) (outcome, known bool) {
	return a.decide(c, x, y, place{b, wholeBlock})
}

// DecideOnEdge is Decide for when b is left by its successor number i.
func (a *Analysis) DecideOnEdge(c ir.Cond, x, y *ir.Value, b *ir.Block, i int) (outcome, known bool) {
	return a.decide(c, x, y, place{b, i})
}

// Holds reports whether x c y is known to be true within a block.
func (a *Analysis) Holds(c ir.Cond, x, y *ir.Value, b *ir.Block) bool {
	outcome, known := a.Decide(c, x, y, b)
	return outcome && known
}

func (a *Analysis) decide(c ir.Cond, x, y *ir.Value, at place) (outcome, known bool) {
	rx, ry := a.answer(x, at), a.answer(y, at)
	if outcome, known = rx.Compare(c, ry); known || y.Op == ir.Const || x.Op == ir.Undef {
		return outcome, known
	}
	if x == y {
		return c.Holds(0, 0), true
	}
	facts := a.candidates(x, at)
	for i := range facts {
		if f := &facts[i]; f.other == y && (f.cond == c || f.cond == c.Negated()) && a.holds(f, at) {
			return f.cond == c, true
		}
	}
	signed := x.Type != ir.Ptr && (!c.IsUnsigned() || rx.NonNegative() && ry.NonNegative())
	below := func(x, y *ir.Value, slack int64) bool {
		p := prover{Analysis: a, signed: signed, fuel: proverFuel}
		return p.atMost(x, y, slack, at, proverDepth)
	}
	switch c.Signed() {
	case ir.Eq, ir.Ne:
		return c == ir.Ne, below(x, y, -1) || below(y, x, -1)
	case ir.Gt, ir.Le:
		c, x, y = c.Swapped(), y, x
	}
	isLess := c.Signed() == ir.Lt
	if below(x, y, -1) {
		return isLess, true
	}
	return !isLess, below(y, x, 0)
}

const (
	proverFuel  = 32
	proverDepth = 5
)

// A prover chains inequalities, in the manner of Bodík, Gupta and Sarkar's ABCD.
type prover struct {
	*Analysis
	signed bool
	fuel   int
}

// atMost reports whether x <= y + slack, in exact arithmetic.
func (p *prover) atMost(x, y *ir.Value, slack int64, at place, depth int) bool {
	if p.fuel--; p.fuel < 0 || x.Op == ir.Undef {
		return false
	}
	if x == y {
		return slack >= 0
	}
	if p.byRanges(p.tested(x, at), p.tested(y, at), slack) {
		return true
	}
	if depth--; depth < 0 {
		return false
	}
	facts := p.candidates(x, at)
	for i := len(facts) - 1; i >= 0; i-- {
		if gap, ok := p.upperBound(&facts[i], at); ok && p.atMost(facts[i].other, y, slack+gap, at, depth) {
			return true
		}
	}
	if term, added, ok := p.sum(x, at); ok && isSmall(added.Max) && p.atMost(term, y, slack-added.Max, at, depth) {
		return true
	}
	if term, added, ok := p.sum(y, at); ok && isSmall(added.Min) && p.atMost(x, term, slack+added.Min, at, depth) {
		return true
	}
	if x.Op == ir.URem && !p.signed || (x.Op == ir.URem || x.Op == ir.SRem) && p.tested(x.Args[1], at).NonNegative() && p.tested(x, at).NonNegative() {
		return p.atMost(x.Args[1], y, slack+1, at, depth)
	}
	return p.everyWay(x, y, -1, func(arg *ir.Value, edge place) bool { return p.atMost(arg, y, slack, edge, depth) }) ||
		p.everyWay(y, x, +1, func(arg *ir.Value, edge place) bool { return p.atMost(x, arg, slack, edge, depth) })
}

func isSmall(n int64) bool { return n == int64(int32(n)) }

func (p *prover) byRanges(x, y Range, slack int64) bool {
	if x.IsEmpty() || y.IsEmpty() || !p.signed && (!x.NonNegative() || !y.NonNegative()) {
		return false
	}
	excess, _ := saturating(ir.Sub, x.Max, y.Min)
	return excess <= slack
}

// upperBound reports whether a fact shows that its subject is at least gap below another value.
func (p *prover) upperBound(f *fact, at place) (gap int64, ok bool) {
	switch order := f.cond.Signed(); {
	case f.other == nil || f.other.Op == ir.Const || !p.holds(f, at):
		return 0, false
	case order == ir.Eq:
		return 0, true
	case order == ir.Lt:
		gap = 1
	case order != ir.Le:
		return 0, false
	}
	return gap, f.cond.IsSigned() == p.signed || p.signed && p.tested(f.other, at).NonNegative()
}

// sum matches v = term + added, which does not overflow.
func (p *prover) sum(v *ir.Value, at place) (term *ir.Value, added Range, ok bool) {
	if !p.signed || !v.NoWrap || v.Op != ir.Add && v.Op != ir.Sub {
		return nil, added, false
	}
	added = p.tested(v.Args[1], at)
	if v.Op == ir.Sub {
		lo, _ := saturating(ir.Sub, 0, added.Max)
		hi, _ := saturating(ir.Sub, 0, added.Min)
		added.Min, added.Max = lo, hi
	}
	return v.Args[0], added, !added.IsEmpty()
}

// everyWay reports whether a claim about phi and a bound holds on each edge into
// the phi's block. A step in the harmless direction keeps it by induction.
func (p *prover) everyWay(phi, bound *ir.Value, harmless int, claim func(*ir.Value, place) bool) bool {
	if phi.Op != ir.Phi || bound.Block == phi.Block || !p.dom.Dominates(bound.Block, phi.Block) {
		return false
	}
	for i, arg := range phi.Args {
		term, added, isSum := p.sum(arg, incoming(phi, i))
		isStep := isSum && term == phi && (harmless > 0 && added.Min >= 0 || harmless < 0 && added.Max <= 0)
		if arg != phi && !isStep && !claim(arg, incoming(phi, i)) {
			return false
		}
	}
	return true
}
