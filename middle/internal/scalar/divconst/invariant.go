package divconst

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A divisorUse is a divisor, with its signedness, in the outermost loop that leaves it alone.
type divisorUse struct {
	divisor *ir.Value
	signed  bool
	loop    *ir.Loop
}

// invariantDivisions groups the divisions of f, in order of first appearance.
func invariantDivisions(f *ir.Func, loops *ir.Loops) (order []divisorUse, groups map[divisorUse][]*ir.Value) {
	groups = map[divisorUse][]*ir.Value{}
	for v := range f.Values() {
		if !v.Op.IsDivision() || v.Type != ir.I32 || v.Args[1].Op == ir.Const {
			continue
		}
		use := divisorUse{divisor: v.Args[1], signed: keyOf(v).signed}
		for l := loops.Of(v.Block); l != nil && l.Invariant(use.divisor); l = l.Parent {
			use.loop = l
		}
		if use.loop == nil {
			continue
		}
		if groups[use] == nil {
			order = append(order, use)
		}
		groups[use] = append(groups[use], v)
	}
	return order, groups
}

// byInvariants divides by a value that a loop leaves alone with a reciprocal,
// which is found before the loop.
//
// Legality: m = (2^32-1)/d is at least 2^32/d - 1, so the upper word of x*m is
// short of the quotient by at most 1, and one correction makes it exact. A
// divisor of 0 is taken as 1 before the loop, where the program may not divide.
//
// Profitability: the divisions that the loop is expected to save must outweigh
// the one that finds the reciprocal, whose quotient is long.
func byInvariants(c *pass.Context, f *ir.Func) {
	const otherSteps, signSteps, reciprocalDivisions = 5, 6, 3
	if order, _ := invariantDivisions(f, f.Loops()); len(order) == 0 || c.Goal < pass.Speed || c.Cost.WordBits != 32 {
		return
	}
	order, groups := invariantDivisions(f, edit.CanonicalLoops(f))
	freq := frequency.Estimate(f)
	for _, use := range order {
		saved, runs := c.Cost.Div-c.Cost.MulHigh-c.Cost.Mul-otherSteps, 0.0
		if use.signed {
			saved -= signSteps
		}
		for _, v := range groups[use] {
			runs += freq.Of(v.Block)
		}
		first := groups[use][0]
		if float64(saved)*runs <= float64(reciprocalDivisions*c.Cost.Div)*freq.Of(use.loop.Preheader()) {
			c.Missed(first.Pos, "the loop divides too seldom to find the divisor's reciprocal first")
		} else if c.Step() {
			c.Applied(first.Pos, "the divisor's reciprocal is found once, before the loop")
			edit.ForgetPromises(first.Args[1])
			r := prepare(ir.AtEnd(use.loop.Preheader()), first.Args[1], use.signed) // use.divisor may have been replaced
			for _, v := range groups[use] {
				v.Replace(r.divide(ir.Before(v), v))
			}
		}
	}
}

// A preparedDivisor is what a division needs to know of its divisor.
type preparedDivisor struct {
	magnitude, multiplier *ir.Value
	sign                  *ir.Value // 0 or -1; nil if the division is unsigned
}

func prepare(b *ir.Builder, divisor *ir.Value, signed bool) preparedDivisor {
	r := preparedDivisor{magnitude: divisor}
	if signed {
		r.sign = b.Imm(ir.AShr, divisor, 31)
		r.magnitude = negateIf(b, divisor, r.sign)
	}
	nonzero := b.Binary(ir.Or, r.magnitude, b.Compare(ir.Eq, r.magnitude, b.Const(ir.I32, 0)))
	r.multiplier = b.Binary(ir.UDiv, b.Const(ir.I32, -1), nonzero)
	return r
}

// negateIf returns -x if sign is -1, and x if it is 0.
func negateIf(b *ir.Builder, x, sign *ir.Value) *ir.Value {
	return b.Binary(ir.Sub, b.Binary(ir.Xor, x, sign), sign)
}

func (r preparedDivisor) divide(b *ir.Builder, v *ir.Value) *ir.Value {
	x, sign := v.Args[0], b.Const(ir.I32, 0)
	if r.sign != nil {
		sign = b.Imm(ir.AShr, x, 31)
		x = negateIf(b, x, sign)
	}
	quotient := b.Binary(ir.UMulHi, x, r.multiplier)
	remainder := b.Binary(ir.Sub, x, b.Binary(ir.Mul, quotient, r.magnitude))
	short := b.Compare(ir.UGe, remainder, r.magnitude)
	if !isQuotient(v) {
		return negateIf(b, b.Select(short, b.Binary(ir.Sub, remainder, r.magnitude), remainder), sign)
	}
	if r.sign != nil {
		sign = b.Binary(ir.Xor, sign, r.sign)
	}
	return negateIf(b, b.Select(short, b.Imm(ir.Add, quotient, 1), quotient), sign)
}
