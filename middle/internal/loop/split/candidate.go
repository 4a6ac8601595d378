package split

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/interval"
	"github.com/hoistcc/hoist/middle/ir"
)

const maxTests = 32

// A candidate is a counted loop with tests that depend on nothing but counters and invariants.
type candidate struct {
	*nest
	loop  *ir.Loop
	exit  *induction.Exit
	tests []*test
	size  int

	testAt map[*ir.Value]int // by site
	steady map[*ir.Value]bool
}

// A test is a place where a condition is consumed.
type test struct {
	// site is a Branch, a Select or a Switch, or a comparison whose result is used as a number.
	site *ir.Value
	cond *ir.Value
	// What goes if it is decided: the cycles on each trip of the loop, and the instructions.
	cycles float64
	size   int
}

// The outcomes of a test other than a Switch are numbered like a Branch's successors.
const (
	holds interval.Outcomes = 1 << iota
	fails
)

// A verdict has the outcomes of each test within a piece: none if it is not reached.
type verdict []interval.Outcomes

func (c *candidate) undecided() verdict {
	return slices.Repeat(verdict{interval.Unknown}, len(c.tests))
}

// examine returns l as a candidate, or nil.
func (n *nest) examine(l *ir.Loop) *candidate {
	c := &candidate{nest: n, loop: l, testAt: map[*ir.Value]int{}, steady: map[*ir.Value]bool{}}
	for _, b := range l.Blocks {
		if n.glue[b] || c.isLeftover(b) {
			continue
		}
		for v := range b.Values() {
			if cond := c.conditionAt(v); cond != nil && len(c.tests) < maxTests && c.isSteady(cond) {
				c.testAt[v] = len(c.tests)
				c.tests = append(c.tests, &test{site: v, cond: cond})
			}
		}
	}
	if !slices.ContainsFunc(c.tests, c.varies) {
		return nil
	}
	c.exit, c.size = n.latchExit(l), size.OfBlocks(n.Cost, l.Blocks...)
	switch {
	case c.exit == nil || c.counterTested() < 0:
		c.declineAll("the loop's trips cannot be counted")
	case n.perLoop > 0 && c.size > 2*n.perLoop:
		c.declineAll("the loop is too large to copy")
	default:
		for _, t := range c.tests {
			c.weigh(t, t.site)
			c.weighChoices(t)
		}
		return c
	}
	return nil
}

// isLeftover reports whether b lies in an inner loop that has kept its tests for rare trips.
func (c *candidate) isLeftover(b *ir.Block) bool {
	for l := c.loops.Of(b); l != c.loop; l = l.Parent {
		if c.notes[l.Header].settled {
			return true
		}
	}
	return false
}

func (c *candidate) varies(t *test) bool { return !c.loop.Invariant(t.cond) }

func (c *candidate) declineAll(why string) {
	for _, t := range c.tests {
		if c.varies(t) {
			c.decline(t.cond.Pos, "%s", why)
		}
	}
}

// counterTested returns which operand of the latch's comparison moves while the
// other stands still, or -1.
func (c *candidate) counterTested() int {
	if cmp := c.exit.From.Terminator().Args[0]; cmp.Op == ir.Cmp {
		for i, operand := range cmp.Args {
			if c.induction.Sum(operand).Invariant(c.loop) {
				return 1 - i
			}
		}
	}
	return -1
}

// conditionAt returns the condition of which v is a site, or nil.
func (c *candidate) conditionAt(v *ir.Value) *ir.Value {
	const maxSuccs = 64
	switch v.Op {
	case ir.Branch, ir.Switch, ir.Select:
		closesLoop := v.Op != ir.Select && c.loops.Of(v.Block).Latch() == v.Block
		if !closesLoop && v.Args[0].Op != ir.Const && len(v.Block.Succs) <= maxSuccs {
			return v.Args[0]
		}
	case ir.Cmp, ir.FCmp:
		for _, u := range v.Uses() {
			if u.Index > 0 || u.User.Op != ir.Branch && u.User.Op != ir.Select {
				return v
			}
		}
	}
	return nil
}

// isSteady reports whether v is computed from counters and invariants alone.
func (c *candidate) isSteady(v *ir.Value) bool {
	if c.loop.Invariant(v) {
		return true
	}
	steady, seen := c.steady[v]
	if seen {
		return steady
	}
	if l := c.loops.Of(v.Block); v.Op == ir.Phi && v.Block == l.Header {
		_, steady = c.stepOf(l, v)
		steady = steady && c.isSteady(v.Args[l.EntryIndex()])
	} else if v.Op == ir.Phi || v.IsPure() && v.Op != ir.Call {
		steady = !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !c.isSteady(arg) })
	}
	c.steady[v] = steady
	return steady
}

// stepOf returns the constant by which a phi of l grows on each trip.
func (v *survey) stepOf(l *ir.Loop, phi *ir.Value) (int64, bool) {
	x, ok := v.induction.In(l, phi)
	return x.Step.Const, ok && x.Step.IsConst()
}

// weigh charges t with v, and with what is computed only for v.
func (c *candidate) weigh(t *test, v *ir.Value) {
	t.cycles += c.perTrip(c.loop, v.Block) * float64(c.Cost.Of(v))
	t.size += size.Of(c.Cost, v)
	args := v.Args
	if v == t.site && v != t.cond {
		args = args[:1]
	}
	for i, arg := range args {
		_, isSite := c.testAt[arg]
		shared := slices.ContainsFunc(arg.Uses(), func(u ir.Use) bool { return u.User != v })
		if !shared && !isSite && !c.loop.Invariant(arg) && arg.IsPure() && !slices.Contains(args[:i], arg) {
			c.weigh(t, arg)
		}
	}
}

// weighChoices charges t with the address arithmetic on the indexes that it
// chooses. Without t they are linear, and strength reduction removes that.
func (c *candidate) weighChoices(t *test) {
	const depth = 3
	if t.site.Op == ir.Select {
		c.weighScaling(t, t.site, depth)
	} else if t.site.Op == ir.Branch {
		for _, b := range c.f.Dominators().Children(t.site.Block) {
			for phi := range b.Phis() {
				if c.loop.Contains(b) && !isHeaderPhi(phi) {
					c.weighScaling(t, phi, depth)
				}
			}
		}
	}
}

func (c *candidate) weighScaling(t *test, v *ir.Value, depth int) {
	if depth == 0 || !c.isSteady(v) {
		return
	}
	for _, u := range v.Uses() {
		if w := u.User; (w.Op == ir.Mul || w.Op == ir.Shl || w.Op == ir.PtrAdd || w.Op == ir.SExt) && !c.loop.Invariant(w) && c.isSteady(w) {
			t.cycles += c.perTrip(c.loop, w.Block) * float64(c.Cost.Of(w))
			c.weighScaling(t, w, depth-1)
		}
	}
}

// specialize works out the copy of the loop for a verdict, in which it clears the
// tests that are not reached. It returns the cycles saved on each trip, and the
// instructions that are left.
func (c *candidate) specialize(v verdict) (saved float64, left int) {
	reached := map[*ir.Block]bool{c.loop.Header: true}
	for _, b := range c.loop.Blocks {
		if !reached[b] {
			continue
		}
		left += size.OfBlocks(c.Cost, b)
		outcomes := interval.Unknown
		if i, ok := c.testAt[b.Terminator()]; ok && v[i] != 0 {
			outcomes = v[i]
		}
		for i, e := range b.Succs {
			if outcomes == interval.Unknown || outcomes>>i&1 != 0 {
				reached[e.Block] = true
			}
		}
	}
	for i, t := range c.tests {
		if !reached[t.site.Block] {
			v[i] = 0
			saved += t.cycles
		} else if _, ok := v[i].Only(); ok {
			saved, left = saved+t.cycles, left-t.size
		} else {
			v[i] = interval.Unknown
		}
	}
	return saved, left
}
