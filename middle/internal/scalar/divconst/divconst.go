// Package divconst divides by a constant with a multiplication by its reciprocal:
//
//	x / 10   =>   umulhi(x, 0xcccccccd) >> 3        x % 3 == 0   =>   x * 0xaaaaaaab <= 0x55555555
//
// It follows Granlund and Montgomery, "Division by Invariant Integers using
// Multiplication", but asks of the reciprocal only as much precision as the
// dividend's range needs. A small dividend then takes an ordinary product.
//
// Legality: magic.go bounds the error. Division by 0 or -1 is left to trap.
//
// Profitability: the sequences beat every division, in hardware or not. When
// size matters most they must be no longer than it.
package divconst

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves products by constants for mul-const, and equal quotients for gvn.
var Pass = pass.Def{Name: "div-const", Run: run}

// A divisionKey is what a quotient and its remainder share.
type divisionKey struct {
	x, divisor *ir.Value
	signed     bool
}

func keyOf(v *ir.Value) divisionKey {
	return divisionKey{v.Args[0], v.Args[1], v.Op == ir.SDiv || v.Op == ir.SRem}
}

func isQuotient(v *ir.Value) bool { return v.Op == ir.SDiv || v.Op == ir.UDiv }

func run(c *pass.Context, f *ir.Func) {
	byConstants(c, f)
	byInvariants(c, f)
}

func byConstants(c *pass.Context, f *ir.Func) {
	var divisions []*ir.Value
	quotients := map[divisionKey]*ir.Value{}
	for v := range f.Values() {
		if v.Op.IsDivision() && !v.MayTrap() && !v.Args[1].IsConst(1) {
			divisions = append(divisions, v)
			if isQuotient(v) && quotients[keyOf(v)] == nil {
				quotients[keyOf(v)] = v
			}
		}
	}
	if len(divisions) == 0 {
		return
	}
	known, dividends, quotientOf := ranges.New(f), map[*ir.Value]ranges.Range{}, map[*ir.Value]*ir.Value{}
	for _, v := range divisions {
		dividends[v] = known.At(v.Args[0], v.Block)
		if q := quotients[keyOf(v)]; q != nil && f.Dominators().Dominates(q.Block, v.Block) {
			quotientOf[v] = q
		}
	}
	for _, v := range divisions {
		r, q := dividends[v], quotientOf[v]
		if q != nil {
			r = dividends[q] // so that gvn finds the same steps
		}
		d := newDivision(v, c.Cost.WordBits, r.Min, r.Max, r.UMax)
		if test := d.multipleTest(v); test != nil && q == nil {
			rewrite(c, v, test, "test of the remainder by %d done with a multiplication", func() *ir.Value { return d.isMultiple(test) })
		} else if isQuotient(v) {
			rewrite(c, v, v, "division by %d done without dividing", d.quotient)
		} else {
			rewrite(c, v, v, "remainder by %d found without dividing", d.remainder)
		}
	}
	for _, v := range divisions {
		v.RemoveIfDead()
	}
}

// rewrite gives the uses of old to what build makes before the division v.
func rewrite(c *pass.Context, v, old *ir.Value, remark string, build func() *ir.Value) {
	const divisionLength = 3 // instructions, with the constant and a move
	last := v.Prev()
	result, length := build(), 0
	for built := v.Prev(); built != last; built = built.Prev() {
		length += lengthOf(c, built)
	}
	if c.Goal == pass.Size && length > divisionLength*c.Cost.Words(v.Type) {
		c.Missed(v.Pos, "division by %d kept: it is shorter than a multiplication", v.Args[1].Int)
	} else if c.Step() {
		c.Applied(v.Pos, remark, v.Args[1].Int)
		old.ReplaceUses(result)
		if old != v {
			old.Remove()
		}
		return
	}
	for v.Prev() != last {
		v.Prev().Remove()
	}
}

// lengthOf estimates the instructions of v and of its constant.
func lengthOf(c *pass.Context, v *ir.Value) int {
	words := c.Cost.Words(v.Type)
	length := words
	if v.Op == ir.SMulHi || v.Op == ir.UMulHi {
		length = max(1, c.Cost.Of(v)/4)
	}
	if k := v.Args[len(v.Args)-1]; k.Op == ir.Const && !v.Op.IsShift() && !c.Cost.Immediate(v.Op, k.Int) {
		length += words * min(c.Cost.Constant(k.Int), 2)
	}
	return length
}
