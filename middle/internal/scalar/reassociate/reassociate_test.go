package reassociate

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
)

func TestEveryRegrouping(t *testing.T) {
	exprtest.Suite{Pass: Pass, Cost: cost.Generic()}.Check(t, `
		SUM(SUM2(x, A), 3); SUM(3, SUM2(A, x)); SUM(SUM2(i, 1), SUM3(3, j)); mul(mul(x, A), 3); LOGIC(LOGIC(x, A), B)
		loop(SUM(SUM2(u, i), j)); loop(SUM(i, SUM2(j, u))); loop(SUM(SUM2(u, i), SUM3(3, w))); loop(add(sub(sub(u, w), i), j))
		loop(mul(mul(u, i), j)); loop(LOGIC(j, LOGIC(u, i))); loop(add(add(u, i), loop(add(add(i, u), j))))
		loop(ptrtoint(ptradd(ptradd(p, u), i))); loop(ptrtoint(ptradd(p, SUM(u, i)))); loop(ptrtoint(ptradd(p, SUM(i, u))))
		loop(ptrtoint(ptradd(p, shl(SUM(SUM2(u, i), 3), 2)))); loop(ptrtoint(ptradd(p, mul(SUM(u, i), SMALL))))`)
}
