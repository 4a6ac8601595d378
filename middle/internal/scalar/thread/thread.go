// Package thread lets a path that already knows the outcome of a test go
// straight to where the test would send it:
//
//	if (a) s = 1; else s = f(); if (s) X; else Y;   =>   if (a) X; else if (f()) X; else Y;
//
// It searches back from each branch and switch, through the phis that feed it.
//
// Legality: the path gets its own copy of the blocks on it, and only the last
// of them, whose test is decided, differs from its original.
//
// Profitability: each run of the path saves a test, for a bounded amount of
// copied code. A path through the header of a loop gives that loop more entries,
// so only Late takes one, and only to skip a switch.
package thread

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	// Pass keeps the shape of loops.
	Pass = pass.Def{Name: "thread", Run: func(c *pass.Context, f *ir.Func) { run(c, f, false) }}
	// Late follows the loop passes, and takes state machines apart too.
	Late = pass.Def{Name: "thread", Run: func(c *pass.Context, f *ir.Func) { run(c, f, true) }}
)

const (
	maxRounds = 3
	minGrowth = 300 // instructions; a large function may grow by half
)

// A shortcut is a path whose last block always takes one successor, if the path
// is entered by one of some edges.
type shortcut struct {
	path    []step
	succ    int
	size    int
	entries []step
}

// A step is a block, and the number of the edge by which it is left.
type step struct {
	block *ir.Block
	succ  int
}

func run(c *pass.Context, f *ir.Func, late bool) {
	if f.CallsReturnsTwice() {
		return
	}
	budget := max(minGrowth, size.OfBlocks(c.Cost, f.Blocks...)/2)
	for range maxRounds {
		s := searcher{c: c, loops: f.Loops(), dom: f.Dominators(), late: late}
		for _, b := range f.Blocks {
			if t := b.Terminator(); (t.Op == ir.Branch || t.Op == ir.Switch) && s.isPromising(t) {
				if s.ranges == nil {
					s.ranges = ranges.New(f)
				}
				s.search(b)
			}
		}
		if !takeAll(c, f, s.found, &budget) {
			return
		}
		f.RemoveUnreachable()
	}
}

// takeAll takes the shortcuts that do not disturb one another, and reports whether there were any.
func takeAll(c *pass.Context, f *ir.Func, shortcuts []*shortcut, budget *int) bool {
	var clones []*edit.Clone
	moved, copied := map[step]bool{}, map[step]bool{}
	for _, s := range shortcuts {
		test := s.path[len(s.path)-1].block.Terminator()
		s.entries = slices.DeleteFunc(s.entries, func(e step) bool { return moved[e] || copied[e] })
		s.path[len(s.path)-1].succ = s.succ
		switch {
		case len(s.entries) == 0 || slices.ContainsFunc(s.path, func(e step) bool { return moved[e] }):
		case s.size > *budget:
			c.Missed(test.Pos, "test not skipped where its outcome is known: the function has grown too much")
		case c.Step():
			c.Applied(test.Pos, "test skipped on a path where its outcome is known")
			*budget -= s.size
			for _, e := range s.entries {
				moved[e] = true
			}
			for _, e := range s.path {
				copied[e] = true
			}
			clones = append(clones, s.take(f))
		}
	}
	edit.Repair(f, clones...)
	return len(clones) > 0
}

func (s *shortcut) take(f *ir.Func) *edit.Clone {
	var blocks []*ir.Block
	for _, e := range s.path {
		blocks = append(blocks, e.block)
	}
	clone := edit.NewClone(f).Copy(blocks)
	for n, e := range s.path {
		twin := clone.Blocks[e.block]
		for i, side := range e.block.Succs {
			if clone.Blocks[side.Block] != nil && (i != e.succ || n == len(s.path)-1) {
				clone.Leave(twin, i)
			}
		}
	}
	clone.Blocks[blocks[len(blocks)-1]].JumpOnly(s.succ)
	for _, e := range s.entries {
		clone.Enter(e.block, e.succ)
	}
	return clone
}
