package ivdiv

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// A counter is the pair of variables that follows a division.
type counter struct {
	*division
	quotient, remainder *ir.Value // phis
	// When the remainder reaches period, the quotient moves by direction.
	period, direction *ir.Value
	latchIndex        int
}

// newCounter computes the first values before the loop.
func newCounter(d *division) *counter {
	b, n := ir.AtEnd(d.loop.Preheader()), d.divisor
	zero, one := b.Const(n.Type, 0), b.Const(n.Type, 1)
	k := &counter{division: d, period: n, direction: one, latchIndex: d.loop.LatchIndex()}
	sign := func(v *ir.Value) *ir.Value { return b.Imm(ir.AShr, v, int64(b.Module.Model.Bits(n.Type)-1)) }
	if d.signed {
		k.direction = b.Binary(ir.Or, sign(n), one)
		k.period = b.Binary(ir.Sub, b.Binary(ir.Xor, n, sign(n)), sign(n))
	}
	q, r := zero, zero
	switch {
	case d.start.IsConst(0):
	case d.signed && n.Op == ir.Const: // the start may be negative, and is rounded down
		q = b.Binary(ir.Xor, b.Binary(ir.UDiv, b.Binary(ir.Xor, d.start, sign(d.start)), n), sign(d.start))
		r = b.Binary(ir.Sub, d.start, b.Binary(ir.Mul, q, n))
	default:
		if !d.sure { // the divisor may have overflowed to 0
			edit.ForgetPromises(n)
		}
		safe := b.Select(b.Compare(ir.Eq, k.period, zero), one, k.period)
		whole := b.Binary(ir.UDiv, d.start, safe)
		q, r = b.Binary(ir.Mul, whole, k.direction), b.Binary(ir.Sub, d.start, b.Binary(ir.Mul, whole, safe))
	}
	k.quotient, k.remainder = d.loop.Header.NewPhi(n.Type, q, q), d.loop.Header.NewPhi(n.Type, r, r)
	// Each becomes a copy, and stays, since another counter may start from it.
	for _, v := range d.quotients {
		v.Reset(ir.Or, ir.Attrs{}, k.quotient, zero)
	}
	for _, v := range d.remainders {
		v.Reset(ir.Or, ir.Attrs{}, k.remainder, zero)
	}
	return k
}

// install steps the counters at the end of each trip.
func (k *counter) install() {
	latch := k.loop.Header.Preds[k.latchIndex].Block
	end := edit.EndOf(latch)
	join, carry := latch.SplitBefore(end), latch.Func.NewBlock()
	b := ir.AtEnd(latch)
	b.Pos = end.Pos
	step := k.dividend.Step.Const
	next := b.Imm(ir.Add, k.remainder, step)
	if step == 1 {
		b.Branch(b.Compare(ir.Eq, next, k.period), carry, join)
	} else {
		b.Branch(b.Compare(ir.UGe, next, k.period), carry, join)
	}
	const usualPeriod = 16
	latch.Succs[0].Weight, latch.Succs[1].Weight = 1, usualPeriod
	if k.period.Op == ir.Const {
		latch.Succs[0].Weight, latch.Succs[1].Weight = float64(step), float64(k.period.Int-step)
	}
	b.Enter(carry)
	wrapped, moved := b.Const(next.Type, 0), b.Binary(ir.Add, k.quotient, k.direction)
	if step != 1 {
		wrapped = b.Binary(ir.Sub, next, k.period)
	}
	b.Jump(join)
	k.remainder.SetArg(k.latchIndex, join.NewPhi(next.Type, next, wrapped))
	k.quotient.SetArg(k.latchIndex, join.NewPhi(next.Type, k.quotient, moved))
}
