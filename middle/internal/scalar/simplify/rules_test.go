package simplify

import (
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
)

// Between them, the shapes in this file reach every rule on values, except those
// for memory and for undefined values, which have their cases in middle/testdata.

func suite(narrow int) exprtest.Suite {
	return exprtest.Suite{Pass: Pass, Cost: cost.Generic(), Narrow: narrow}
}

func wideSuite() exprtest.Suite {
	s := suite(32)
	s.Cost.WordBits = 64
	return s
}

// These also come close to many rules, which must then not apply.
func TestEveryTwoOperations(t *testing.T) {
	suite(0).Check(t, `ANY(ANY2(i, j), i); ANY(ANY2(i, j), j); ANY(i, ANY2(i, j)); ANY(j, ANY2(i, j)); ANY(ANY2(i, SMALL), SMALL2)`)
}

func TestEverySum(t *testing.T) {
	suite(0).Check(t, `
		SUM(x, x); SUM(x, A); SUM(A, x); SUM(x, sub(0, y)); add(sub(0, y), x); add(x, sub(y, x)); add(xor(x, -1), x)
		add(sub(x, y), sub(y, z)); add(add(x, A), B); add(sub(A, x), B); add(xor(x, -1), A)
		sub(add(x, y), y); sub(x, add(x, y)); sub(x, sub(x, y)); sub(sub(x, y), x); sub(add(x, y), add(z, x))
		sub(x, and(x, A)); sub(A, add(x, B)); sub(A, sub(B, x)); sub(0, mul(x, A)); sub(0, lshr(x, N))
		sub(A, xor(x, -1)); sub(0, sub(x, y)); SUM(add(i, A), add(j, 3))
		SUM(mul(x, A), x); SUM(mul(x, SMALL), shl(x, N)); SUM(mul(i, j), mul(k, i))`)
}

func TestEveryProductAndQuotient(t *testing.T) {
	suite(0).Check(t, `
		mul(x, A); mul(mul(x, A), B); mul(shl(x, N), A); mul(sub(0, x), A); mul(sub(0, x), sub(0, y))
		mul(i, shl(1, j)); mul(lt(i, j), k)
		SDIV(x, A); SDIV(mul(x, SMALL), SMALL2); SDIV(shl(x, N), A); SDIV(lshr(x, 1), lshr(y, 1))
		SDIV(sext(i), A); SDIV(sext(ashr(i, 1)), sext(j)); SDIV(sext(i), sext(and(j, A)))
		UDIV(x, A); UDIV(i, shl(1, j)); urem(and(x, A), B); UDIV(zext(i), zext(j))`)
}

func TestEveryLogicalRule(t *testing.T) {
	suite(0).Check(t, `
		LOGIC(x, x); LOGIC(LOGIC2(x, A), B); and(add(x, A), B); xor(COND(x, y), 1); xor(sub(A, x), -1); xor(add(x, A), -1)
		LOGIC(x, xor(x, -1)); LOGIC(LOGIC2(y, x), x); LOGIC(xor(x, -1), xor(y, -1))
		LOGIC(SHIFT(x, N), SHIFT(y, N)); LOGIC(LOGIC2(x, y), LOGIC2(z, x))
		LOGIC(and(z, x), and(y, xor(z, -1))); LOGIC(and(xor(z, -1), y), and(x, z))
		and(or(shl(i, 2), j), A); and(or(and(i, A), and(j, 1)), B); and(SHIFT(or(and(i, 3), j), 1), A)
		and(lshr(or(shl(i, 31), j), 1), A); LOGIC(SHIFT(x, N), A); and(shl(or(i, A), j), 3)
		and(loop(SUM(u, A)), B); and(loop(SHIFT(u, N)), A); and(loop(LOGIC(add(u, i), A)), 3)`)
}

func TestEveryShift(t *testing.T) {
	suite(0).Check(t, `
		SHIFT(SHIFT2(x, N), M); SHIFT(LOGIC(x, A), N); shl(mul(x, A), N); ashr(lshr(x, 1), i); ashr(ashr(x, TOP), i)
		shl(and(lshr(x, N), A), N); SHIFT(shl(and(x, 3), N), M); shl(SHIFT(shl(x, 8), N), M)`)
	legalized := suite(0)
	legalized.Legalized = true
	legalized.Check(t, `SHIFT(SHIFT2(i, N), N)`)
}

func TestEveryChangeOfWidth(t *testing.T) {
	for _, narrow := range []int{8, 16} {
		suite(narrow).Check(t, `
			EXTEND(LOGIC(i, A)); EXTEND(EXTEND2(i)); EXTEND(SHIFT(i, N)); and(EXTEND(i), A); and(add(EXTEND(i), j), A)
			EQUAL(EXTEND(and(i, A)), B); COND(and(EXTEND(i), 255), A); COND(and(EXTEND(i), 65535), A)`)
	}
	for _, s := range []exprtest.Suite{suite(32), wideSuite()} {
		s.Check(t, `
			WIDEN(trunc(SHIFT(l, N))); trunc(WIDEN(i)); trunc(LOGIC(l, A)); trunc(RING(WIDEN(i), l)); trunc(add(add(sext(i), l), 3))
			trunc(shl(WIDEN(i), N)); trunc(choose(j, WIDEN(i), A)); LOGIC(WIDEN(i), A); LOGIC(WIDEN(i), WIDEN2(j))
			SHIFT(WIDEN(i), N); COND(WIDEN(i), A); COND(WIDEN(i), WIDEN2(j))`)
	}
	suite(32).Check(t, `sext(lshr(i, 1))`)
	wideSuite().Check(t, `sext(mul(i, A)); sext(shl(i, N))`)
}

func TestEveryComparison(t *testing.T) {
	suite(0).Check(t, `
		COND(x, x); COND(x, A); COND(A, x); COND(and(x, A), B); COND(ashr(x, N), A); COND(lshr(x, N), A)
		COND(add(x, A), B); EQUAL(xor(x, A), B); EQUAL(sub(A, x), B); COND(mul(x, SMALL), A); COND(shl(i, N), A)
		COND(SUM(x, y), x); COND(x, add(y, x)); COND(add(i, j), add(k, i)); COND(xor(i, j), xor(k, i))
		COND(sub(x, y), 0); COND(xor(x, y), 0); EQUAL(sub(0, x), 0); EQUAL(COND(i, j), A); EQUAL(FCOND(f, g), 0)
		COND(popcount(i), A); EQUAL(srem(x, A), 0); EQUAL(and(lshr(x, N), A), 0); COND(choose(i, A, 1), B)`)
}

func TestEveryPairOfComparisons(t *testing.T) {
	suite(0).Check(t, `
		and(COND(i, A), SOME(i, B)); or(SOME(l, A), SOME2(l, B)); and(ult(add(i, A), 3), SOME(i, B))
		LOGIC(COND(i, j), COND2(i, j)); and(COND(i, j), COND2(j, i)); LOGIC(COND(x, 0), COND(y, 0))
		LOGIC(FCOND(i, 0), COND(i, SHIFT(j, 1))); LOGIC(COND(SHIFT(j, 1), i), FCOND(i, 0))
		when(SOME(i, A) && SOME2(i, B), 1, 2); when(SOME(i, A) || ult(add(i, B), 3), 1, 2)
		when(COND(i, j) || SOME(i, j), 1, 2); when(eq(FCOND(f, g), 0), sub(i, i), 2)`)
}

func TestEveryChoice(t *testing.T) {
	suite(0).Check(t, `
		choose(lt(i, j), choose(lt(i, j), j, k), 1); choose(lt(i, j), 1, choose(lt(i, j), j, k))
		choose(i, j, 1); choose(EQUAL(x, y), x, y); choose(EQUAL(x, y), y, x)
		choose(FCOND(x, 0), A, B); choose(eq(FCOND(f, g), 0), i, 1); SDIV(A, choose(i, B, 3)); add(when(i, A, 3), B)
		when(i, j, j); when(i, when(k, j, j), j); loop(when(u, u, 1))`)
}

func TestEveryAddress(t *testing.T) {
	suite(0).Check(t, `
		ptradd(ptradd(p, A), B); ptradd(ptradd(p, A), i); ptradd(ptradd(p, i), sub(0, i)); ptradd(p, mul(add(i, A), SMALL))
		ptradd(p, SUM(add(i, 3), add(j, SMALL))); inttoptr(ptrtoint(p)); ptrtoint(inttoptr(i))
		sub(ptrtoint(ptradd(p, A)), ptrtoint(ptradd(p, B))); sub(ptrtoint(ptradd(ptradd(p, i), A)), ptrtoint(p))
		sub(ptrtoint(ptradd(p, A)), ptrtoint(ptradd(p, i))); sub(ptrtoint(ptradd(p, i)), ptrtoint(ptradd(p, j)))
		COND(ptrtoint(p), ptrtoint(q)); EQUAL(ptrtoint(p), A); COND(inttoptr(i), A); EQUAL(ptradd(p, A), ptradd(p, B))
		COND(ptradd(p, i), p); COND(ptradd(p, i), ptradd(p, j))
		COND(ptradd(slot, A), ptradd(slot, B)); EQUAL(ptradd(slot, A), ptradd(nextSlot, B)); EQUAL(ptradd(slot, A), 0)`)
	wideSuite().Check(t, `
		ptradd(p, sext(add(i, A))); ptradd(p, shl(sext(SUM(add(i, SMALL), j)), 2)); ptradd(p, sext(shl(add(i, SMALL), N)))`)
}

func TestEveryFloatingRule(t *testing.T) {
	suite(0).Check(t, `
		FLOATOP(f, REAL); FLOATOP(d, REAL); FCOND(REAL, f); fabs(fneg(f)); fabs(fabs(d)); fneg(fneg(f)); bitcast(bitcast(i))
		fconvert(fconvert(f)); fconvert(FLOATOP(fconvert(f), fconvert(g))); fconvert(FLOATOP(fconvert(f), REAL))
		FCOND(fconvert(f), REAL); ftos(fconvert(f), i32); ftos(stof(i, FLOAT), i32)
		TOFLOAT(WIDEN(i), FLOAT); utof(lshr(x, 1), FLOAT)`)
}

func TestEveryRuleOnPairs(t *testing.T) {
	s := suite(0)
	s.Legalized = true
	s.Check(t, `
		HALF(PAIRSUM(i, j, A, 1)); HALF(PAIRSUM(i, j, i, k)); high(PAIRSUM(LOGIC(i, A), j, B, 1))
		xor(low(PRODUCT(i, A)), high(PRODUCT(i, A))); high(PRODUCT(A, i)); high(PRODUCT(A, B))
		low(PRODUCT(i, j)); high(PRODUCT(SHIFT(i, N), SHIFT(j, M)))
		ORDER(i, j, k, j); ORDER(i, j, i, k); ORDER(i, j, A, B); ORDER(i, and(j, 1), k, 2); ORDER(and(i, 1), j, A, k)
		fjoin(HALF(d), HALF2(d)); HALF(fjoin(i, j)); add(i, HALF(REAL))`)
}
