package allocator_test

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/mirtest"
	"github.com/hoistcc/hoist/middle/ir"
)

// allocate returns a run of f after allocation, which must do what one did before.
func allocate(t *testing.T, f *mir.Func, passes mirtest.Passes) mirtest.Result {
	t.Helper()
	const argument = 0x9e3779b9
	want := mirtest.Run(f, argument, false)
	if err := allocator.RunChecked(f, passes); err != nil {
		t.Fatal(err)
	}
	allocator.PackSlots(f, passes)
	got := mirtest.Run(f, argument, false)
	if !slices.Equal(got.Trace, want.Trace) {
		t.Fatalf("trace is %x, want %x", got.Trace, want.Trace)
	}
	return got
}

func TestRandomFunctions(t *testing.T) {
	for seed := range uint64(700) {
		f := mirtest.Random(seed, 1+int(seed%13), int(seed%37))
		f.ReturnsTwice = seed%23 == 0
		t.Run("", func(t *testing.T) { allocate(t, f, mirtest.Passes{Optimize: seed%5 != 0, Size: seed%7 == 1}) })
		if t.Failed() {
			t.Fatalf("seed %d:\n%v", seed, f)
		}
	}
}

func TestHugeFunctions(t *testing.T) {
	for _, variables := range []int{10, 2000} {
		allocate(t, mirtest.Random(2, variables, 1200), mirtest.Passes{Optimize: true})
	}
}

func BenchmarkHugeFunction(b *testing.B) {
	for b.Loop() {
		allocator.Run(mirtest.Random(2, 20, 12000), mirtest.Passes{Optimize: true})
	}
}

// values returns so many values that cannot be computed again.
func values(b *mirtest.Builder, n int64) []mir.Reg {
	regs := []mir.Reg{b.Value(mir.Copy, 0, mirtest.R1)}
	for i := range n - 1 {
		regs = append(regs, b.Value(mirtest.AddImm, i+1, regs[0]))
	}
	return regs
}

func update(b *mirtest.Builder, regs []mir.Reg) {
	for i, r := range regs {
		b.Emit(mir.Copy, r, b.Value(mirtest.AddTied, 0, r, regs[(i+1)%len(regs)]))
	}
}

// TestOverhead has loops of 1000 trips, in which no spill code or copy may stay.
func TestOverhead(t *testing.T) {
	const trips = 1000
	for _, c := range []struct {
		name           string
		spare          bool
		spills, copies int // at most
		build          func(*mirtest.Builder)
	}{
		{"loop variables coalesce", false, 0, 1, func(b *mirtest.Builder) {
			v := values(b, 4)
			b.Repeat(trips, func() { update(b, v) })
			b.Return(v...)
		}},
		{"each loop has its own values in registers", false, 16, 8, func(b *mirtest.Builder) {
			v := values(b, 8)
			b.Repeat(trips, func() { update(b, v[:4]) })
			b.Repeat(trips, func() { update(b, v[4:]) })
			b.Return(v...)
		}},
		{"a rare call pays for its own spills", false, 4, 4, func(b *mirtest.Builder) {
			v := values(b, 4)
			b.Repeat(trips, func() {
				update(b, v)
				b.If(ir.Ne, v[0], v[0], 0.001, func() { b.Call() }, func() {})
			})
			b.Return(v...)
		}},
		{"constants are made again", false, 0, 4, func(b *mirtest.Builder) {
			v := values(b, 4)
			constants := []mir.Reg{b.Value(mirtest.BigConst, 5), b.Value(mirtest.BigConst, 6)}
			b.Repeat(trips, func() { update(b, v) })
			b.Return(append(v, constants...)...)
		}},
		{"spare registers come before memory", true, 0, 8, func(b *mirtest.Builder) {
			v := values(b, 5)
			b.Repeat(trips, func() { update(b, v[:4]) })
			b.Return(v...)
		}},
	} {
		b := mirtest.NewBuilder(mirtest.Machine(c.spare))
		c.build(b)
		if got := allocate(t, b.Func, mirtest.Passes{Optimize: true}); got.Spills > c.spills || got.Copies > c.copies {
			t.Errorf("%s: %d spills and %d copies, want at most %d and %d, in\n%v", c.name, got.Spills, got.Copies, c.spills, c.copies, b.Func)
		}
	}
}

func TestSlotsAreShared(t *testing.T) {
	frameSize := func(phases int, returnsTwice bool) int64 {
		b := mirtest.NewBuilder(mirtest.Machine(false))
		b.Func.ReturnsTwice = returnsTwice
		x := b.Value(mir.Copy, 0, mirtest.R1)
		for range phases {
			var terms []mir.Reg
			for i := range int64(10) {
				terms = append(terms, b.Value(mirtest.AddImm, i, x))
			}
			x = b.Call()
			for _, r := range terms {
				x = b.Value(mirtest.Add, 0, x, r)
			}
		}
		b.Return(x)
		allocate(t, b.Func, mirtest.Passes{Optimize: true})
		return b.Func.LayOutFrame(0).Size
	}
	if one, three := frameSize(1, false), frameSize(3, false); one == 0 || three != one {
		t.Errorf("three phases take %d bytes, and one %d", three, one)
	}
	if size := frameSize(3, true); size < 3*10*4 {
		t.Errorf("with setjmp, 30 values take only %d bytes", size)
	}
}
