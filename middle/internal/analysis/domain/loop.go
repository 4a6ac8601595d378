package domain

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/polytope"
	"github.com/hoistcc/hoist/middle/ir"
)

// A loop is one whose exits are all affine, or stop the program.
type loop struct {
	*ir.Loop
	counter polytope.Var
	start   polytope.Set // the entries, each with any value of the counter from 0 up
	exits   []exit
}

// An exit is a test that every trip makes.
type exit struct {
	ir.Exit
	distance polytope.Expr // the way that the tested value has to go
	stride   int64
	stay     polytope.Expr // at least 0 on the trips that pass
	guarded  bool          // the distance may be negative, and the first trip still gets here
}

func (l *loop) exitFrom(b *ir.Block) *exit {
	if i := slices.IndexFunc(l.exits, func(e exit) bool { return e.From == b }); i >= 0 {
		return &l.exits[i]
	}
	return nil
}

// countLoop gives l a counter, or returns nil.
func (n *Nest) countLoop(l *ir.Loop, entries polytope.Set) *loop {
	const maxExits = 4
	counted := n.forms.Trips(l).Exits
	uncounted := func(e ir.Exit) bool {
		return e.To().Terminator().Op != ir.Unreachable && !slices.ContainsFunc(counted, func(c induction.Exit) bool { return c.Exit == e })
	}
	if len(counted) == 0 || len(counted) > maxExits || l.Latch() == nil || slices.ContainsFunc(l.Exits(), uncounted) {
		return nil
	}
	result := &loop{Loop: l, counter: n.newVariable(variable{hi: maxCounter})}
	for _, c := range counted {
		e := exit{Exit: c.Exit, stride: int64(c.Divisor), guarded: c.Guarded}
		var ok bool
		if e.distance, ok = n.distance(l, c.Count); !ok {
			return nil
		}
		_, farthest, ok := n.rangeOf(e.distance)
		// Without a guard, a distance that looks negative has wrapped around.
		if !ok || !e.guarded && !n.Symbolic() && len(entries.Where(e.distance.Negated())) > 0 {
			return nil
		}
		v := &n.variables[result.counter]
		v.hi = min(v.hi, max(farthest, 0)/e.stride)
		e.stay = e.distance.Minus(result.counter.Times(e.stride)).Offset(-e.stride)
		result.exits = append(result.exits, e)
	}
	result.start, n.loops[l] = entries.Where(result.counter.Times(1)), result
	return result
}

func (n *Nest) distance(l *ir.Loop, c induction.Count) (polytope.Expr, bool) {
	if trips, ok := c.Constant(); ok {
		return polytope.Const(int64(trips)), c.Divisor == 1 && trips <= maxCounter
	}
	f := n.forms.Nested(l.Parent, c.Distance)
	n.addParameters(f, int64(c.Divisor))
	return n.affine(f)
}

// bounded returns the iterations of r that reach b, a block of l.
func (n *Nest) bounded(l *loop, b *ir.Block, r region) region {
	for _, e := range l.exits {
		if e.From != b && n.dom.Dominates(e.From, b) {
			r.set = r.set.Where(e.stay)
			continue
		}
		set := r.set.Where(e.stay.Offset(e.stride))
		if e.guarded {
			set = append(set, r.set.Where(l.counter.Times(-1), e.distance.Negated())...)
		}
		r.set = set
	}
	if len(r.set) > maxPieces {
		n.Exhausted = true
		return region{}
	}
	return r
}
