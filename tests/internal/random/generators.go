// Package random tests hoist against gcc on generated programs.
package random

import (
	"context"
	"slices"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/middle/ir"
	"github.com/hoistcc/hoist/tests/internal/constructs"
	"github.com/hoistcc/hoist/tests/internal/nests"
	"github.com/hoistcc/hoist/tests/internal/signatures"
)

// A Generator writes C programs that have no undefined behaviour, print a
// summary of what they compute, and exit with status 0.
type Generator struct {
	Name string
	// Write returns the program for a seed. It may leave files in dir.
	Write func(ctx context.Context, seed uint64, dir string) ([]byte, error)
	Flags []string // for every compiler
	// Partnered says that the program needs a second object, which gcc always
	// makes, from the same source with PARTNER defined.
	Partnered bool
	// MayLoop says that some programs run too long, or fault even when gcc builds
	// them. Those are passed over.
	MayLoop bool
	// Exercises names the passes that the programs are meant to test. If there are
	// any, a campaign counts how often each pass fires.
	Exercises []string
	// WithCache names more of them, which act only where there is a data cache.
	// Those targets can also prefetch.
	WithCache []string
}

// exercisesOn returns the passes that should fire on at least one of the targets.
func (g Generator) exercisesOn(targets []string) []string {
	hasCache := func(t *backend.Target) bool {
		return slices.Contains(targets, t.Name) && t.Costs(&ir.Func{Sym: &ir.Symbol{}}).CacheBytes > 0
	}
	if slices.ContainsFunc(backend.Targets(), hasCache) {
		return slices.Concat(g.Exercises, g.WithCache)
	}
	return slices.Clone(g.Exercises)
}

// Generators returns every generator.
func Generators() []Generator {
	return []Generator{
		{Name: "csmith", Write: csmith, Flags: []string{"-I/usr/include/csmith"}, MayLoop: true},
		{Name: "signatures", Write: inProcess(signatures.Program), Partnered: true},
		{Name: "constructs", Write: inProcess(constructs.Program), Exercises: []string{"switch", "idiom", "thread"}},
		{Name: "nests", Write: inProcess(nests.Program), Exercises: []string{"split"}},
		{
			Name: "arrays", Write: inProcess(nests.Arrays),
			Exercises: []string{"scalar-replace", "interchange", "fuse", "distribute", "unroll-jam", "regroup", "loop-embed"},
			WithCache: []string{"tile", "skew", "prefetch", "pad"},
		},
	}
}

func inProcess(program func(seed uint64) []byte) func(context.Context, uint64, string) ([]byte, error) {
	return func(_ context.Context, seed uint64, _ string) ([]byte, error) { return program(seed), nil }
}
