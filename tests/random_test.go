package tests

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/tests/internal/random"
)

// A few programs of each generator must agree with gcc. make fuzz tries more.
func TestRandom(t *testing.T) {
	const firstSeed, seeds = 3, 2 // Csmith's programs 1 and 2 never end
	recipes := [seeds][]random.Recipe{{{"-O2"}, {"-Os"}}, {{"-O0"}, {"-O3"}}}
	var targets []string
	for _, target := range backend.Targets() {
		targets = append(targets, target.Name)
	}
	for _, generator := range random.Generators() {
		t.Run(generator.Name, func(t *testing.T) {
			t.Parallel()
			c := random.Campaign{Hoist: hoist, Generator: generator, Targets: targets}
			c.Found = func(_ context.Context, seed uint64, trial *random.Trial, recipe random.Recipe, d *random.Difference) error {
				t.Errorf("seed %d on %s with %s: %s", seed, trial.Target, recipe, d.Detail)
				return nil
			}
			totals := make([]random.Tally, len(targets))
			for seed := range uint64(seeds) {
				c.Recipes = recipes[seed]
				tallies, err := c.Try(t.Context(), firstSeed+seed)
				if err != nil {
					t.Fatal(err)
				}
				for i, tally := range tallies {
					totals[i].Add(tally)
				}
			}
			for i, total := range totals {
				if total.PassedOver == seeds {
					t.Errorf("no program ran on %s", targets[i])
				}
				if idle := total.Idle(generator, targets[i]); len(idle) > 0 {
					t.Errorf("on %s, these passes never fired: %v", targets[i], idle)
				}
			}
		})
	}
}

// This program breaks a promise, which stands in for a wrong pass: only the
// removal of a repeated load changes what it prints.
const breaksRestrict = `int printf(const char *, ...);
int overwrite(int *restrict p, int *restrict q) { *p = 1; *q = 2; return *p; }
int (*volatile call)(int *, int *) = overwrite;
int main(void) { int n; printf("%d\n", call(&n, &n)); return 0; }
`

func TestRandomTrialNamesTheStep(t *testing.T) {
	trial := &random.Trial{Hoist: hoist, Target: "x86_64", Dir: t.TempDir()}
	if err := os.WriteFile(filepath.Join(trial.Dir, random.SourceName), []byte(breaksRestrict), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := trial.Prepare(t.Context()); err != nil {
		t.Fatal(err)
	}
	if d, _ := trial.Check(t.Context(), random.Recipe{"-O0"}); d != nil {
		t.Fatalf("at -O0: %s", d.Detail)
	}
	if d, _ := trial.Check(t.Context(), random.Recipe{"-O2"}); d == nil || d.Symptom != random.WrongResult {
		t.Fatalf("at -O2: got %v, want a wrong result", d)
	}
	if got := trial.Bisect(t.Context(), random.Recipe{"-O2"}); !strings.Contains(got, " on overwrite") {
		t.Errorf("bisection says %q, want it to name a step in overwrite", got)
	}
}
