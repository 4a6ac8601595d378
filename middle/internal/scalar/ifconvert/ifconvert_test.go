package ifconvert

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
)

func TestEveryConversion(t *testing.T) {
	model := cost.Generic()
	model.Mispredict, model.Div = 8, 1
	exprtest.Suite{Pass: Pass, Cost: model}.Check(t, `
		when(COND(x, y), x, y); when(FCOND(i, 0), sub(0, i), i); when(i, RING(i, j), SHIFT(i, j)); when(i, A, when(j, i, 3))
		when(ne(i, A), SDIV(i, B), 1); when(i, UDIV(j, SMALL), UDIV(j, 3)); add(when(j, SDIV(i, j), 0), when(i, i, j))`)
}

// The division keeps the arms from becoming a select.
func TestEveryMergeOfTests(t *testing.T) {
	exprtest.Suite{Pass: Pass, Cost: cost.Generic()}.Check(t, `
		when(COND(i, A) && COND(j, A), udiv(1, i), 2); when(COND(i, A) || COND(j, A), udiv(1, i), 2)
		when(EQUAL(and(x, A), 0) && EQUAL2(and(x, B), 0), udiv(x, x), 2); when(ne(and(i, A), 0) || COND(i, B), udiv(1, i), 2)
		when(eq(i, 0) && eq(add(j, 1), 0) && eq(and(i, A), 0) && eq(j, 0), udiv(1, j), 2)`)
}
