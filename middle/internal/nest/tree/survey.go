package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Survey is one pass's look at the nests of a function. All plans are made
// before any is carried out, so that one set of analyses serves.
type Survey struct {
	Alias *alias.Analysis

	c      *pass.Context
	loops  *ir.Loops
	iv     *induction.Analysis
	freq   *frequency.Frequencies
	plans  []Plan
	taken  map[*ir.Loop]bool
	budget int
}

// A Plan replaces a nest, or several that follow one another and share a Tester.
type Plan struct {
	Nests []*Nest
	// Before and After are the code between those nests.
	Before, After []*Item
	Copies        int // of the nests' code that Write makes, if more than one
	Remark        string
	Write         func(*Writer)
}

// NewSurvey returns nil if f has no loop that could be changed.
func NewSurvey(c *pass.Context, f *ir.Func) *Survey {
	const budget = 6000 // in values
	if len(f.Loops().All) == 0 || f.Loops().Irreducible || f.CallsReturnsTwice() || f.Sym.Has(ir.Cold) {
		return nil
	}
	loops := edit.CanonicalLoops(f)
	return &Survey{Alias: alias.New(f), c: c, loops: loops, iv: induction.New(f), taken: map[*ir.Loop]bool{}, budget: budget}
}

// Rewrite offers a pass each nest whose height is from lo to hi, outermost first.
// The pass answers with a plan, an objection, or neither if it sees no gain.
func Rewrite(c *pass.Context, f *ir.Func, lo, hi int, refusal string, propose func(*Nest) (*Plan, Objection)) {
	if !slices.ContainsFunc(f.Loops().All, func(l *ir.Loop) bool { return l.Depth >= lo }) {
		return
	}
	s := NewSurvey(c, f)
	if s == nil {
		return
	}
	s.Visit(func(l *ir.Loop) {
		if h := Height(l); h < lo || h > hi {
			return
		}
		var p *Plan
		n, why := s.Lift(l)
		if n != nil {
			p, why = propose(n)
		} else if len(l.Children) == 0 {
			return // most loops are like this, and need no remark
		}
		if p != nil {
			p.Nests = []*Nest{n}
			s.Adopt(*p)
		} else if why != "" {
			c.Missed(l.Latch().Terminator().Pos, "%s: %s", refusal, why)
		}
	})
	s.Finish()
}

// Height returns how many loops lie inside one another in l, itself included.
func Height(l *ir.Loop) (h int) {
	for _, child := range l.Children {
		h = max(h, Height(child))
	}
	return h + 1
}

// Visit calls visit for the loops that are neither cold nor part of a plan, outermost first.
func (s *Survey) Visit(visit func(*ir.Loop)) {
	for _, b := range s.c.Func.Dominators().Order {
		l := s.loops.Of(b)
		if l == nil || l.Header != b {
			continue
		}
		if s.taken[l] || s.taken[l.Parent] || s.isCold(l) {
			s.taken[l] = true
		} else {
			visit(l)
		}
	}
}

// isCold also holds for the originals that earlier passes have left behind their checks.
func (s *Survey) isCold(l *ir.Loop) bool {
	const seldom = 0.005
	if s.freq == nil {
		s.freq = frequency.Estimate(s.c.Func)
	}
	around := 1.0
	if l.Parent != nil {
		around = s.freq.Of(l.Parent.Header)
	}
	return s.freq.Of(l.Preheader()) < seldom*around
}

// Adopt takes a plan on, if the budget allows.
func (s *Survey) Adopt(p Plan) {
	growth := 0
	for _, n := range p.Nests {
		growth += n.Size * max(p.Copies, 1)
	}
	if growth > s.budget {
		s.c.Missed(p.Nests[0].Pos, "loops left as they are: the function has grown enough")
	} else if s.c.Step() {
		if checks := p.Nests[0].Checks; len(checks.Apart)+len(checks.Rows) > 0 {
			p.Remark += ", after a check that the arrays do not overlap"
		}
		s.c.Applied(p.Nests[0].Pos, "%s", p.Remark)
		s.plans, s.budget = append(s.plans, p), s.budget-growth
		for _, n := range p.Nests {
			s.taken[n.Root.Loop.Loop] = true
		}
	}
}

// Finish carries the plans out.
func (s *Survey) Finish() {
	// Plans on the arms of a branch may each copy the code after it, so a value can have several twins.
	var old []*ir.Value
	twins := map[*ir.Value][]*ir.Value{}
	for _, p := range s.plans {
		for _, pair := range p.write() {
			if twins[pair[0]] == nil {
				old = append(old, pair[0])
			}
			twins[pair[0]] = append(twins[pair[0]], pair[1])
		}
	}
	if len(old) > 0 {
		ssa := edit.NewSSA(s.c.Func)
		for _, v := range old {
			ssa.Unite(append(twins[v], v)...)
		}
	}
}

// write returns the old values that live on, each with its new twin.
func (p *Plan) write() (twins [][2]*ir.Value) {
	first, last := p.Nests[0], p.Nests[len(p.Nests)-1]
	f := first.preheader.Func
	w := &Writer{ir.AtEnd(first.preheader), f.Module.Model.Word(), map[*ir.Value]*ir.Value{}, map[*ir.Value]Cell{}, map[*reduction]Cell{}}
	w.Pos = first.Pos
	live := w.between(p.Before)
	passed := w.checks(p.Nests)
	start, original := edit.Arm{To: f.NewBlock(), Weight: 1000}, edit.ArmOf(first.preheader, 0)
	if original.Weight = 1; first.Doubtful {
		start.Weight = 1
	}
	edit.Terminate(first.preheader, ir.Branch, ir.Attrs{}, []*ir.Value{passed}, start, original)
	w.Enter(start.To)
	p.Write(w)
	for _, n := range p.Nests {
		for _, v := range n.results {
			w.outside[v], live = w.Get(w.kept[v]), append(live, v)
		}
	}
	live = append(live, w.between(p.After)...)
	end := f.NewBlock()
	w.Jump(end)
	w.Enter(end)
	for _, v := range live {
		twins = append(twins, [2]*ir.Value{v, w.Insert(ir.Phi, v.Type, ir.Attrs{}, w.outside[v])})
	}
	args := edit.PhiArgs(last.latch, last.Root.Extent.Succ)
	w.Jump(last.exit)
	edit.AddPhiArgs(last.exit, args)
	return twins
}

// between writes code that lay between nests, and returns its old values.
func (w *Writer) between(items []*Item) (values []*ir.Value) {
	for _, it := range items {
		v := it.Value
		if v.Type != ir.Void {
			values = append(values, v)
		}
		if it.Kind == Same {
			w.outside[v] = w.outer(it.From)
			continue
		}
		args := make([]*ir.Value, len(v.Args))
		for i, a := range v.Args {
			args[i] = w.outer(a)
		}
		w.outside[v] = w.Insert(v.Op, v.Type, v.Attrs, args...)
	}
	return values
}

// Path returns the loop that is sure to follow l, if any, and the items on the way to it.
func (s *Survey) Path(l *ir.Loop) (items []*Item, next *ir.Loop) {
	const longest = 6
	exits := l.Exits()
	if len(exits) != 1 {
		return nil, nil
	}
	edge := exits[0].From.Succs[exits[0].Succ]
	for range longest {
		at := edge.Block
		if next = s.loops.Of(at); next != l.Parent || next != nil && next.Header == at {
			if next == nil || next.Parent != l.Parent || next.Header != at {
				break
			}
			return items, next
		}
		for v := range at.Values() {
			if v.Op == ir.Phi {
				items = append(items, &Item{Kind: Same, Value: v, From: v.Args[edge.Index]})
			} else if !v.Op.IsTerminator() {
				items = append(items, &Item{Kind: Compute, Value: v})
			}
		}
		succ := knownSucc(at, l.Preheader())
		if succ < 0 {
			break
		}
		edge = at.Succs[succ]
	}
	return nil, nil
}

// knownSucc returns the way out of b for control that has just come from earlier, or -1.
func knownSucc(b, earlier *ir.Block) int {
	const farthest = 4
	switch b.Terminator().Op {
	case ir.Jump:
		return 0
	case ir.Branch:
		for i := 0; earlier != nil && i < farthest; i, earlier = i+1, b.Func.Dominators().Parent(earlier) {
			if len(earlier.Preds) != 1 || earlier.Preds[0].Block.Terminator().Op != ir.Branch {
				continue
			}
			for succ := range 2 {
				if guardOn(b, succ) == guardOn(earlier.Preds[0].Block, earlier.Preds[0].Index) {
					return succ
				}
			}
		}
	}
	return -1
}
