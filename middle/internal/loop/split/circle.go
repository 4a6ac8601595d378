package split

import (
	"math"
	"math/bits"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxDiameter    = 1 << 17
	circleOverhead = 60 // cycles
)

// A circle is the condition scale * u * u + offset < limit, or <=, in which
// nothing overflows and only u moves. It holds just if -r <= u <= r for a radius
// r that is found before the loop: that is, if u + r < 2 * r + 1 without signs.
type circle struct {
	scale         int64
	offset, limit *ir.Value
	strict        bool
	radiusBits    int
}

// circleOf returns the bound that holds when t does, if t tests a circle.
func (c *candidate) circleOf(t *test) (bound, bool) {
	cond, sum, limit := t.cond.Cond, t.cond.Args[0], t.cond.Args[1]
	if c.hoistable(sum) {
		cond, sum, limit = cond.Swapped(), limit, sum
	}
	if sum.Type != ir.I32 || !cond.IsSigned() || !c.hoistable(limit) {
		return bound{}, false
	}
	inside := cond.Holds(0, 1)
	round := &circle{scale: 1, offset: c.f.Const(ir.I32, 0), limit: limit, strict: cond == ir.Lt || cond == ir.Ge}
	u := c.squared(sum, round)
	if u == nil {
		return bound{}, false
	}
	l, ok := c.lineOf(c.induction.Sum(u), t.site.Block)
	if !ok || l.step == 0 || l.sweeps() {
		return bound{}, false
	}
	least := c.ranges().Of(round.offset).Min
	if round.offset.Op == ir.Mul && round.offset.NoWrap && round.offset.Args[0] == round.offset.Args[1] {
		least = 0
	}
	room := max(c.ranges().Of(limit).Max-least, 1)
	if round.strict {
		room--
	}
	round.radiusBits = max(bits.Len64(uint64(math.Sqrt(float64(room/round.scale)))), 1)
	if l.circle = round; inside {
		return bound{l, ir.ULt}, true
	}
	return bound{l, ir.UGe}, true
}

// squared takes v apart as scale * u * u + offset, and returns u or nil.
func (c *candidate) squared(v *ir.Value, round *circle) *ir.Value {
	if v.Op == ir.Add && v.NoWrap {
		if v, round.offset = v.Args[0], v.Args[1]; !c.hoistable(round.offset) {
			v, round.offset = round.offset, v
		}
		if !c.hoistable(round.offset) {
			return nil
		}
	}
	const largestShift = 16
	if v.NoWrap && v.Args[1].Op == ir.Const && v.Args[1].Int > 0 {
		if n := v.Args[1].Int; v.Op == ir.Mul {
			v, round.scale = v.Args[0], n
		} else if v.Op == ir.Shl && n <= largestShift {
			v, round.scale = v.Args[0], 1<<n
		}
	}
	if v.Op == ir.Mul && v.NoWrap && v.Args[0] == v.Args[1] {
		return v.Args[0]
	}
	return nil
}

func (c *candidate) hoistable(v *ir.Value) bool {
	const maxDepth = 4
	return edit.CanHoist(c.loop, v, maxDepth)
}

// copyOut computes a hoistable value again, at the end of the preheader.
func (c *candidate) copyOut(at *ir.Builder, v *ir.Value) *ir.Value {
	if c.loop.Invariant(v) {
		return v
	}
	args := make([]*ir.Value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = c.copyOut(at, arg)
	}
	attrs := v.Attrs
	attrs.NoWrap = false
	return at.Emit(v.Op, v.Type, attrs, args...)
}

// measure finds the radius of l's circle, one bit at a time, and sets l's start
// and limit by it. It leaves at in a new block.
func (l *line) measure(at *ir.Builder) {
	round, zero := l.circle, at.Const(ir.I32, 0)
	cond, room := ir.Le, at.Binary(ir.Sub, round.limit, round.offset)
	if round.strict {
		cond, room = ir.Lt, at.Imm(ir.Add, room, -1)
	}
	room = at.Imm(ir.UDiv, room, round.scale)
	search, found, done := at.NewBlock(), at.NewBlock(), at.NewBlock()
	at.Branch(at.Compare(cond, round.offset, round.limit), search, done)

	at.Enter(search)
	radius := search.NewPhi(ir.I32, zero)
	bit := search.NewPhi(ir.I32, at.Const(ir.I32, 1<<(round.radiusBits-1)))
	larger := at.Binary(ir.Or, radius, bit)
	better := at.Select(at.Compare(ir.ULe, at.Binary(ir.Mul, larger, larger), room), larger, radius)
	next := at.Imm(ir.LShr, bit, 1)
	at.Branch(at.Compare(ir.Ne, next, zero), search, found)
	radius.AddArg(better)
	bit.AddArg(next)

	at.Enter(found)
	start, diameter := at.Binary(ir.Add, l.startValue, better), at.Imm(ir.Add, at.Imm(ir.Shl, better, 1), 1)
	at.Jump(done)

	at.Enter(done)
	l.startValue, l.limitValue = done.NewPhi(ir.I32, zero, start), done.NewPhi(ir.I32, zero, diameter)
}
