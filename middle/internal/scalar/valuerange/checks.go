package valuerange

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Checks moves out of loops the range checks that stop the program:
//
//	for (i = 0; i < n; i++) { check(i < 100); S; }   =>   if (n <= 100) for (...) S; else the loop as it was
//
// A check that is going to fail thus fails in the copy, after the same effects.
var Checks = pass.Def{Name: "range", Run: hoistChecks}

const (
	maxCheckedLoop = 1000 // instructions
	passingWeight  = 999  // against 1 for the copy that checks
)

// A check is a branch that goes on by one edge while an index lies in an interval.
type check struct {
	block  *ir.Block
	succ   int
	index  *ir.Value
	within ir.Interval
}

// A sweep says how a check's index moves within a nest of loops.
type sweep struct {
	check
	start   induction.Form
	strides []stride
}

// A stride is what each trip of a loop adds to an index.
type stride struct {
	step int64
	exit *induction.Exit
}

// A version is a loop that need not check if all of some tests pass.
type version struct {
	loop   *ir.Loop
	sweeps []sweep
	tests  []*ir.Value
}

type checkHoister struct {
	*induction.Analysis
	c        *pass.Context
	loops    *ir.Loops
	versions []version
}

func hoistChecks(c *pass.Context, f *ir.Func) {
	inLoop := func(k check) bool { return f.Loops().Of(k.block) != nil }
	if c.Goal < pass.Speed || f.CallsReturnsTwice() || !slices.ContainsFunc(checksIn(f.Blocks), inLoop) {
		return
	}
	h := checkHoister{c: c, loops: edit.CanonicalLoops(f)}
	h.Analysis = induction.New(f)
	for _, l := range h.loops.All {
		if l.Parent == nil {
			h.plan(l)
		}
	}
	var clones []*edit.Clone
	for _, v := range h.versions {
		clones = append(clones, v.split(f))
	}
	edit.Repair(f, clones...)
}

func checksIn(blocks []*ir.Block) (checks []check) {
	for _, b := range blocks {
		for i := range b.Succs {
			if t := b.Terminator(); t.Op == ir.Branch && stopsProgram(b.Succs[1-i].Block) {
				if x, within, ok := t.Args[0].Tested(i == 0); ok && x.Type.IsInt() {
					checks = append(checks, check{b, i, x, within})
				}
			}
		}
	}
	return checks
}

func stopsProgram(b *ir.Block) bool {
	last := b.Terminator().Prev()
	return last != nil && last.Calls(ir.NoReturn|ir.Cold)
}

// plan versions l, unless the loops inside it can lose checks that it cannot.
func (h *checkHoister) plan(l *ir.Loop) {
	v, best := version{loop: l}, size.OfBlocks(h.c.Cost, l.Blocks...) <= maxCheckedLoop
	for _, k := range checksIn(l.Blocks) {
		inner := h.loops.Of(k.block)
		if s, ok := h.sweepOf(k, l); ok {
			v.sweeps = append(v.sweeps, s)
		} else if _, ok := h.sweepOf(k, inner); ok {
			best = false
		} else if inner == l {
			h.c.Missed(k.block.Terminator().Pos, "check kept in its loop: the index does not move by even steps for a known number of trips")
		}
	}
	if !best || len(v.sweeps) == 0 {
		for _, inner := range l.Children {
			h.plan(inner)
		}
	} else if h.c.Step() {
		for _, s := range v.sweeps {
			h.c.Applied(s.block.Terminator().Pos, "check moved before its loop")
			v.tests = append(v.tests, h.staysWithin(ir.AtEnd(l.Preheader()), s)...)
		}
		h.versions = append(h.versions, v)
	}
}

func (h *checkHoister) sweepOf(k check, nest *ir.Loop) (s sweep, ok bool) {
	s = sweep{check: k, start: h.Sum(k.index)}
	for l := h.loops.Of(k.block); l != nest.Parent; l = l.Parent {
		x, ok := h.Along(l, s.start)
		if !ok || !x.Step.IsConst() || x.Step.Const != int64(int32(x.Step.Const)) {
			return s, false
		}
		if s.start = x.Start; x.Step.IsZero() {
			continue
		}
		exits := h.Trips(l).Exits
		i := slices.IndexFunc(exits, func(e induction.Exit) bool {
			return !stopsProgram(e.To()) && e.Distance.Invariant(nest) && (!e.Guarded || e.Tested.Start.Invariant(nest) && e.Limit.Invariant(nest))
		})
		if i < 0 {
			return s, false
		}
		s.strides = append(s.strides, stride{x.Step.Const, &exits[i]})
	}
	return s, s.start.Invariant(nest)
}

// staysWithin builds tests which together show that a check always passes. Each
// loop's travel must fit in the room that the others have left, so nothing overflows.
func (h *checkHoister) staysWithin(b *ir.Builder, s sweep) []*ir.Value {
	below := h.Emit(b, s.start.Offset(-int64(s.within.Lo)))
	span := b.Const(below.Type, int64(s.within.Span()))
	above := b.Binary(ir.Sub, span, below)
	tests := []*ir.Value{b.Compare(ir.ULe, below, span)}
	for _, t := range s.strides {
		room, step := &above, t.step
		if step < 0 {
			room, step = &below, -step
		}
		count, most := h.EmitCount(b, t.exit), b.Imm(ir.UDiv, *room, step)
		common := max(count.Type, most.Type)
		tests = append(tests, b.Compare(ir.ULe, b.Reinterpret(common, count), b.Reinterpret(common, most)))
		*room = b.Binary(ir.Sub, *room, b.Imm(ir.Mul, b.Reinterpret(most.Type, count), step))
	}
	return tests
}

// split copies the loop for when a test fails, and removes the checks from the original.
func (v version) split(f *ir.Func) *edit.Clone {
	at := v.loop.Preheader()
	clone, entry := edit.NewClone(f).Copy(v.loop.Blocks), edit.ArmOf(at, 0)
	slow := at.SplitEdge(0)
	clone.Enter(slow, 0)
	for _, test := range v.tests {
		edit.ForgetPromises(test)
		next := f.NewBlock()
		edit.Terminate(at, ir.Branch, ir.Attrs{}, []*ir.Value{test}, edit.Arm{To: next, Weight: passingWeight}, edit.Arm{To: slow, Weight: 1})
		at = next
	}
	edit.Terminate(at, ir.Jump, ir.Attrs{}, nil, entry)
	for _, s := range v.sweeps {
		s.block.JumpOnly(s.succ)
	}
	return clone
}
