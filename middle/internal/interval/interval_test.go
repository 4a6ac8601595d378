package interval

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hoistcc/hoist/middle/internal/analysis/ranges"
	"github.com/hoistcc/hoist/middle/ir"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// neighbours returns a few constants of a type that lie side by side, often at an edge.
func neighbours(r *rand.Rand, f *ir.Func, t ir.Type) (all []*ir.Value) {
	first := pick[int64](r, 0, 0, 127, 255, 32767, 65535, 1<<24, 46340, math.MaxInt32, math.MaxUint32, 1<<53+1<<29, math.MaxInt64) - r.Int64N(6)
	scale := pick(r, 1, 1, -1, 0.1, 1e-45, 1e38, 1e308)
	for n := range 1 + r.Int64N(6) {
		if t.IsInt() {
			all = append(all, f.Const(t, first+n))
		} else {
			all = append(all, f.Float(t, float64(first+n)*scale))
		}
	}
	return all
}

func hullOf(constants []*ir.Value) Value {
	x := Apply(constants[0], nil)
	for _, k := range constants {
		x = Join(k.Type, x, Apply(k, nil))
	}
	return x
}

// someOperation returns an operation on parameters of f, which has two of each type.
func someOperation(r *rand.Rand, f *ir.Func) *ir.Value {
	param := func(t ir.Type) *ir.Value { return f.Params[2*int(t-ir.I32)+r.IntN(2)] }
	at, whole, fraction := ir.AtEnd(f.Entry()), pick(r, ir.I32, ir.I64), pick(r, ir.F32, ir.F64)
	switch r.IntN(10) {
	case 0:
		return at.Insert(pick(r, ir.Add, ir.Sub, ir.Mul, ir.Mul), whole, ir.Attrs{}, param(whole), param(whole))
	case 1:
		return at.Unary(pick(r, ir.SExt8, ir.SExt16), ir.I32, param(ir.I32))
	case 2:
		return pick(r, at.Unary(ir.Trunc, ir.I32, param(ir.I64)), at.Imm(ir.And, param(ir.I32), pick[int64](r, 0xff, 0xffff)))
	case 3:
		return at.Unary(pick(r, ir.SToF, ir.UToF), fraction, param(whole))
	case 4:
		return at.Unary(pick(r, ir.FToS, ir.FToU), whole, param(fraction))
	case 5:
		return pick(r, at.Unary(pick(r, ir.FNeg, ir.FAbs), fraction, param(fraction)), at.Unary(ir.FConvert, ir.F32, param(ir.F64)))
	case 6:
		return at.Compare(ir.Cond(r.IntN(int(ir.Le)+1)), param(fraction), param(fraction))
	}
	return at.Binary(pick(r, ir.FAdd, ir.FSub, ir.FMul, ir.FDiv), param(fraction), param(fraction))
}

func TestOperationsHoldEveryResult(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	sig := &ir.Signature{}
	for typ := ir.I32; typ <= ir.F64; typ++ {
		sig.Params = append(sig.Params, ir.Param{Type: typ}, ir.Param{Type: typ})
	}
	f := (&ir.Module{Model: ir.DataModel{PointerSize: 4}}).NewFunc(&ir.Symbol{}, sig)
	for range 30000 {
		v := someOperation(r, f)
		members := map[*ir.Value][]*ir.Value{}
		for _, arg := range v.Args {
			if members[arg] = []*ir.Value{arg}; arg.Op != ir.Const {
				members[arg] = neighbours(r, f, arg.Type)
			}
		}
		got := Apply(v, func(arg *ir.Value) Value { return hullOf(members[arg]) })
		first, second := v.Args[0], v.Args[len(v.Args)-1]
		for _, x := range members[first] {
			for _, y := range members[second] {
				if first == second && x != y {
					continue
				}
				want := f.Fold(v.Op, v.Type, v.Attrs, []*ir.Value{x, y}[:len(v.Args)]...)
				if !holds(got, v.Type, want) {
					t.Fatalf("%v of %s and %s is %v, outside %v", v, x.Name(), y.Name(), want, got)
				}
			}
		}
	}
}

// holds reports whether x holds a constant. Nil stands for a NaN, or an unspecified integer.
func holds(x Value, t ir.Type, k *ir.Value) bool {
	switch {
	case k == nil:
		return t.IsInt() || x.Float.NaN
	case t.IsInt():
		return x.Int.Contains(k.Int)
	}
	return x.Float.Lo <= k.Float() && k.Float() <= x.Float.Hi
}

func TestOnlyInequalityHoldsForNaN(t *testing.T) {
	maybe, two := Float{Lo: 1, Hi: 1, NaN: true}, Float{Lo: 2, Hi: 2}
	for cond, want := range map[ir.Cond][2]int64{ir.Lt: {0, 1}, ir.Gt: {0, 0}, ir.Eq: {0, 0}, ir.Ne: {1, 1}} {
		if got := compareFloats(cond, maybe, two); got != ranges.Signed(32, want[0], want[1]) {
			t.Errorf("%v gives %v, want %v", cond, got, want)
		}
	}
}

func TestSweepHoldsEveryTrip(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 20000 {
		lo, step, from := r.Int64N(256)-128, r.Int64N(41)-20, r.Uint64N(300)
		start, span := ranges.Signed(8, lo, lo+r.Int64N(8)), Span{from, from + r.Uint64N(20)}
		got := Sweep(start, step, span)
		for n := start.Min; n <= start.Max; n++ {
			for k := span.Lo; k <= span.Hi; k++ {
				if want := int64(int8(n + step*int64(k))); !got.Contains(want) {
					t.Fatalf("%v + %d * %v is %v, which lacks %d", start, step, span, got, want)
				}
			}
		}
	}
}

func TestRunsCoverTheBoxAndAreRight(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	decided := 0
	for range 500 {
		cx, cy, limit := r.IntN(40), r.IntN(12), r.IntN(300)
		exact := func(b Box) (o Outcomes) {
			for x := int(b[0].Lo); x <= int(b[0].Hi); x++ {
				for y := int(b[1].Lo); y <= int(b[1].Hi); y++ {
					if (x-cx)*(x-cx)+(y-cy)*(y-cy) < limit {
						o |= 1
					} else {
						o |= 2
					}
				}
			}
			return o
		}
		coarse := func(b Box) Outcomes { // as intervals are, on large boxes
			if b[1].Len() > 3 {
				return Unknown
			}
			return exact(b)
		}
		box, next := Box{{0, 39}, {0, 11}}, uint64(0)
		runs, ok := (&Search{Test: coarse, Fuel: pick(r, 50, 5000)}).Divide(box, 40)
		for i, run := range runs {
			if run.Lo != next || i > 0 && runs[i-1].Outcomes == run.Outcomes || exact(box.With(0, run.Span))&^run.Outcomes != 0 {
				t.Fatalf("circle %d, %d, %d: run %d of %v is wrong", cx, cy, limit, i, runs)
			}
			if next = run.Hi + 1; run.Outcomes != Unknown {
				decided++
			}
		}
		if !ok || next != 40 {
			t.Fatalf("%v do not cover the box", runs)
		}
	}
	if decided < 300 {
		t.Errorf("only %d runs were decided", decided)
	}
}
