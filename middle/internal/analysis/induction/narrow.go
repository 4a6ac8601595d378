package induction

import "github.com/hoistcc/hoist/middle/ir"

// narrowing returns the numbers that v leaves as they are, if it cuts its operand short.
func narrowing(v *ir.Value) (kept ir.Interval, ok bool) {
	all := mask(v.Type)
	switch {
	case v.Op == ir.SExt8:
		return ir.Interval{Hi: 0xff, Mask: all}.Plus(-0x80), true
	case v.Op == ir.SExt16:
		return ir.Interval{Hi: 0xffff, Mask: all}.Plus(-0x8000), true
	case v.Op == ir.And && v.Args[1].Op == ir.Const && v.Args[1].Int > 0 && v.Args[1].Int&(v.Args[1].Int+1) == 0:
		return ir.Interval{Hi: v.Args[1].Uint(), Mask: all}, true
	}
	return kept, false
}

// narrowStep returns the step of a char or short counter that its loop stops
// before it wraps. It counts the trips as if nothing were cut, and then checks
// that on those trips nothing is.
func (a *Analysis) narrowStep(l *ir.Loop, phi *ir.Value) (int64, bool) {
	next := phi.Args[l.LatchIndex()]
	kept, ok := narrowing(next)
	if !ok {
		return 0, false
	}
	x := Linear{a.sumAt(l.Header, phi.Args[l.EntryIndex()]), a.Sum(next.Args[0]).Minus(Opaque(phi))}
	if !x.Step.IsConst() {
		return 0, false
	}
	ahead := Linear{x.After(1), x.Step}
	for _, exit := range l.Exits() {
		t, ok := a.testOf(l, exit)
		if !ok || !l.Invariant(t.Right) || t.Left != phi && t.Left != next && t.Left != next.Args[0] {
			continue
		}
		e := Exit{Exit: exit, Stay: t.Cond, Tested: ahead, Limit: a.sumAt(l.Header, t.Right)}
		if t.Left == phi {
			e.Tested = x
		}
		if a.count(l, &e, promise{}) && kept.Contains(swept(a.Bounds(l, ahead.Start), x.Step.Const, e.Max)) {
			return x.Step.Const, true
		}
	}
	return 0, false
}
