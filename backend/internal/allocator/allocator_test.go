package allocator_test

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/mirtest"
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
	for seed := range uint64(1200) {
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
		allocate(t, mirtest.Random(2, variables, 3000), mirtest.Passes{Optimize: true})
	}
}

func BenchmarkHugeFunction(b *testing.B) {
	for b.Loop() {
		allocator.Run(mirtest.Random(2, 50, 25000), mirtest.Passes{Optimize: true})
	}
}
