package mulconst

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

// prices says what the steps of a plan cost.
type prices struct {
	add, shift                  int
	freeInSum, freeInDifference int // the largest shift of an operand that costs nothing
}

// A term is an operand of a step, shifted left.
type term struct {
	of    source
	shift int
}

type source uint8

const (
	zero source = iota
	multiplicand
	partial // the result of the step before
)

// A plan computes left op right, after the steps before it.
type plan struct {
	before      *plan // nil for the multiplicand itself
	op          ir.Op // Add or Sub
	left, right term
	cost        int // of all the steps
}

func (p *plan) build(b *ir.Builder, x *ir.Value) *ir.Value {
	if p.before == nil {
		return x
	}
	sources := [...]*ir.Value{zero: b.Const(x.Type, 0), multiplicand: x, partial: p.before.build(b, x)}
	operand := func(t term) *ir.Value { return b.Imm(ir.Shl, sources[t.of], int64(t.shift)) }
	return b.Binary(p.op, operand(p.left), operand(p.right))
}

func (p prices) of(step plan) int {
	shift, free := max(step.left.shift, step.right.shift), p.freeInSum
	if step.op == ir.Sub {
		free = p.freeInDifference
	}
	switch {
	case step.right.of == zero:
		return p.shift
	case shift <= free:
		return p.add
	}
	return p.add + p.shift
}

// A planner searches by branch and bound, and remembers.
type planner struct {
	prices
	width  int
	best   map[int64]*plan
	failed map[int64]int // the highest limit under which a factor has no plan
}

func newPlanner(p prices, width int) *planner {
	return &planner{p, width, map[int64]*plan{1: {}}, map[int64]int{}}
}

// find returns the cheapest plan for a factor, or nil if that costs more than limit.
func (p *planner) find(factor int64, limit int) *plan {
	factor = factor << (64 - p.width) >> (64 - p.width)
	if known := p.best[factor]; known != nil && known.cost <= limit {
		return known
	} else if known != nil || factor == 0 || limit <= p.failed[factor] {
		return nil
	}
	var best *plan
	p.lastSteps(factor, func(rest int64, step plan) {
		price := p.of(step)
		if before := p.find(rest, limit-price); before != nil {
			step.before, step.cost = before, before.cost+price
			best, limit = &step, step.cost-1
		}
	})
	if best == nil {
		p.failed[factor] = max(p.failed[factor], limit)
	} else {
		p.best[factor] = best
	}
	return best
}

// lastSteps proposes the steps that give the factor n from a partial product, rest.
func (p *planner) lastSteps(n int64, propose func(rest int64, step plan)) {
	sum := func(left, right term) plan { return plan{op: ir.Add, left: left, right: right} }
	difference := func(left, right term) plan { return plan{op: ir.Sub, left: left, right: right} }
	x, self := term{of: multiplicand}, term{of: partial}
	// shifted proposes a step in which the partial product is shifted to give m.
	shifted := func(m int64, step func(term) plan) {
		if k := bits.TrailingZeros64(uint64(m)); k < p.width {
			propose(m>>k, step(term{partial, k}))
		}
	}
	if low := bits.TrailingZeros64(uint64(n)); low > 0 {
		shifted(n, func(t term) plan { return sum(t, term{}) })
	} else {
		shifted(n-1, func(t term) plan { return sum(x, t) })
		shifted(n+1, func(t term) plan { return difference(t, x) })
		shifted(1-n, func(t term) plan { return difference(x, t) })
		for k := 1; k < min(bits.Len64(uint64(max(n, -n)))+1, p.width-1); k++ {
			if d := int64(1)<<k + 1; n%d == 0 {
				propose(n/d, sum(self, term{partial, k}))
			}
			if d := int64(1)<<k - 1; k > 1 && n%d == 0 {
				propose(n/d, difference(term{partial, k}, self))
				propose(-n/d, difference(self, term{partial, k}))
			}
		}
	}
	if top := bits.Len64(uint64(n)) - 1; n > 0 && top < p.freeInDifference {
		propose(n-1<<top, sum(self, term{multiplicand, top}))
		propose(2<<top-n, difference(term{multiplicand, top + 1}, self))
	}
	if n < 0 {
		shifted(-n, func(t term) plan { return difference(term{}, t) })
	}
}
