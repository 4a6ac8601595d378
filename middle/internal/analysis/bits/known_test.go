package bits

import (
	"testing"

	"github.com/hoistcc/hoist/middle/ir"
)

const tiny = 4 // bits

func (k Known) allows(n int64) bool {
	return uint64(n)&k.Zero == 0 && ^uint64(n)&k.One == 0 && k.Min() <= n && n <= k.Max()
}

type description struct {
	Known
	members []int64
}

// everyDescription returns all that can be known of a tiny number.
func everyDescription() (all []description) {
	seen := map[Known]bool{}
	for code := range uint64(tiny << (2 * tiny)) {
		d := description{Known: Known{code & Mask(tiny), code >> tiny & Mask(tiny), tiny, uint8(code>>(2*tiny)) + 1}.tidy()}
		for n := d.Min(); n <= d.Max(); n++ {
			if d.allows(n) {
				d.members = append(d.members, n)
			}
		}
		if !seen[d.Known] {
			all, seen[d.Known] = append(all, d), true
		}
	}
	return all
}

func TestEveryOperation(t *testing.T) {
	all := everyDescription()
	for op := ir.Add; op <= ir.UMulHi; op++ {
		if op == ir.RotR || op == ir.SMulHi {
			continue
		}
		for _, x := range all {
			for _, y := range all {
				checkOperation(t, op, x, y)
			}
		}
	}
}

func checkOperation(t *testing.T, op ir.Op, x, y description) {
	wrapping := shift(op, x.Known, y.Known)
	promised := wrapping
	if !op.IsShift() {
		wrapping, promised = binary(op, false, x.Known, y.Known), binary(op, op <= ir.Mul, x.Known, y.Known)
	}
	for _, a := range x.members {
		for _, b := range y.members {
			n, defined := ir.Evaluate(op, tiny, a, b)
			if exact, _ := ir.Evaluate(op, 64, a, b); defined && (!wrapping.allows(n) || n == exact && !promised.allows(n)) {
				t.Fatalf("%+v %v %+v is %+v, or %+v with NoWrap, but %d and %d give %d", x.Known, op, y.Known, wrapping, promised, a, b, n)
			}
		}
	}
}

func TestEveryConversion(t *testing.T) {
	for _, x := range everyDescription() {
		for _, n := range x.members {
			if !x.sext(tiny+2).allows(n) || !x.zext(tiny+2).allows(n&int64(Mask(tiny))) || !x.truncate(2).allows(n<<62>>62) {
				t.Fatalf("a conversion of %+v lacks %d", x.Known, n)
			}
		}
	}
}

// What is known of a counter must hold at its start, and survive one more step.
func TestEveryStep(t *testing.T) {
	all, members := everyDescription(), map[Known][]int64{}
	for _, d := range all {
		members[d.Known] = d.members
	}
	for _, op := range []ir.Op{ir.Add, ir.Sub, ir.Shl, ir.LShr, ir.AShr} {
		for _, noWrap := range []bool{false, true} {
			for _, start := range all {
				for _, amount := range all {
					counter := start.meet(afterSteps(start.Known, op, noWrap, amount.Known)).tidy()
					for _, a := range members[counter] {
						for _, b := range amount.members {
							n, defined := ir.Evaluate(op, tiny, a, b)
							if exact, _ := ir.Evaluate(op, 64, a, b); defined && (!noWrap || n == exact) && !counter.allows(n) {
								t.Fatalf("%+v, which steps by %v %+v, lacks %d", counter, op, amount.Known, n)
							}
						}
					}
				}
			}
		}
	}
}
