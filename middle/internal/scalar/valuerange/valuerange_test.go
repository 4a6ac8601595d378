package valuerange

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
)

func TestEveryDecision(t *testing.T) {
	exprtest.Suite{Pass: Pass, Cost: cost.Generic()}.Check(t, `
		when(COND(i, A), SOME(i, B), 2); when(COND(i, j), COND2(i, j), COND2(j, i)); when(lt(add(i, A), 3), SOME(i, B), 2)
		when(ORDER(i, j), ORDER2(SUM(i, 1), j), 2); when(ORDER(i, j), ORDER2(i, SUM(j, -1)), 2); when(SOME(i, j) && ORDER(j, k), SOME2(i, k), 2)
		when(LOGIC(SOME(i, A), SOME(j, 1)), SOME(i, 3), SOME(j, 1)); add(lt(i, 2), when(COND(i, A), choose(lt(i, 2), 5, 6), 7))
		COND(UDIV(i, j), j); COND(SDIV(lshr(i, 1), lshr(j, 1)), lshr(j, 1)); SOME(choose(COND(i, A), i, A), B); SOME(choose(COND(A, i), i, A), 0)
		when(lt(i, j), ORDER(when(k, i, SUM(i, 1)), j), 2); cases(and(i, A), B, 3); when(cases(i, A, 3), SOME(i, B), 2)
		when(gt(i, 1), loop(choose(ORDER(u, i), 1, SUM(u, 1))), 2); SOME(loop(when(ne(u, A), SUM(u, 1), 0)), B)`)
}

func TestEveryCheaperOperation(t *testing.T) {
	exprtest.Suite{Pass: Pass, Cost: cost.Generic()}.Check(t, `
		when(SOME(x, A), RING(x, B), 1); when(FCOND(i, A), SHIFT(i, N), 1); when(SOME(i, A), LOGIC(i, B), 1)
		when(SOME(i, A), SDIV(i, B), 1); when(ORDER(i, j), UDIV(i, j), 1); when(ule(i, 3), and(i, A), 1)`)
	for _, narrow := range []int{8, 16} {
		exprtest.Suite{Pass: Pass, Cost: cost.Generic(), Narrow: narrow}.Check(t, `when(ge(i, A) && le(i, B), EXTEND(i), 1)`)
	}
}

func TestEveryNarrowing(t *testing.T) {
	exprtest.Suite{Pass: Pass, Cost: cost.Generic(), Narrow: 32}.Check(t, `
		RING(WIDEN(i), A); RING(and(l, A), SHIFT(m, 33)); SDIV(WIDEN(i), A); UDIV(WIDEN(i), A); SDIV(sext(ashr(i, 1)), sext(j))
		SHIFT(WIDEN(i), N); SHIFT(WIDEN(i), and(j, A)); COND(WIDEN(i), A); COND(WIDEN(i), WIDEN2(j)); when(j, WIDEN(i), A)
		when(ge(l, A) && le(l, B), WIDEN(trunc(l)), 1)`)
}
