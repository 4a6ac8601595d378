package tests

import (
	"encoding/json"
	"testing"

	"github.com/hoistcc/hoist/backend"
)

type cost struct{ Instructions, Cycles uint64 }

type result struct {
	Program, Target, Compiler, Level string
	cost
	CodeBytes uint64 `json:"code_bytes"`
	Agrees    bool
	Functions []cost
}

func TestCompareOnEveryTarget(t *testing.T) {
	const program = "../docs/examples/blur.c"
	for _, target := range backend.Targets() {
		t.Run(target.Name, func(t *testing.T) {
			t.Parallel()
			text := run(t, hoist, "compare", "--target="+target.Name, "--levels=0,2", "--peer=gcc", "--functions", "--json", program)
			var report struct{ Results []result }
			if err := json.Unmarshal([]byte(text), &report); err != nil || len(report.Results) != 4 {
				t.Fatalf("want 4 results (%v):\n%s", err, text)
			}
			for i, build := range []string{"hoist 0", "hoist 2", "gcc 0", "gcc 2"} {
				r := report.Results[i]
				var sum cost
				for _, f := range r.Functions {
					sum = cost{sum.Instructions + f.Instructions, sum.Cycles + f.Cycles}
				}
				if r.Compiler+" "+r.Level != build || r.Program != program || r.Target != target.Name || !r.Agrees || r.CodeBytes == 0 {
					t.Errorf("%s: got %+v", build, r)
				}
				if sum != r.cost || r.Cycles < r.Instructions {
					t.Errorf("%s: the total is %+v, and the functions add up to %+v", build, r.cost, sum)
				}
			}
			if o0, o2 := report.Results[0].Cycles, report.Results[1].Cycles; o2 >= o0 {
				t.Errorf("-O2 takes %d cycles, and -O0 %d", o2, o0)
			}
		})
	}
}
