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
