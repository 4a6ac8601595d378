package tree

import (
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Plan replaces a nest, or several that follow one another and share a Tester.
type Plan struct {
	Nests []*Nest
	// Before and After are the code between those nests.
	Before, After []*Item
	Copies        int // of the nests' code that Write makes, if more than one
	Remark        string
	Write         func(*Writer)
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
	w := &Writer{
		Builder: ir.AtEnd(first.preheader), word: f.Module.Model.Word(),
		outside: map[*ir.Value]*ir.Value{}, kept: map[*ir.Value]Cell{}, totals: map[*reduction]Cell{},
	}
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
