package random

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sort"
)

var stepLine = regexp.MustCompile(`(?m)^bisect: running (step \d+: .*)$`)

// Bisect names the first optional step with which the program fails.
func (t *Trial) Bisect(ctx context.Context, recipe Recipe) string {
	fails := func(limit int) (bool, string) {
		d, log := t.Check(ctx, recipe.with(fmt.Sprint("--bisect-limit=", limit)))
		return d != nil, log
	}
	if failed, _ := fails(0); failed {
		return "it fails with no optional step, so suspect the front end or the back end"
	}
	failed, log := fails(math.MaxInt32)
	if !failed {
		return "it does not fail when functions are compiled one at a time"
	}
	steps := stepLine.FindAllStringSubmatch(log, -1)
	first := sort.Search(len(steps)-1, func(i int) bool {
		failed, _ := fails(i + 1)
		return failed
	})
	return "it first fails with " + steps[first][1]
}

// suspectWarnings catch the undefined behaviour that shrinking tends to bring in.
var suspectWarnings = []string{
	"-Werror=implicit", "-Werror=uninitialized", "-Werror=maybe-uninitialized", "-Werror=return-type",
	"-Werror=int-conversion", "-Werror=incompatible-pointer-types", "-Werror=format", "-Werror=array-bounds",
	"-Werror=sequence-point", "-Werror=return-local-addr", "-Werror=strict-aliasing",
}

// Reproduces returns nil if a shrunk program still shows a symptom.
// For a wrong result, the program must also look free of undefined behaviour.
func (t *Trial) Reproduces(ctx context.Context, recipe Recipe, symptom Symptom) error {
	if symptom != InternalError { // which is a fault whatever gcc makes of the program
		if err := t.Prepare(ctx); err != nil {
			return err
		}
	}
	if d, _ := t.Check(ctx, recipe); d == nil || d.Symptom != symptom {
		return fmt.Errorf("the symptom %s is gone", symptom)
	}
	if symptom == InternalError {
		return nil
	}
	if err := t.gcc(ctx, "optimized.o", append([]string{"-O2"}, suspectWarnings...)...); err != nil || symptom == Rejected {
		return err
	}
	if got, _, err := t.execute(ctx, runLimit, t.command("optimized.o")...); err != nil || got != t.want {
		return errors.New("gcc -O2 disagrees with gcc -O0")
	}
	if t.Generator.Partnered {
		return nil
	}
	sanitize := []string{"gcc", "-w", "-fsanitize=address,undefined", "-fno-sanitize=alignment", "-fno-sanitize-recover=all"}
	if _, _, err := t.execute(ctx, compileLimit, slices.Concat(sanitize, t.Generator.Flags, []string{SourceName, "-o", "sanitized"})...); err != nil {
		return err
	}
	_, _, err := t.execute(ctx, runLimit, "./sanitized")
	return err
}
