package scheduler_test

import (
	"slices"
	"testing"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/backend/internal/mirtest"
	"github.com/hoistcc/hoist/backend/internal/scheduler"
	"github.com/hoistcc/hoist/middle/ir"
)

var passes = mirtest.Passes{Optimize: true}

func TestRandomFunctions(t *testing.T) {
	for seed := range uint64(500) {
		f := mirtest.Random(seed, 2+int(seed%9), 30)
		want := mirtest.Run(f, uint32(seed), false).Trace
		scheduler.BeforeAllocation(f, passes)
		allocator.Run(f, passes)
		allocator.PackSlots(f, passes)
		scheduler.AfterAllocation(f, passes)
		if got := mirtest.Run(f, uint32(seed), false).Trace; !slices.Equal(got, want) {
			t.Fatalf("seed %d: trace is %x, want %x", seed, got, want)
		}
	}
}

func TestPressureFalls(t *testing.T) {
	b := mirtest.NewBuilder(mirtest.Machine(false))
	x := b.Value(mir.Copy, 0, mirtest.R1)
	var terms []mir.Reg
	for i := range int64(20) {
		terms = append(terms, b.Value(mirtest.AddImm, i, x))
	}
	b.Return(terms...)
	scheduler.BeforeAllocation(b.Func, passes)
	allocator.Run(b.Func, passes)
	if spills := mirtest.Run(b.Func, 0, false).Spills; spills != 0 {
		t.Errorf("%d spills in\n%v", spills, b.Func)
	}
}

// TestLoadPassesStore has a load that would gain from going above a store.
func TestLoadPassesStore(t *testing.T) {
	word := ir.Access{Type: ir.MemI32}
	volatile := ir.Access{Type: ir.MemI32, Volatile: true}
	for _, c := range []struct {
		name        string
		base        mir.Reg
		offset      int64
		store, load ir.Access
		moves       bool
	}{
		{"next word", mirtest.R1, 4, word, word, true},
		{"overlap", mirtest.R1, 2, word, word, false},
		{"unknown size", mirtest.R1, 4, ir.Access{}, word, false},
		{"other base", mirtest.R2, 4, word, word, false},
		{"volatile", mirtest.R1, 4, volatile, volatile, false},
		{
			"other member", mirtest.R2, 0, ir.Access{Type: ir.MemI32, Tag: ir.AliasTag{Record: 1, Field: 1}},
			ir.Access{Type: ir.MemI32, Tag: ir.AliasTag{Record: 1, Field: 2}}, true,
		},
	} {
		b := mirtest.NewBuilder(mirtest.Machine(false))
		b.Emit(mirtest.Store, mir.NoReg, mirtest.R3).At(mir.Address{}, mirtest.R1, mir.NoReg).Mem = c.store
		b.Emit(mirtest.Load, mirtest.R4).At(mir.Address{Offset: c.offset}, c.base, mir.NoReg).Mem = c.load
		b.Emit(mirtest.Return, mir.NoReg, mirtest.R4)
		scheduler.AfterAllocation(b.Func, passes)
		if moved := b.Block.Instrs[0].Op == mirtest.Load; moved != c.moves {
			t.Errorf("%s: moved is %v, want %v", c.name, moved, c.moves)
		}
	}
}
