package tests

import (
	"encoding/json"
	"flag"
	"os"
	"sync"
	"testing"

	"github.com/hoistcc/hoist/tests/internal/results"
)

var updateBaseline = flag.Bool("update-baseline", false, "rewrite baseline.json from this run")

// drift allows for the C library's own instructions, which depend on its version.
const drift = 0.01

// TestBaseline holds the instructions that each workload executes at -O2 to the
// committed figures, in both directions, so that the figures stay true.
func TestBaseline(t *testing.T) {
	const path = "baseline.json"
	var mutex sync.Mutex
	want, got := map[string]int64{}, map[string]int64{}
	if text, err := os.ReadFile(path); err != nil {
		t.Fatal(err)
	} else if err := json.Unmarshal(text, &want); err != nil {
		t.Fatal(err)
	}
	if *updateBaseline {
		t.Cleanup(func() { writeBaseline(t, path, got) })
	}
	for _, program := range glob(t, "workloads/*.c") {
		for _, target := range []string{"arm7", "thumb", "mipsel"} {
			name := stem(program) + "/" + target
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				measured, err := results.Compare(t.Context(), hoist, "--target="+target, "--levels=2", program)
				if err != nil {
					t.Fatal(err)
				}
				mutex.Lock()
				defer mutex.Unlock()
				got[name] = measured[0].Instructions
				if ratio := float64(got[name]) / float64(want[name]); !*updateBaseline && (ratio > 1+drift || ratio < 1-drift) {
					t.Errorf("%d instructions, %.3f times the baseline; if that is meant, run make baseline", got[name], ratio)
				}
			})
		}
	}
}

func writeBaseline(t *testing.T, path string, counts map[string]int64) {
	text, err := json.MarshalIndent(counts, "", "  ")
	if err == nil {
		err = os.WriteFile(path, append(text, '\n'), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}
