// Package pdce delays a computation until the block that needs it, so that
// paths which never use the result stop paying for it:
//
//	t = a * 9; if (rare) use(t);   =>   if (rare) use(a * 9);
//
// Legality: the value has no effect, and its new block dominates all its uses.
// Its operands dominate the old place, and so the new one. A load moves only
// if nothing on the way may write its bytes, and a store if nothing may touch them.
//
// Profitability: the new block runs less often. If more registers live longer
// in the result's place than it fills, there must be room for them, or the
// value must cost more than spilling them would.
package pdce

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves the flow graph alone.
var Pass = pass.Def{Name: "pdce", Run: run}

const (
	// clearlyLess is the share of its runs above which a value is not worth moving.
	clearlyLess = 0.9
	// maxClimb bounds the dominators of the uses that are considered.
	maxClimb = 32
)

type sinker struct {
	c     *pass.Context
	f     *ir.Func
	dom   *ir.DomTree
	loops *ir.Loops

	// These are nil until needed.
	freq     *frequency.Frequencies
	memory   *alias.Memory
	pressure *pressure.Pressure
}

func run(c *pass.Context, f *ir.Func) {
	if len(f.Blocks) == 1 || f.CallsReturnsTwice() {
		return
	}
	sinkStores(c, f)
	s := &sinker{c: c, f: f, dom: f.Dominators(), loops: f.Loops()}
	for _, b := range slices.Backward(f.Blocks) { // users first, so that operands can follow them
		for v := range b.Backward() {
			if home := s.bestHome(v); home != nil && s.mayMove(v, home) && s.pays(v, home) && c.Step() {
				if !c.Cost.IsFree(v) {
					c.Applied(v.Pos, "computation delayed until it is known to be needed")
				}
				v.MoveBefore(home.FirstAfterPhis())
			}
		}
	}
}

// bestHome returns the block between v and its uses that runs least, or nil if that is its own.
func (s *sinker) bestHome(v *ir.Value) *ir.Block {
	isLoad := v.Op == ir.Load && !v.Mem.Volatile
	if !isLoad && (!v.IsPure() || v.Op == ir.Call && s.c.Legalized) || v.Op == ir.Extract {
		return nil
	}
	var common *ir.Block
	for _, u := range v.Uses() {
		if common = s.dom.Common(common, u.Block()); common == v.Block {
			return nil
		}
	}
	if common == nil {
		return nil
	}
	if s.freq == nil {
		s.freq = frequency.Estimate(s.f)
	}
	var best *ir.Block
	limit := clearlyLess * s.freq.Of(v.Block)
	for b, n := common, 0; b != v.Block && n < maxClimb; b, n = s.dom.Parent(b), n+1 {
		if l := s.loops.Of(b); (l == nil || l.Contains(v.Block)) && s.freq.Of(b) < limit {
			best, limit = b, clearlyLess*s.freq.Of(b)
		}
	}
	return best
}

// mayMove reports whether v would have the same result at the start of home. Types
// prove nothing here, since a later store may give allocated memory a new type.
func (s *sinker) mayMove(v *ir.Value, home *ir.Block) bool {
	if v.Op != ir.Load {
		return true
	}
	if s.memory == nil {
		s.memory = alias.NewMemory(alias.New(s.f))
	}
	start := s.memory.Before(v)
	return s.memory.Origin(s.memory.AtStart(home), alias.Of(v).Untyped(), start) == start
}

func (s *sinker) pays(v *ir.Value, home *ir.Block) bool {
	extra := -s.c.Cost.Words(v.Type)
	for _, arg := range v.Args {
		if (!arg.Op.IsLeaf() || arg.Op == ir.Arg) && !s.usedBelow(arg, home) {
			extra += s.c.Cost.Words(arg.Type)
		}
	}
	if extra <= 0 || s.c.Cost.Of(v) > extra*(s.c.Cost.Load+s.c.Cost.Store) {
		return true
	}
	if s.pressure == nil {
		s.pressure = pressure.Measure(s.f, s.c.Cost)
	}
	for b := home; b != v.Block; {
		if b = s.dom.Parent(b); s.pressure.Room(b).Int < extra {
			s.c.Missed(v.Pos, "computation not delayed: its operands would keep too many registers busy")
			return false
		}
	}
	return true
}

// usedBelow reports whether v plainly lives until b anyway.
func (s *sinker) usedBelow(v *ir.Value, b *ir.Block) bool {
	const few = 16
	return v.NumUses() > few || slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return s.dom.Dominates(b, u.Block()) })
}
