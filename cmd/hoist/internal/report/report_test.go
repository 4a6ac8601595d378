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
	defined := func(name string, code uint64, frame int64) compare.Definition {
		return compare.Definition{Name: name, CodeBytes: code, FrameBytes: &frame}
	}
	results := []compare.Result{
		{Build: compare.Build{Compiler: "hoist", Level: "0"}, CodeBytes: 1200, Agrees: true,
			Cost:        cycles.Cost{Instructions: 1_000_000, Cycles: 3_000_000},
			Functions:   []cycles.Function{function("step", 2_000_000), function("main", 999_900), function("exit", 100)},
			Definitions: []compare.Definition{defined("main", 40, 0), defined("step", 80, 16)}},
		{Build: compare.Build{Compiler: "hoist", Level: "2"}, CodeBytes: 400, Status: 3,
			Cost:        cycles.Cost{Instructions: 500_000, Cycles: 800_000},
			Functions:   []cycles.Function{function("main", 799_900), function("exit", 100)},
			Definitions: []compare.Definition{defined("main", 60, 8)}},
		{Build: compare.Build{Compiler: "gcc", Level: "2"}, CodeBytes: 380, Failure: "timed out after 1s"},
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

code bytes by function  hoist -O0  hoist -O2  gcc -O2
main                           40         60        -
step                           80          -        -

frame bytes by function  hoist -O0  hoist -O2  gcc -O2
main                             0          8        -
step                            16          -        -

most changed, -O0 to -O2      cycles  code bytes  frame bytes  note
step                      -2,000,000         -80          -16  inlined or removed
main                        -200,000         +20           +8

Instructions are counted exactly. Cycles are a model: an ARM7TDMI with no wait states.
`
	var got strings.Builder
	if err := Text(&got, []*compare.Subject{{Program: "a.c", Target: "arm7", Machine: cycles.ARM7, Results: results}}); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}
