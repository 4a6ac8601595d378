package simplify

import (
	"flag"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/internal/pass"
)

var seeds = flag.Uint64("seeds", 6000, "how many random functions to try")

// Wherever a function is defined, the simplified one must return the same, and
// must not rest on a false NoWrap.
func TestRulesKeepResults(t *testing.T) {
	for seed := range *seeds {
		pointerSize, legalized := 4, seed%5 == 0
		model := cost.Generic()
		switch seed % 5 {
		case 1:
			pointerSize, model.WordBits = 8, 64
		case 2:
			model.ShiftedOperand = 31
		}
		before := exprtest.New(seed, pointerSize, legalized)
		after := exprtest.New(seed, pointerSize, legalized).Func
		Pass.Run(&pass.Context{Func: after, Cost: model, Legalized: legalized, Report: func(r pass.Remark) {
			t.Fatalf("seed %d: %s\n%v", seed, r.Text, before.Func)
		}}, after)
		if err := after.Verify(); err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, before.Func)
		}
		old, changed := exprtest.NewEvaluator(before.Func), exprtest.NewEvaluator(after)
		for range 12 {
			args := before.Arguments()
			if got, want := changed.Run(args...), old.Run(args...); !got.Refines(want) {
				t.Fatalf("seed %d, arguments %d: got %v, want %v\n%v\n%v", seed, args, got.Returned, want.Returned, before.Func, after)
			}
		}
	}
}
