package induction

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

// Monotonic reports whether v, which has a constant step, never wraps around in l.
func (a *Analysis) Monotonic(l *ir.Loop, v *ir.Value, signed bool) bool {
	x, ok := a.In(l, v)
	if !ok || !x.Step.IsConst() {
		return false
	}
	// A sum promises nothing about the trips that do not use it.
	promised := signed != (v.Type == ir.Ptr) && (v.Op == ir.Phi || v.Type == ir.Ptr) && a.promised(l, v)
	return promised || inOrder(a.sweep(l, x), signed) || a.heldBack(l, x, signed)
}

// Rises reports whether the integer v, which has a positive step, gets from the
// first trip of l to any that uses it without wrapping around as a signed number.
func (a *Analysis) Rises(l *ir.Loop, v *ir.Value) bool {
	if a.Monotonic(l, v, true) {
		return true
	}
	if !a.promised(l, v) {
		return false
	}
	// No sum may start below the least number, and come into range later.
	for all := mask(v.Type); v.Op != ir.Phi; v = v.Args[0] {
		x, ok := a.In(l, v.Args[0])
		if !ok {
			return false
		}
		first, _ := ordered(a.Bounds(l, x.Start), true)
		addend, most := ordered(a.Bounds(l, a.sumAt(l.Header, v.Args[1])), true)
		if v.Op == ir.Sub {
			addend = all - most
		}
		if half := all/2 + 1; first < half && addend < half-first {
			return false
		}
	}
	return true
}

// Distinct reports whether x has another value on each of the trips from 0 to last.
func (x Linear) Distinct(last uint64) bool {
	return x.Step.IsConst() && x.Step.Const != 0 && last <= mask(x.Step.Type)>>bits.TrailingZeros64(uint64(x.Step.Const))
}

// heldBack reports whether the phi x moves by 1 towards a limit that ends the loop.
func (a *Analysis) heldBack(l *ir.Loop, x Linear, signed bool) bool {
	for _, e := range a.Trips(l).Exits {
		step, strict := e.Tested.Step.Const, e.Stay != ir.Ne && !e.Stay.Holds(0, 0)
		if !strict || e.Stay.IsSigned() != signed || step*step != 1 || !e.Tested.Step.Equal(x.Step) {
			continue
		}
		if e.Tested.Start.Equal(x.Start) || e.Tested.Start.Equal(x.After(1)) && a.Holds(l, e.Stay, x.Start, e.Limit) {
			return true
		}
	}
	return false
}

// origin returns the phi of l from which v is computed by additions that cannot wrap, or nil.
func (a *Analysis) origin(l *ir.Loop, v *ir.Value, onlySmall bool) *ir.Value {
	const small, longest = 1 << 24, 32
	for range longest {
		switch {
		case v.Op == ir.Phi && v.Block == l.Header:
			return v
		case v.Op != ir.PtrAdd && (!v.NoWrap || v.Op != ir.Add && v.Op != ir.Sub), !l.Invariant(v.Args[1]):
			return nil
		case onlySmall && (v.Args[1].Op != ir.Const || v.Args[1].Int > small || v.Args[1].Int < -small):
			return nil
		}
		v = v.Args[0]
	}
	return nil
}

// promised reports whether the program promises that v, which has a constant
// step, does not wrap: as a signed number, or as an address if it is a pointer.
func (a *Analysis) promised(l *ir.Loop, v *ir.Value) bool {
	phi := a.origin(l, v, false)
	return phi != nil && a.origin(l, phi.Args[l.LatchIndex()], true) == phi
}
