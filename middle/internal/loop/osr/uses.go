package osr

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A site is a use of a linear value by something that is not one.
type site struct {
	ir.Use
	at     *ir.Value  // the value is computed just before this
	offset int64      // from the start of its group
	access ir.MemType // if it is an address, and computed for that access
	weight float64    // its runs for each trip
}

// A group holds sites that differ by constants.
type group struct {
	induction.Linear
	sites   []site
	test    *induction.Exit // if its one site is the value that this exit tests
	after   bool            // its sites lie after the loop
	options []*option       // by candidate; nil for those that cannot serve it
	closed  *option         // computes it from the trip count, or nil
}

func (s site) value() *ir.Value { return s.User.Args[s.Index] }

func (r *reducer) findLinearValues() {
	r.linear = map[*ir.Value]induction.Linear{}
	for _, b := range r.loop.Blocks {
		for v := range b.Values() {
			if !r.mayBeLinear(v) {
				continue
			}
			if x, ok := r.iv.In(r.loop, v); ok && !x.Step.IsZero() {
				r.linear[v], r.values = x, append(r.values, v)
			}
		}
	}
}

func (r *reducer) isLinear(v *ir.Value) bool {
	_, ok := r.linear[v]
	return ok
}

func (r *reducer) mayBeLinear(v *ir.Value) bool {
	switch {
	case v.Op == ir.Phi && v.Block == r.loop.Header:
		return true
	case (v.Op == ir.SExt || v.Op == ir.ZExt) && r.model.Words(v.Type) > 1:
		return false // extending is cheaper than counting in two registers
	}
	return (v.Op == ir.Phi || v.IsPure()) && slices.ContainsFunc(v.Args, r.isLinear)
}

func (r *reducer) findGroups() {
	tests := map[*ir.Value]*induction.Exit{}
	exits := r.iv.Trips(r.loop).Exits
	for i := range exits {
		test := exits[i].From.Terminator()
		if cmp := test.Args[0]; cmp.Op == ir.Cmp && cmp.NumUses() == 1 && r.isLinear(cmp.Args[0]) != r.isLinear(cmp.Args[1]) {
			test = cmp
		}
		tests[test] = &exits[i]
	}
	for _, v := range r.values {
		for _, u := range v.Uses() {
			switch s := (site{Use: u}); {
			case r.isLinear(u.User), len(r.groups) > maxGroups:
			case tests[u.User] != nil:
				r.groups = append(r.groups, &group{Linear: r.linear[v], sites: []site{r.placed(s)}, test: tests[u.User]})
			default:
				r.join(r.placed(s))
			}
		}
	}
}

// placed decides where a site is computed: at its use, unless that runs more often than need be.
func (r *reducer) placed(s site) site {
	v, b := s.value(), s.Block()
	if s.at = s.User; s.User.Op == ir.Phi {
		s.at = b.Terminator()
	}
	switch {
	case !r.loop.Contains(b):
		for _, e := range r.loop.Exits() {
			if e.To() != b && r.dom.Dominates(e.To(), b) {
				s.at = e.To().Terminator()
			}
		}
	case b.Func.Loops().Of(b) != b.Func.Loops().Of(v.Block) && r.freq.Of(v.Block) < r.freq.Of(b):
		s.at = v.Block.Terminator()
	case s.Index == 0 && (s.User.Op == ir.Load || s.User.Op == ir.Store):
		s.access = s.User.Mem.Type
	case s.User.Op == ir.Prefetch:
		s.access = ir.MemU8
	}
	s.weight = r.weight(s.at.Block)
	return s
}

func (r *reducer) weight(b *ir.Block) float64 {
	if r.c.Goal == pass.Size {
		return 1
	}
	return r.freq.Of(b) / r.freq.Of(r.loop.Header)
}

func (r *reducer) join(s site) {
	x, after := r.linear[s.value()], !r.loop.Contains(s.at.Block)
	for _, g := range r.groups {
		if g.test != nil || g.after != after || !g.Step.Equal(x.Step) || !g.Start.Parallel(x.Start) {
			continue
		}
		s.offset = x.Start.Offset(-g.Start.Const).Const
		if s.access == 0 || s.offset == 0 || r.model.Addressable(s.access, cost.Address{Offset: max(s.offset, -s.offset)}) {
			g.sites = append(g.sites, s)
			return
		}
	}
	s.offset = 0
	r.groups = append(r.groups, &group{Linear: x, sites: []site{s}, after: after})
}

// lowest returns the least offset in g.
func (g *group) lowest() (offset int64) {
	for _, s := range g.sites {
		offset = min(offset, s.offset)
	}
	return offset
}

// lastSite returns the site of g that comes last in a trip.
func (r *reducer) lastSite(g *group) site {
	last := g.sites[0]
	for _, s := range g.sites[1:] {
		if r.precedes(last.at, s.at) {
			last = s
		}
	}
	return last
}

// precedes orders the values of one trip.
func (r *reducer) precedes(v, w *ir.Value) bool {
	if v.Block != w.Block {
		return r.dom.Rank(v.Block) < r.dom.Rank(w.Block)
	}
	for v = v.Next(); v != nil && v != w; {
		v = v.Next()
	}
	return v != nil
}

// registersHeld counts those that the loop's present variables fill, with the
// invariants that serve only them.
func (r *reducer) registersHeld() (count int) {
	tests := map[*ir.Value]bool{}
	users := slices.Clone(r.values)
	for _, g := range r.groups {
		if g.test != nil {
			tests[g.sites[0].User], users = true, append(users, g.sites[0].User)
		}
	}
	seen := map[*ir.Value]bool{}
	for _, v := range users {
		if v.Op == ir.Phi && v.Block == r.loop.Header {
			count += r.model.Words(v.Type)
			continue
		}
		for _, arg := range v.Args {
			held := !arg.Op.IsLeaf() || arg.Op == ir.Arg || arg.Op == ir.Global && r.model.DistantGlobals
			if !held || seen[arg] || !r.loop.Invariant(arg) {
				continue
			}
			seen[arg] = true
			if !r.usedOtherwise(arg, tests) {
				count += r.model.Words(arg.Type)
			}
		}
	}
	return count
}

// usedOtherwise reports whether the loop needs an invariant for more than counting.
func (r *reducer) usedOtherwise(v *ir.Value, tests map[*ir.Value]bool) bool {
	const manyUses = 256
	return v.NumUses() > manyUses || slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		return r.loop.Contains(u.Block()) && !r.isLinear(u.User) && !tests[u.User]
	})
}
