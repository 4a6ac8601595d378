package idiom

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
)

func TestEveryRotationAndSwap(t *testing.T) {
	wide := cost.Generic()
	wide.WordBits = 64
	exprtest.Suite{Pass: Pass, Cost: wide, Narrow: 8}.Check(t, `
		JOIN(shl(x, N), SHIFT(x, M)); JOIN(lshr(i, j), shl(i, sub(32, j))); JOIN(shl(l, j), lshr(l, sub(64, j)))
		JOIN(shl(i, and(j, A)), lshr(i, and(sub(0, j), 31)))
		JOIN(or(shl(i, 24), SHIFT(i, 24)), or(shl(and(i, 0xff00), 8), and(SHIFT2(i, 8), 0xff00)))
		JOIN(and(rotr(i, 8), 0xff00ff00), and(rotr(i, 24), 0xff00ff))
		JOIN(shl(zext(or(and(rotr(trunc(l), 8), 0xff00ff00), and(rotr(trunc(l), 24), 0xff00ff))), 32), or(or(and(rotr(l, 56), 0xff), and(rotr(l, 40), 0xff00)), or(and(rotr(l, 24), 0xff0000), and(rotr(l, 8), 0xff000000))))`)
}

func TestEveryChoiceByArithmetic(t *testing.T) {
	withoutFlags, predicated := cost.Generic(), cost.Generic()
	withoutFlags.Select, withoutFlags.Branch, withoutFlags.CompareAndBranch = 0, 8, true
	predicated.Select, predicated.Predicated, predicated.ShiftedOperand = 4, true, 31
	for _, model := range []*cost.Model{withoutFlags, predicated} {
		exprtest.Suite{Pass: Choices, Cost: model}.Check(t, `
			choose(COND(i, 0), sub(0, i), i); choose(COND(i, 0), i, sub(0, i)); choose(COND(i, 0), i, 0); choose(COND(i, 0), 0, j)
			choose(FCOND(i, 0), A, B); choose(FCOND(i, 0), SUM(j, A), j); choose(FCOND(i, 0), j, LOGIC(j, A))
			choose(lt(i, 0), SUM(k, j), j); choose(COND(i, j), SUM(i, -1), i); choose(COND(i, j), 4, 0)`)
	}
}
