package divconst

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/exprtest"
	"github.com/hoistcc/hoist/middle/ir"
)

// A trial divides the numbers from least to greatest, which are signed if op is.
type trial struct {
	op              ir.Op
	typ             ir.Type
	wordBits        int
	divisor         int64
	least, greatest int64
}

func (c trial) check(t *testing.T, dividends []int64) {
	t.Helper()
	m := &ir.Module{Model: ir.DataModel{PointerSize: 4}}
	f := m.NewFunc(&ir.Symbol{}, &ir.Signature{Params: []ir.Param{{Type: c.typ}}})
	b := ir.AtEnd(f.Entry())
	v := b.Insert(c.op, c.typ, ir.Attrs{}, f.Params[0], b.Const(c.typ, c.divisor))
	if v.MayTrap() || v.Args[1].IsConst(1) {
		return
	}
	want := b.Compare(ir.Cond(c.divisor&1), v, b.Const(c.typ, c.divisor>>1&1))
	d := newDivision(v, c.wordBits, c.least, c.greatest, uint64(c.greatest))
	var got *ir.Value
	switch {
	case d.multipleTest(v) != nil && c.divisor&4 == 0:
		got = d.isMultiple(want)
	case isQuotient(v):
		want, got = v, d.quotient()
	default:
		want, got = v, d.remainder()
	}
	for _, x := range dividends {
		if uint64(x-c.least) > uint64(c.greatest-c.least) {
			continue
		}
		if all, _ := exprtest.Evaluate(f, []int64{x}); all[got.ID] != all[want.ID] {
			t.Fatalf("%+v of %d: got %v, want %v\n%v", c, x, all[got.ID], all[want.ID], f)
		}
	}
}

func TestSmallRangesExhaustively(t *testing.T) {
	var dividends []int64
	for x := int64(-128); x < 256; x++ {
		dividends = append(dividends, x)
	}
	for divisor := int64(-20); divisor < 140; divisor++ {
		trial{ir.SDiv, ir.I32, 32, divisor, -128, 127}.check(t, dividends)
		trial{ir.SRem, ir.I32, 32, divisor, -100, 255}.check(t, dividends)
		trial{ir.UDiv, ir.I32, 32, divisor, 0, 255}.check(t, dividends)
		trial{ir.URem, ir.I32, 32, divisor, 0, 200}.check(t, dividends)
	}
}

// The error is greatest next to the outermost multiples.
func TestEdgesOfAnyRange(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 12000 {
		c, spare := trial{op: ir.SDiv + ir.Op(random.IntN(4)), typ: ir.I64, wordBits: 32 << random.IntN(2)}, 0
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
