package layout_test

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/mirtest"
	"github.com/hoistcc/hoist/middle/ir"
)

var (
	forSpeed = mirtest.Passes{Optimize: true}
	forSize  = mirtest.Passes{Optimize: true, Size: true}
)

// layOut returns a run of f after layout, which must do what one did before.
func layOut(t *testing.T, f *mir.Func, passes mirtest.Passes, argument uint32) mirtest.Result {
	t.Helper()
	want := mirtest.Run(f, argument, false)
	allocator.Run(f, passes)
	layout.Simplify(f)
	layout.CrossJump(f, passes)
	layout.Order(f, passes)
	layout.Linearize(f)
	got := mirtest.Run(f, argument, true)
	if !slices.Equal(got.Trace, want.Trace) {
		t.Fatalf("trace is %x, want %x, in\n%v", got.Trace, want.Trace, f)
	}
	return got
}

func TestRandomFunctions(t *testing.T) {
	for seed := range uint64(600) {
		passes := []mirtest.Passes{{}, forSpeed, forSize}[seed%3]
		f := mirtest.Random(seed, 1+int(seed%4), 25)
		f.Machine.BranchReach = int(seed%5) * 15
		layOut(t, f, passes, uint32(seed))
	}
}

func TestLoopTakesOneBranchPerTrip(t *testing.T) {
	const trips = 100
	for _, passes := range []mirtest.Passes{forSpeed, forSize} {
		b := mirtest.NewBuilder(mirtest.Machine(false))
		x := b.Value(mir.Copy, 0, mirtest.R1)
		b.Repeat(trips, func() {
			b.If(ir.Lt, x, b.Value(mirtest.Const, 0), 0.001, func() { b.Call(x) }, func() {})
			b.Emit(mirtest.AddImm, x, x).Imm = 1
		})
		b.Return(x)
		if jumps := layOut(t, b.Func, passes, 1).Jumps; jumps > trips+1 && !passes.Size || jumps > 2*trips+1 {
			t.Errorf("%+v: %d jumps in %d trips of\n%v", passes, jumps, trips, b.Func)
		}
	}
}

func TestRareSidesStayNear(t *testing.T) {
	farBranches := func(reach int) (count int) {
		b := mirtest.NewBuilder(mirtest.Machine(false))
		b.Func.Machine.BranchReach = reach
		x := b.Value(mir.Copy, 0, mirtest.R1)
		for i := range int64(100) {
			b.If(ir.Eq, x, b.Value(mirtest.Const, i), 0.01, func() { b.Call(x) }, func() { b.Emit(mirtest.Narrow, x, x) })
		}
		b.Return(x)
		layOut(t, b.Func, forSpeed, 7)
		start, end, position := map[*mir.Block]int{}, map[*mir.Instr]int{}, 0
		for _, block := range b.Func.Blocks {
			start[block] = position
			for _, in := range block.Instrs {
				position++
				end[in] = position
			}
		}
		for in := range b.Func.Instrs() {
			if in.Op == mirtest.Branch && start[in.Target]-end[in] > 64 {
				count++
			}
		}
		return count
	}
	if with, without := farBranches(64), farBranches(0); with > 0 || without < 50 {
		t.Errorf("%d branches are far with a short reach, and %d without", with, without)
	}
}

func TestEqualTails(t *testing.T) {
	for _, c := range []struct {
		name        string
		other, want int64
	}{{"merge", 7, 1}, {"differ", 8, 2}} {
		b := mirtest.NewBuilder(mirtest.Machine(false))
		arm := func(first, last int64) func() {
			return func() {
				b.Call(b.Value(mirtest.Const, first))
				b.Call(b.Value(mirtest.Const, last))
			}
		}
		b.If(ir.Eq, b.Value(mir.Copy, 0, mirtest.R1), b.Value(mirtest.Const, 0), 0.5, arm(1, 7), arm(2, c.other))
		b.Return(b.Value(mirtest.Const, 0))
		layOut(t, b.Func, forSpeed, 1)
		var count int64
		for in := range b.Func.Instrs() {
			if in.Imm >= 7 {
				count++
			}
		}
		if count != c.want {
			t.Errorf("%s: the last argument is set %d times, want %d, in\n%v", c.name, count, c.want, b.Func)
		}
	}
}

func TestEndlessLoopOfJumps(t *testing.T) {
	f := mirtest.NewFunc(mirtest.Machine(false))
	for range 3 {
		f.NewBlock(1, nil).Instrs = []*mir.Instr{mir.New(mir.Jump, mir.NoReg)}
	}
	for i, to := range []int{1, 2, 1} {
		mirtest.Link(f.Blocks[i], f.Blocks[to])
	}
	layout.Simplify(f)
	layout.Order(f, forSpeed)
	layout.Linearize(f)
	if last := f.Blocks[len(f.Blocks)-1]; len(f.Blocks) != 2 || last.Last().Target != last {
		t.Errorf("want an entry and a block that jumps to itself, got\n%v", f)
	}
}
