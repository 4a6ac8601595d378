package frequency

import (
	"fmt"
	"math"
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

// runsOf returns the frequency of the block named x.
func runsOf(t *testing.T, body string) float64 {
	t.Helper()
	m, err := ir.Parse("t.ir", []byte("func @rare cold\nfunc @f(i32 %n, ptr %p) {\nentry:\n"+body+"\ndone:\nreturn\n}"))
	if err != nil {
		t.Fatal(err)
	}
	f := m.Funcs()[0]
	for _, b := range f.Blocks {
		if b.String() == "x" {
			return Estimate(f).Of(b)
		}
	}
	return math.NaN()
}

func TestBranchHeuristics(t *testing.T) {
	for _, c := range []struct {
		test, arm string
		lo, hi    float64
	}{
		{"lt %n, 9", "jump done", 0.5, 0.5},
		{"eq %n, 9", "jump done", 0.2, 0.4},
		{"ne %p, 0:ptr", "jump done", 0.7, 0.9},
		{"lt %n, 0", "jump done", 0.2, 0.4},
		{"gt %n, 0", "jump done", 0.6, 0.8},
		{"gt %n, 0", "unreachable", 0, 0.002},
		{"gt %n, 0", "call @rare()\njump done", 0, 0.002},
	} {
		if got := runsOf(t, "%c = cmp "+c.test+"\nbranch %c, x, done\nx:\n"+c.arm); !(got >= c.lo && got <= c.hi) {
			t.Errorf("%v: got %g", c, got)
		}
	}
}

func TestLoopsMultiply(t *testing.T) {
	const nest = `jump outer
outer:
%%i = phi i32 [entry 0], [next %%i1]
jump x
x:
%%j = phi i32 [outer %s], [x %%j1]
%%j1 = add i32 %%j, %d
%%c = cmp ne %%j1, %s
branch %%c, x, next
next:
%%i1 = add i32 %%i, 1
%%d = cmp lt %%i1, 3
branch %%d, outer, done`
	for _, c := range []struct {
		start string
		step  int
		end   string
		trips float64
	}{{"0", 4, "100", 25}, {"7", -1, "0", 7}, {"0", 1, "%n", guessedTrips}, {"0", 1, "99999", maxTrips}} {
		if got := runsOf(t, fmt.Sprintf(nest, c.start, c.step, c.end)); !(math.Abs(got-3*c.trips) < 0.01) {
			t.Errorf("%v: got %g", c, got)
		}
	}
}
