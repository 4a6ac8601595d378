package loopembed

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/whole/inline"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxTrips = 0.5 // for each call, on average
	maxFrame = 64  // bytes that each caller's frame gains
)

// A shell describes a function that is little more than one loop.
type shell struct {
	trips  float64  // for each call
	size   int      // without the trip
	why    string   // the loop must stay
	copy   *ir.Func // belongs to no symbol of the module
	trip   *region  // in the copy, until it has become a function
	wanted bool     // by some call
}

// choosesExtraction reports whether the callee's loop is to move out to a call.
func (e *mover) choosesExtraction(call *ir.Value) bool {
	callee := call.Callee().Func
	s := e.shellOf(callee)
	if s == nil {
		return false
	}
	const refusal = "loop not moved out of '%s': %s"
	growth := s.size
	if !s.wanted {
		growth = e.bodyOf(callee).size
	}
	switch why := cmp.Or(inline.Obstacle(call), e.obstacleToCopying(callee), s.why); {
	case why != "":
		e.Missed(call.Pos, refusal, callee.Sym.Name, why)
	case s.trips > maxTrips:
		e.Advise(call.Pos, "if it seldom makes a trip, show that with __builtin_expect or a profile",
			refusal, callee.Sym.Name, "its trips would need too many calls")
	case growth > e.budget:
		e.TooLarge(call.Pos, refusal, callee.Sym.Name, "the budget for growth is spent")
	case e.Step():
		e.Applied(call.Pos, "loop moved out of '%s', which leaves about %.2g of the calls", callee.Sym.Name, s.trips)
		e.budget, s.wanted = e.budget-growth, true
		return true
	}
	return false
}

// extract puts the callee's shell in the place of a call. All such calls share one function for the trip.
func (e *mover) extract(call *ir.Value) {
	callee := call.Callee()
	s := e.shells[callee.Func]
	if s.trip != nil {
		f, _ := s.trip.outline(callee, ".trip", callee.Pos)
		s.copy.RemoveUnreachable()
		s.trip, e.changed = nil, append(e.changed, f)
	}
	inline.Substitute(call, s.copy)
}

// shellOf returns nil unless nearly all of f is the body of one loop.
func (e *mover) shellOf(f *ir.Func) *shell {
	s, known := e.shells[f]
	if !known && !e.graph.IsRecursive(f) && len(f.Loops().All) > 0 {
		s = newShell(e.bodyOf(f))
		e.shells[f] = s
	}
	return s
}

func newShell(b *body) *shell {
	_, blocks := b.findTrip(b.Func)
	if blocks == nil {
		return nil
	}
	s := &shell{trips: b.freq.Of(blocks[0]), size: b.size - size.OfBlocks(b.cost, blocks...)}
	switch {
	case s.trips > maxTrips:
	case slices.ContainsFunc(b.Sig.Params, func(p ir.Param) bool { return p.Restrict }):
		s.why = "its trips would lose what restrict promises"
	case frameOf(b.Func) > maxFrame:
		s.why = "the caller's stack frame would become too large"
	default:
		s.copy = edit.CopyFunc(b.Func, &ir.Symbol{})
		if s.trip = detachTrip(b.findTrip(s.copy)); len(s.trip.results()) > 1 {
			s.why = "its trips hand on more than one value"
		}
	}
	return s
}

// findTrip returns the loop that is nearly all of f, which is b or a copy, with
// the blocks that follow the loop's last test; or else nil.
func (b *body) findTrip(f *ir.Func) (*ir.Loop, []*ir.Block) {
	for _, l := range f.Loops().All {
		if l.Parent != nil || 2*size.OfBlocks(b.cost, l.Blocks...) < b.size {
			continue
		}
		for _, first := range l.Blocks[1:min(len(l.Blocks), maxGlue)] {
			blocks := tripFrom(l, first)
			if rest := b.size - size.OfBlocks(b.cost, blocks...); blocks != nil && rest <= min(maxGlue, b.size/2) {
				return l, blocks
			}
		}
	}
	return nil, nil
}

// tripFrom returns the blocks that first dominates, if their only way on is the back edge of l.
func tripFrom(l *ir.Loop, first *ir.Block) (blocks []*ir.Block) {
	dom := first.Func.Dominators()
	if len(first.Preds) > 1 || !dom.Dominates(first, l.Latch()) {
		return nil
	}
	leaves := func(e ir.Edge) bool { return e.Block != l.Header && !dom.Dominates(first, e.Block) }
	for _, b := range dom.Order {
		if !dom.Dominates(first, b) {
			continue
		}
		if b.Terminator().Op == ir.Return || slices.ContainsFunc(b.Succs, leaves) {
			return nil
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// detachTrip makes a region of the blocks. The loop's counters are stepped after it, and so need not be its results.
func detachTrip(l *ir.Loop, blocks []*ir.Block) *region {
	back := l.LatchIndex()
	r := newRegion(blocks, l.Latch().SplitEdge(l.Header.Preds[back].Index))
	for phi := range l.Header.Phis() {
		if next := phi.Args[back]; r.holds(next) && next.CanSpeculate() && !slices.ContainsFunc(next.Args, r.holds) {
			phi.SetArg(back, ir.AtEnd(r.exit).Insert(next.Op, next.Type, next.Attrs, next.Args...))
		}
	}
	return r
}

// frameOf returns the bytes of f's variables in memory.
func frameOf(f *ir.Func) (bytes int64) {
	for _, p := range f.Sig.Params {
		if p.Shape != nil {
			bytes += p.Shape.Size
		}
	}
	return bytes + inline.SlotBytes(f)
}
