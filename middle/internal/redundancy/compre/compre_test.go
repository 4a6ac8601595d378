package compre

import (
	"math"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/redundancy/flowtest"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

func try(t *testing.T, text string, unlimited bool) flowtest.Trial {
	t.Helper()
	trial := flowtest.Try(t, text, func(f *ir.Func) {
		o := valueflow.New(flowtest.Context(f))
		o.Unlimited = unlimited
		Run(o)
	})
	if trial.After.Loops().Irreducible && !trial.Before.Loops().Irreducible {
		trial.Fail("the graph became irreducible")
	}
	return trial
}

// The paper's figure 1, as its text describes it. Code motion can take neither
// a+b nor c+d out of the loop, since the way through O and P computes neither.
const figure1 = `
func @f() {
En:
  %a = call @fresh() -> i32
  %b = call @fresh() -> i32
  %c = call @fresh() -> i32
  %d = call @fresh() -> i32
  jump O
O:
  %o = call @choose() -> i32
  branch %o, upper, P
upper:
  %x = add i32 %c, %d
  call @show(i32 %x)
  jump Q
P:
  %p = call @choose() -> i32
  branch %p, Ex, Q
Q:
  %q = call @choose() -> i32
  branch %q, lower, R
lower:
  %y = add i32 %c, %d
  call @show(i32 %y)
  jump S
R:
  call @show(i32 0)
  jump S
S:
  %z = add i32 %a, %b
  call @show(i32 %z)
  jump O
Ex:
  return
}`

func TestFigure1LosesAllItsRedundancy(t *testing.T) {
	trial, removed := try(t, figure1, true), 0
	trial.Paths(func(before, after flowtest.Walk) string {
		if removed += before.Repeats; after.Counts[ir.Add] != before.Counts[ir.Add]-before.Repeats {
			return "a path does not compute each of its sums exactly once"
		}
		return ""
	})
	if removed == 0 {
		t.Error("the figure had no redundancy")
	}
}

func TestNoPathKeepsARedundancy(t *testing.T) {
	removed, irreducible := 0, 0
	for seed := range uint64(500) {
		trial := try(t, flowtest.Generate(seed, flowtest.Opaque), true)
		trial.Paths(func(before, after flowtest.Walk) string {
			if removed += before.Repeats; after.Repeats > 0 {
				return "a path repeats a computation"
			}
			return ""
		})
		if trial.Before.Loops().Irreducible {
			irreducible++
		}
	}
	if removed == 0 || irreducible < 50 {
		t.Errorf("%d repeats were removed, and %d graphs were irreducible", removed, irreducible)
	}
}

func TestNoPathCostsMoreWithinTheBudget(t *testing.T) {
	grown := 0
	for seed := range uint64(500) {
		trial := try(t, flowtest.Generate(seed, flowtest.Related), false)
		trial.Paths(func(before, after flowtest.Walk) string {
			if after.Cycles > before.Cycles {
				return "a path costs more"
			}
			return ""
		})
		if len(trial.After.Blocks) > 2*len(trial.Before.Blocks) {
			grown++
		}
	}
	if grown == 0 {
		t.Error("nothing was copied")
	}
}

// A loop computes the value on a quarter of its trips, and goes round with a
// chance of 0.9. So x = 0.9 * (0.25 + 0.75 x) at its header.
func TestChanceOfAvailability(t *testing.T) {
	m, err := ir.Parse("loop", []byte(`
func @f(i32 %a, i32 %b, i32 %c, ptr %p) {
entry:
  jump head
head:
  branch %c, use weight=1, tail weight=3
use:
  %q = sdiv i32 %a, %b
  store i32 %p, %q
  jump tail
tail:
  branch %c, head weight=9, done weight=1
done:
  return
}`))
	if err != nil {
		t.Fatal(err)
	}
	f, got := m.Lookup("f").Func, 0.0
	valueflow.New(flowtest.Context(f)).Each(valueflow.Plain, func(g *valueflow.Graph) bool {
		r := regions(g)[0]
		got = newAvailability(r).chance(r.start[f.Loops().All[0].Header])
		return false
	})
	if want := 0.225 / 0.325; got > want+1e-9 || math.Abs(got-want) > imprecision {
		t.Errorf("the chance is %v, want %v", got, want)
	}
}
