package valuerange

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// The product has been computed ahead, and wraps only if nothing is checked.
const startThatMayNotMatter = `
func @stop noreturn cold
func @f(i32 %x, i32 %n, i32 %flag) -> i32 {
b0:
  %low = lshr i32 %x, 16
  %factor = add i32 %low, 1
  %base = mul i32 %factor, 65536 nowrap
  %first = lshr i32 %base, 4
  %trips = and i32 %n, 8191
  jump loop
loop:
  %i = phi i32 [b0 0], [latch %next]
  %sum = phi i32 [b0 0], [latch %total]
  branch %flag, check, latch
check:
  %index = add i32 %first, %i nowrap
  %inside = cmp ult %index, 6000
  branch %inside, latch, fail
latch:
  %few = cmp ult %trips, 2500
  %total = add i32 %sum, %few
  %next = add i32 %i, 1 nowrap
  %more = cmp le %next, %trips
  branch %more, loop, done
fail:
  call @stop()
  unreachable
done:
  return %total
}
`

// The tests before the loop must not turn the product's promise into a bound on the trips.
func TestHoistedCheckTrustsNoPromise(t *testing.T) {
	m, err := ir.Parse("test", []byte(startThatMayNotMatter))
	if err != nil {
		t.Fatal(err)
	}
	f := m.Funcs()[0]
	for _, def := range []pass.Def{Checks, Pass} {
		c := &pass.Context{Func: f, Cost: cost.Generic(), Goal: pass.Speed}
		if def.Run(c, f); !c.Changed {
			t.Fatalf("nothing changed in\n%v", f)
		}
		f.RemoveUnreachable()
	}
	if got := exprtest.NewEvaluator(f).Run(-1, 5000, 0); got.Stopped || got.Returned.N != 0 {
		t.Errorf("got %v (stopped: %v), want 0 from\n%v", got.Returned, got.Stopped, f)
	}
}
