package induction

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/analysis/termination"
	"github.com/hoistcc/hoist/middle/ir"
)

// Unbounded is the Max of a loop about which nothing is known.
const Unbounded = math.MaxUint64

// Trips says how often a loop goes round. All counts are of back edges, and so
// are one less than the runs of the header.
type Trips struct {
	Exits []Exit // those that could be counted
	// Only is the way out if there is no other, not even a call that might not
	// return, and it could be counted. Otherwise it is nil.
	Only *Exit
	Max  uint64
}

// An Exit is a test, passed on every trip, that goes on while Tested is in
// relation Stay to Limit. Unless the loop ends sooner, it ends here after Count.
type Exit struct {
	ir.Exit
	Stay   ir.Cond
	Tested Linear // its step is a constant
	Limit  Form
	Count
}

// A Count is the unsigned quotient of Distance and Divisor, rounded down.
type Count struct {
	Distance Form
	Divisor  uint64
	Exact    bool // there is no remainder
	// Guarded says that the count is 0 instead if the test fails the first time.
	Guarded bool
	Max     uint64
}

// Constant returns the count, if it is always the same.
func (c Count) Constant() (uint64, bool) {
	return uint64(c.Distance.Const) & mask(c.Distance.Type) / c.Divisor, c.Distance.IsConst() && !c.Guarded
}

// A promise is what the program guarantees about an exit.
type promise struct {
	noWrap  bool // the tested value does not wrap
	stepped bool // nor did it in the step that gave its first value
	only    bool // the loop can neither end nor get stuck in any other way
	pointer bool
}

// Trips counts the trips of l.
func (a *Analysis) Trips(l *ir.Loop) *Trips {
	if t := a.trips[l]; t != nil {
		return t
	}
	t := &Trips{Max: Unbounded}
	a.trips[l] = t // a question that arises on the way gets what is known so far
	if l.LatchIndex() < 0 || l.EntryIndex() < 0 {
		return t
	}
	exits := l.Exits()
	only := len(exits) == 1 && !mayStop(l)
	// An overflow is no promise if an inner cycle may keep the program from getting that far.
	getsThere := only && !slices.ContainsFunc(l.Blocks, func(b *ir.Block) bool { return termination.MayCircle(l, b) })
	for _, exit := range exits {
		if e, ok := a.exit(l, exit, getsThere); ok {
			t.Exits, t.Max = append(t.Exits, e), min(t.Max, e.Max)
		}
	}
	t.Max = min(t.Max, a.addressLimit(l))
	if only && len(t.Exits) == 1 {
		t.Only = &t.Exits[0]
		t.Only.Max = t.Max
	}
	return t
}

func mayStop(l *ir.Loop) bool {
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.MayNotReturn() {
				return true
			}
		}
	}
	return false
}

// addressLimit bounds the trips of l by its accesses: one that moves on every
// trip cannot go round the address space.
func (a *Analysis) addressLimit(l *ir.Loop) uint64 {
	const largestStride = 1 << 16 // a huge one might wrap, and come back into its object
	limit := uint64(Unbounded)
	for b := l.Latch(); l.Contains(b); b = a.dom.Parent(b) {
		for v := range b.Values() {
			if v.Op != ir.Store && (v.Op != ir.Load || !v.MayTrap()) {
				continue
			}
			if x, ok := a.In(l, v.Args[0]); ok && x.Step.IsConst() && magnitude(x.Step.Const)-1 < largestStride {
				limit = min(limit, mask(x.Step.Type)/magnitude(x.Step.Const))
			}
		}
	}
	return limit
}

// testOf returns what keeps l from taking an exit that every trip passes once.
func (a *Analysis) testOf(l *ir.Loop, exit ir.Exit) (match.Test, bool) {
	b := exit.From
	if b.Terminator().Op != ir.Branch || a.loops.Of(b) != l || !a.dom.Dominates(b, l.Latch()) {
		return match.Test{}, false
	}
	t := match.TestOn(b, 1-exit.Succ)
	if a.Sum(t.Left).Invariant(l) {
		t = t.Swapped()
	}
	return t, true
}

func (a *Analysis) exit(l *ir.Loop, exit ir.Exit, only bool) (e Exit, ok bool) {
	t, ok := a.testOf(l, exit)
	if !ok {
		return e, false
	}
	x, leftOK := a.In(l, t.Left)
	y, rightOK := a.In(l, t.Right)
	if !leftOK || !rightOK || !x.Step.IsConst() || !y.Step.IsConst() {
		return e, false
	}
	p := promise{only: only, pointer: t.Left.Type == ir.Ptr}
	p.noWrap = (t.Cond == ir.Ne || t.Cond.IsUnsigned() == p.pointer) && a.promised(l, t.Left)
	if p.noWrap {
		p.stepped = a.origin(l, t.Left, false).Args[l.LatchIndex()] == t.Left
	}
	e = Exit{Exit: exit, Stay: t.Cond, Tested: x, Limit: y.Start}
	if !y.Step.IsZero() { // the two close in on each other
		e.Tested.Step = x.Step.Minus(y.Step)
		if t.Cond != ir.Ne {
			return e, false
		}
		p = promise{}
	}
	return e, a.count(l, &e, p)
}

// count fills in the Count of e, if it can.
func (a *Analysis) count(l *ir.Loop, e *Exit, p promise) bool {
	step := e.Tested.Step.Const
	switch {
	case step == 0 || magnitude(step) > 1<<30 || e.Stay == ir.Eq:
		return false
	case e.Stay == ir.Ne:
		if !a.countToEquality(e, p) {
			return false
		}
	case e.Stay.Holds(0, 1) != (step > 0) || !a.countToLimit(l, e, p):
		return false
	}
	if n, ok := e.Constant(); ok {
		e.Count = Count{Distance: Constant(e.Distance.Type, int64(n)), Divisor: 1, Max: n}
	}
	_, farthest := ordered(a.Bounds(l, e.Distance), false)
	e.Max, e.Exact = min(e.Max, farthest/e.Divisor), e.Exact || e.Divisor == 1
	return true
}

// countToEquality solves start + step * n = limit, modulo the range of the type.
func (a *Analysis) countToEquality(e *Exit, p promise) bool {
	step := e.Tested.Step.Const
	gap := e.Limit.AsInt().Minus(e.Tested.Start)
	twos := bits.TrailingZeros64(uint64(step))
	if a.trailingZeros(gap) < twos && (!p.noWrap || !p.only || gap.IsConst()) {
		return false // it may step over the limit
	}
	odd := step >> twos
	inverse := odd
	for range 5 { // Newton's method doubles the bits that are right
		inverse *= 2 - odd*inverse
	}
	e.Count = Count{Distance: gap.Times(inverse), Divisor: 1 << twos, Exact: true, Max: Unbounded}
	return true
}

// countToLimit handles a value that rises to a limit, or falls to it.
func (a *Analysis) countToLimit(l *ir.Loop, e *Exit, p promise) bool {
	first, limit := e.Tested.Start.AsInt(), e.Limit.AsInt()
	all, stride := mask(first.Type), magnitude(e.Tested.Step.Const)
	gap := limit.Minus(first)
	nearest, _ := ordered(a.Bounds(l, first), e.Stay.IsSigned())
	_, farthest := ordered(a.Bounds(l, limit), e.Stay.IsSigned())
	if e.Tested.Step.Const < 0 { // turn the picture upside down
		gap = gap.Times(-1)
		_, nearest = ordered(a.Bounds(l, first), e.Stay.IsSigned())
		farthest, _ = ordered(a.Bounds(l, limit), e.Stay.IsSigned())
		nearest, farthest = all-nearest, all-farthest
	}
	overshoot := stride // how far past the limit the value can get
	if !e.Stay.Holds(0, 0) {
		overshoot--
	}
	roomy := overshoot <= all-farthest
	e.Count = Count{Distance: gap.Offset(int64(overshoot)), Divisor: stride, Max: Unbounded}
	if roomy {
		e.Max = (farthest + overshoot - min(nearest, farthest+overshoot)) / stride
	}
	switch {
	case a.Holds(l, e.Stay.Negated(), first, limit):
		e.Count = Count{Distance: Constant(first.Type, 0), Divisor: 1}
		return true
	case !roomy && !p.noWrap:
		return false
	case (roomy || p.stepped) && a.Holds(l, e.Stay, e.Tested.After(-1), limit):
		return true // the guard of a rotated loop has tested the value before the first
	}
	e.Guarded = !a.Holds(l, e.Stay, first, limit)
	// What is left to show is that the distance fits in the type.
	return roomy || nearest >= overshoot || p.pointer || p.only && stride&(stride-1) == 0
}
