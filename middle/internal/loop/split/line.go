package split

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxStep  = 1 << 16
	maxSweep = 1 << 28
)

// A line is a number that is compared with an invariant limit. On trip k it is
// start + step * k, plus something from below to above that inner loops add.
// All of that may wrap around.
type line struct {
	start, limit       induction.Form
	step, below, above int64
	source             *ir.Value // that holds the number, if any does
	circle             *circle   // if set, it gives the limit, and moves the start

	startValue, limitValue *ir.Value // before the loop
}

// A bound says that a line is in an ordering relation to its limit.
type bound struct {
	*line
	cond ir.Cond
}

func (b bound) negated() bound { return bound{b.line, b.cond.Negated()} }

// isUpper reports whether the limit lies above the numbers that satisfy b.
func (b bound) isUpper() bool { return b.cond.Holds(0, 1) }

// closing reports whether the line moves towards the limit while b holds.
func (b bound) closing() bool { return b.isUpper() == (b.step > 0) }

func (l *line) sweeps() bool { return l.below != l.above }

// boundOf returns the bound that holds when t does.
func (c *candidate) boundOf(t *test) (bound, bool) {
	cmp := t.cond
	if t.site.Op == ir.Switch || cmp.Op != ir.Cmp {
		return bound{}, false
	}
	if b, ok := c.circleOf(t); ok {
		return b, true
	}
	cond, x, y := cmp.Cond, cmp.Args[0], cmp.Args[1]
	if c.induction.Sum(x).Invariant(c.loop) && y.Op != ir.Const {
		cond, x, y = cond.Swapped(), y, x
	}
	moving, limit := c.induction.Sum(x).AsInt(), c.induction.Sum(y).AsInt()
	zero := induction.Constant(moving.Type, 0)
	switch {
	case cond == ir.Eq:
		cond, moving, limit, x = ir.ULe, moving.Minus(limit), zero, nil
	case cond == ir.Ne:
		cond, moving, limit, x = ir.UGt, moving.Minus(limit), zero, nil
	case limit.Invariant(c.loop):
	case c.differenceFits(cmp):
		cond, moving, limit, x = cond.Signed(), moving.Minus(limit), zero, nil
	default:
		return bound{}, false
	}
	l, ok := c.lineOf(moving, t.site.Block)
	l.limit, l.source = limit, x
	return bound{l, cond}, ok
}

// differenceFits reports whether the sign of the difference of cmp's operands tells their order.
func (c *candidate) differenceFits(cmp *ir.Value) bool {
	x, y := c.ranges().At(cmp.Args[0], cmp.Block), c.ranges().At(cmp.Args[1], cmp.Block)
	return x.NonNegative() && y.NonNegative() || cmp.Cond.IsSigned() && ranges.NeverWraps(ir.Sub, x, y)
}

// lineOf describes f as it is seen in b.
func (c *candidate) lineOf(f induction.Form, b *ir.Block) (*line, bool) {
	result := &line{}
	for l := c.loops.Of(b); ; l = l.Parent {
		x, ok := c.induction.Along(l, f)
		if !ok || !x.Step.IsConst() || x.Step.Const > maxStep || x.Step.Const < -maxStep {
			return result, false
		}
		if f = x.Start.AsInt(); l == c.loop {
			result.start, result.step = f, x.Step.Const
			return result, true
		}
		if !result.widen(x.Step.Const, c.induction.Trips(l).Max) {
			return result, false
		}
	}
}

// widen adds up to n steps to what l sweeps, unless that gets too wide.
func (l *line) widen(step int64, n uint64) bool {
	if step != 0 && n > maxSweep {
		return false
	}
	l.below, l.above = l.below+min(step*int64(n), 0), l.above+max(step*int64(n), 0)
	return l.above-l.below <= maxSweep
}

// rangeOf bounds an invariant form on entering the loop.
func (c *candidate) rangeOf(f induction.Form) ranges.Range {
	i := c.induction.Bounds(c.loop, f)
	width := c.f.Module.Model.Bits(f.Type)
	return interval.Sweep(ranges.Unsigned(width, i.Lo, i.Lo), 1, interval.Span{Hi: i.Span()})
}

// staysInOrder reports whether the line of b, for the test t, is sure not to
// pass the end of the numbers that b compares.
func (c *candidate) staysInOrder(t *test, b bound) bool {
	if b.circle != nil {
		return false
	}
	r := interval.Sweep(c.rangeOf(b.start), b.step, interval.Span{Hi: c.induction.Trips(c.loop).Max})
	if hasRoom(r, b) {
		return true
	}
	x := b.source
	if x == nil {
		return false
	}
	if x.Op == ir.Phi && x.Block == c.loop.Header && hasRoom(c.ranges().Of(x), b) {
		return true
	}
	onEveryTrip := t.site.Op == ir.Branch && c.f.Dominators().Dominates(t.site.Block, c.exit.From)
	return b.cond.IsSigned() && (onEveryTrip || x.Op == ir.Phi) && c.promised(x)
}

// hasRoom reports whether a step of b can be taken from any member of r.
func hasRoom(r ranges.Range, b bound) bool {
	all := ranges.Full(r.Width)
	switch {
	case b.cond.IsSigned() && b.step > 0:
		return r.Max <= all.Max-b.step
	case b.cond.IsSigned():
		return r.Min >= all.Min-b.step
	case b.step > 0:
		return r.UMax <= all.UMax-uint64(b.step)
	}
	return r.UMin >= uint64(-b.step)
}

// promised reports whether x follows from the variable that ends the loop by
// operations that promise not to overflow.
func (c *candidate) promised(x *ir.Value) bool {
	switch {
	case c.loop.Invariant(x):
		return true
	case x.Op == ir.Phi:
		next := c.exit.From.Terminator().Args[0].Args[c.counterTested()]
		return x.Block == c.loop.Header && x.Args[c.loop.LatchIndex()] == next &&
			next.Op == ir.Add && next.NoWrap && next.Args[0] == x && next.Args[1].Op == ir.Const
	}
	return x.NoWrap && c.promised(x.Args[0]) && c.promised(x.Args[1])
}

// passesOnce reports whether the line of the unsigned bound b cannot come round
// to the numbers below its limit a second time.
func (c *candidate) passesOnce(b bound) bool {
	limit := uint64(maxDiameter)
	if b.circle == nil {
		limit = c.rangeOf(b.limit).UMax
	}
	room := ranges.Full(c.f.Module.Model.Bits(b.start.Type)).UMax - limit
	return c.induction.Trips(c.loop).Max < room/uint64(max(b.step, -b.step))
}

// at returns the start of l after so many trips.
func (l *line) at(b *ir.Builder, trips *ir.Value) *ir.Value {
	return advanced(b, l.startValue, l.step, trips)
}

// advanced returns start + step * trips, for an integer or a pointer.
func advanced(b *ir.Builder, start *ir.Value, step int64, trips *ir.Value) *ir.Value {
	if start.Type == ir.Ptr {
		return b.Binary(ir.PtrAdd, start, b.Imm(ir.Mul, induction.Convert(b, trips, b.Module.Model.Word(), true), step))
	}
	return b.Binary(ir.Add, start, b.Imm(ir.Mul, induction.Convert(b, trips, start.Type, true), step))
}

// checks returns conditions that, together, make b hold for all that its line sweeps from x.
func (b bound) checks(at *ir.Builder, x *ir.Value) []*ir.Value {
	low, high := at.Imm(ir.Add, x, b.below), at.Imm(ir.Add, x, b.above)
	limit, width := b.limitValue, b.above-b.below
	if b.cond.IsUnsigned() && b.isUpper() && limit.Op == ir.Const && limit.Uint() >= uint64(width) {
		return []*ir.Value{at.Compare(b.cond, low, at.Imm(ir.Add, limit, -width))}
	}
	nearest := low
	if b.isUpper() {
		nearest = high
	}
	ok := at.Compare(b.cond, nearest, limit)
	switch {
	case !b.sweeps():
		return []*ir.Value{ok}
	case b.cond.IsSigned():
		return []*ir.Value{ok, at.Compare(ir.Le, low, high)}
	}
	return []*ir.Value{ok, at.Compare(ir.ULe, low, high)}
}

// further returns on how many more trips b, which holds at x and moves, is sure
// to hold: until it meets the limit, or else the end of the type.
func (b bound) further(at *ir.Builder, x *ir.Value) *ir.Value {
	all := ranges.Full(at.Module.Model.Bits(x.Type))
	var end *ir.Value
	switch {
	case b.closing() && b.cond.Holds(0, 0):
		end = b.limitValue
	case b.closing() && b.step > 0:
		end = at.Imm(ir.Add, b.limitValue, -1)
	case b.closing():
		end = at.Imm(ir.Add, b.limitValue, 1)
	case b.cond.IsSigned() && b.step > 0:
		end = at.Const(x.Type, all.Max)
	case b.cond.IsSigned():
		end = at.Const(x.Type, all.Min)
	case b.step > 0:
		end = at.Const(x.Type, -1)
	default:
		end = at.Const(x.Type, 0)
	}
	if b.step > 0 {
		return at.Imm(ir.UDiv, at.Binary(ir.Sub, end, at.Imm(ir.Add, x, b.above)), b.step)
	}
	return at.Imm(ir.UDiv, at.Binary(ir.Sub, at.Imm(ir.Add, x, b.below), end), -b.step)
}
