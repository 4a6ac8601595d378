package divconst

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

// A trial divides the numbers from least to greatest, which are signed if op is.
type trial struct {
	op              ir.Op
	typ             ir.Type
	narrow          int // the width of an I32
	wordBits        int
	divisor         int64
	least, greatest int64
}

// expand builds the division and some tests of it, and returns the expansion of each.
func (c trial) expand(f *ir.Func) map[*ir.Value]*ir.Value {
	b := ir.AtEnd(f.Entry())
	v := b.Insert(c.op, c.typ, ir.Attrs{}, f.Params[0], b.Const(c.typ, c.divisor))
	if v.MayTrap() || v.Args[1].IsConst(1) {
		return nil
	}
	d := newDivision(v, c.wordBits, c.least, c.greatest, uint64(c.greatest))
	if c.typ == ir.I32 {
		d.width, d.roomy = c.narrow, c.wordBits >= 2*c.narrow
	}
	equals := map[*ir.Value]*ir.Value{v: d.remainder()}
	if isQuotient(v) {
		equals[v] = d.quotient()
	}
	for _, rest := range []int64{0, 1, c.divisor - 1} {
		test := b.Compare(ir.Cond(c.divisor&1), v, b.Const(c.typ, rest))
		if d.multipleTest(v) != nil {
			equals[test] = d.isMultiple(test)
		}
		test.SetArg(0, d.x) // multipleTest wants v to have one use
		defer test.SetArg(0, v)
	}
	return equals
}

func (c trial) check(t *testing.T, dividends []int64) {
	t.Helper()
	f := (&ir.Module{Model: ir.DataModel{PointerSize: 4}}).NewFunc(&ir.Symbol{}, &ir.Signature{Params: []ir.Param{{Type: c.typ}}})
	equals := c.expand(f)
	e := exprtest.NewNarrowEvaluator(f, c.narrow)
	for _, x := range dividends {
		if uint64(x-c.least) > uint64(c.greatest-c.least) {
			continue
		}
		all := e.Run(x).Values
		for v, expansion := range equals {
			if got, want := all[expansion.ID], all[v.ID]; got != want {
				t.Fatalf("%+v of %d: %v is %v, not %v\n%v", c, x, v, want, got, f)
			}
		}
	}
}

// On a machine whose I32 is a byte, every divisor meets every dividend.
func TestEveryByte(t *testing.T) {
	var dividends []int64
	for x := int64(-128); x < 256; x++ {
		dividends = append(dividends, x)
	}
	for _, wordBits := range []int{8, 64} {
		for n := range int64(256) {
			for _, cut := range []int{0, 1, 3} {
				for _, op := range []ir.Op{ir.SDiv, ir.SRem} {
					trial{op, ir.I32, 8, wordBits, n - 128, -128 >> cut, 127 >> cut}.check(t, dividends)
					trial{op, ir.I32, 8, wordBits, n - 128, 0, 127 >> cut}.check(t, dividends)
					trial{op + ir.UDiv - ir.SDiv, ir.I32, 8, wordBits, n, 0, 255 >> cut}.check(t, dividends)
				}
			}
		}
	}
}

func TestEveryRewrite(t *testing.T) {
	slow := cost.Generic()
	slow.Div = 1000
	exprtest.Suite{Pass: Pass, Cost: slow}.Check(t, `
		SDIV(x, A); UDIV(x, A); EQUAL(srem(x, SMALL), 0); EQUAL(urem(x, SMALL), A); add(udiv(and(x, A), 6), urem(and(x, A), 6))
		loop(SDIV(add(i, w), j)); loop(UDIV(add(i, w), j))`)
	exprtest.Suite{Pass: Neighbours, Cost: slow, Narrow: 8}.Check(t, `
		xor(srem(add(and(i, A), SMALL), 12), urem(add(and(i, A), B), 12)); xor(urem(and(i, 255), A), urem(add(and(i, 255), SMALL), A))`)
}

// The error is greatest next to the outermost multiples.
func TestEdgesOfAnyRange(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 12000 {
		c, spare := trial{op: ir.SDiv + ir.Op(random.IntN(4)), typ: ir.I64, narrow: 32, wordBits: 32 << random.IntN(2)}, 0
		if random.IntN(2) == 0 {
			c.typ, spare = ir.I32, 32
		}
		some := func() int64 { return int64(random.Uint64()) >> spare >> random.IntN(64-spare) }
		c.divisor = []int64{some(), some(), random.Int64N(1000), math.MinInt64>>spare>>random.IntN(64-spare) + random.Int64N(2)}[random.IntN(4)]
		narrow := spare + random.IntN(2)*random.IntN(64-spare)
		step := max(c.divisor, -c.divisor, 1)
		c.least, c.greatest = math.MinInt64>>narrow, math.MaxInt64>>narrow
		top := c.greatest / step * step
		if c.op == ir.UDiv || c.op == ir.URem {
			step = max(c.divisor, 1)
			c.least, c.greatest = 0, int64(uint64(math.MaxUint64)>>narrow)
			top = int64(uint64(c.greatest) / uint64(step) * uint64(step))
		}
		var dividends []int64
		for _, x := range []int64{0, c.least, c.greatest, top, -top, c.divisor, -c.divisor, some(), some() / step * step} {
			dividends = append(dividends, x-1, x, x+1)
		}
		c.check(t, dividends)
	}
}
