// Package rotate moves a loop's test to its end, and leaves a copy in front as a guard:
//
//	while (c) body;   =>   if (c) do body; while (c);
//
// Each trip saves a jump, and the body is sure to run once the loop is entered,
// which lets other passes move code out of it. The test may take several blocks.
// Every path runs the same operations as before, so this is always legal; it is
// worth the copy if the test is small.
package rotate

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass gives loops the form of do-while.
var Pass = pass.Def{Name: "rotate", Run: run}

// budgets holds the largest test that is copied, in instructions.
var budgets = [...]int{pass.Size: 3, pass.Quick: 10, pass.Speed: 16, pass.MaxSpeed: 24}

func run(c *pass.Context, f *ir.Func) {
	if f.CallsReturnsTwice() {
		return
	}
	// No test holds an inner loop, so the tests are disjoint and one repair serves all.
	var tests [][]*ir.Block
	var preheaders []*ir.Block
	for _, l := range edit.CanonicalLoops(f).All {
		if test := testToCopy(c, l); test != nil && c.Step() {
			c.Applied(l.Header.Terminator().Pos, "the loop's test moved to its end")
			tests, preheaders = append(tests, test), append(preheaders, l.Preheader())
		}
	}
	clones := make([]*edit.Clone, len(tests))
	for i, test := range tests {
		clones[i] = edit.NewClone(f).Copy(test)
		clones[i].Enter(preheaders[i], 0)
	}
	edit.Repair(f, clones...)
}

// testToCopy returns the blocks from the header of l to just past its first exit, or nil.
func testToCopy(c *pass.Context, l *ir.Loop) []*ir.Block {
	if testsAtEnd(l) || len(l.Exits()) == 0 {
		return nil
	}
	f, pos := l.Header.Func, l.Header.Terminator().Pos
	var spine []*ir.Block // what every trip passes after the header
	for b := l.Latch(); b != l.Header; b = f.Dominators().Parent(b) {
		spine = append(spine, b)
	}
	for _, body := range slices.Backward(spine) {
		test := blocksBefore(c, l, body)
		switch {
		case test == nil:
			c.Missed(pos, "the loop's test stays where it is: too much code would be copied")
			return nil
		case f.Loops().Of(body) != l || !slices.ContainsFunc(body.Preds, leaves(l)):
		case c.Goal == pass.Size && !guardFolds(l):
			c.Missed(pos, "the loop's test stays where it is: a copy would make the code larger")
			return nil
		default:
			return test
		}
	}
	return nil
}

// leaves returns a test of whether the source of an edge can leave l.
func leaves(l *ir.Loop) func(ir.Edge) bool {
	return func(from ir.Edge) bool {
		return slices.ContainsFunc(from.Block.Succs, func(e ir.Edge) bool { return !l.Contains(e.Block) })
	}
}

func testsAtEnd(l *ir.Loop) bool {
	latch := l.Latch()
	if latch.FirstAfterPhis().Op != ir.Jump {
		return leaves(l)(ir.Edge{Block: latch})
	}
	jumps := func(e ir.Edge) bool { return len(e.Block.Succs) == 1 }
	return slices.ContainsFunc(latch.Preds, leaves(l)) && !slices.ContainsFunc(latch.Preds, jumps)
}

// blocksBefore returns the blocks of l that run before body, or nil if they are
// too large or hold a loop.
func blocksBefore(c *pass.Context, l *ir.Loop, body *ir.Block) []*ir.Block {
	blocks, total := []*ir.Block{l.Header}, 0
	for i := 0; i < len(blocks); i++ {
		b := blocks[i]
		if total += max(size.OfBlocks(c.Cost, b), 1); total > budgets[c.Goal] || b.Func.Loops().Of(b) != l {
			return nil
		}
		for _, e := range b.Succs {
			if e.Block != body && l.Contains(e.Block) && !slices.Contains(blocks, e.Block) {
				blocks = append(blocks, e.Block)
			}
		}
	}
	return blocks
}

// guardFolds reports whether the header's branch compares constants on entry.
func guardFolds(l *ir.Loop) bool {
	isConstant := func(v *ir.Value) bool {
		if v.Op == ir.Phi && v.Block == l.Header {
			v = v.Args[l.EntryIndex()]
		}
		return v.Op == ir.Const
	}
	test := l.Header.Terminator().Args
	if len(test) == 1 && test[0].Op == ir.Cmp {
		test = test[0].Args
	}
	return !slices.ContainsFunc(test, func(v *ir.Value) bool { return !isConstant(v) })
}
