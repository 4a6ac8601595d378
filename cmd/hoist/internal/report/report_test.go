package report

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

func TestText(t *testing.T) {
	function := func(name string, n uint64) cycles.Function {
		return cycles.Function{Name: name, Cost: cycles.Cost{Cycles: n}}
	}
	results := []compare.Result{
		{Program: "a.c", Target: "arm7", Compiler: "hoist", Level: "0", CodeBytes: 1200, Agrees: true,
			Cost:      cycles.Cost{Instructions: 1_000_000, Cycles: 3_000_000},
			Functions: []cycles.Function{function("step", 2_000_000), function("main", 999_900), function("exit", 100)}},
		{Compiler: "hoist", Level: "2", CodeBytes: 400, Status: 3,
			Cost:      cycles.Cost{Instructions: 500_000, Cycles: 800_000},
			Functions: []cycles.Function{function("main", 799_900), function("exit", 100)}},
		{Compiler: "gcc", Level: "2", CodeBytes: 380, Failure: "timed out after 1s"},
	}
	const want = `a.c on arm7

build      instructions     cycles  speed-up  code bytes  result
hoist -O0     1,000,000  3,000,000     1.00x       1,200  agrees
hoist -O2       500,000    800,000     3.75x         400  differs: status 3, but 0 with hoist -O0
gcc -O2               -          -         -         380  timed out after 1s

cycles by function  hoist -O0  hoist -O2  gcc -O2
main                  999,900    799,900        -
step                2,000,000          -        -
(others)                  100        100        -

Instructions are counted exactly. Cycles are a model: an ARM7TDMI with no wait states.
`
	var got strings.Builder
	if err := Text(&got, cycles.ARM7, results); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}
