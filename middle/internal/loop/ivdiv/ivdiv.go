// Package ivdiv keeps the quotient and the remainder of a loop's counter in counters of their own:
//
//	for (i = 0; ...; i++) use(i / n, i % n);
//	   =>   for (q = r = 0; ...; ) { use(q, r); if (++r == n) r = 0, q++; }
//
// Legality: the dividend rises by a constant that is no larger than the divisor,
// does not wrap around, and is not negative where it is divided. The one division
// that gives the first values has 1 in the place of a divisor of 0.
//
// Profitability: the divisions cost more than the counters, which run on every
// trip and need registers.
package ivdiv

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass runs before div-const, which would hide the divisions by constants.
var Pass = pass.Def{Name: "iv-div", Run: run}

// A division holds all that one loop computes from one dividend and divisor.
type division struct {
	loop     *ir.Loop
	dividend induction.Linear
	divisor  *ir.Value
	signed   bool // the divisor or the first dividend may be negative
	small    bool // the dividend fits in half a word
	sure     bool // it runs whenever the loop is entered

	quotients, remainders []*ir.Value
	start                 *ir.Value
}

type finder struct {
	c    *pass.Context
	iv   *induction.Analysis
	freq *frequency.Frequencies
}

func run(c *pass.Context, f *ir.Func) {
	if !dividesInLoop(f) || f.CallsReturnsTwice() {
		return
	}
	loops := edit.CanonicalLoops(f)
	s, live := &finder{c, induction.New(f), frequency.Estimate(f)}, pressure.Measure(f, c.Cost)
	var chosen []*division
	for _, l := range loops.All {
		found := s.divisions(l)
		if len(found) == 0 {
			continue
		}
		room, sure := live.LoopRoom(l, s.freq.Often(l)), edit.SureToRun(l)
		for _, d := range found {
			results := slices.Concat(d.quotients, d.remainders)
			pos := results[0].Pos
			d.sure = slices.ContainsFunc(results, func(v *ir.Value) bool { return sure[v] })
			if !s.pays(d, &room) {
				c.Missed(pos, "division left in the loop: counters would cost more")
			} else if c.Step() {
				c.Applied(pos, "division replaced by counting")
				d.start = s.iv.Emit(ir.AtEnd(l.Preheader()), d.dividend.Start)
				chosen = append(chosen, d)
			}
		}
	}
	// The loops are as the analysis saw them until the first install.
	var counters []*counter
	for _, d := range chosen {
		counters = append(counters, newCounter(d))
	}
	for _, k := range counters {
		k.install()
	}
}

func dividesInLoop(f *ir.Func) bool {
	for v := range f.Values() {
		if v.Op.IsDivision() && f.Loops().Of(v.Block) != nil {
			return true
		}
	}
	return false
}

func (s *finder) divisions(l *ir.Loop) (found []*division) {
	const most = 16
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if !v.Op.IsDivision() || !l.Invariant(v.Args[1]) || len(found) == most {
				continue
			}
			d := s.describe(l, v)
			if d == nil {
				continue
			}
			if i := slices.IndexFunc(found, d.isSame); i >= 0 {
				d = found[i]
			} else {
				found = append(found, d)
			}
			if v.Op == ir.SRem || v.Op == ir.URem {
				d.remainders = append(d.remainders, v)
			} else {
				d.quotients = append(d.quotients, v)
				s.findRemainders(d, v)
			}
		}
	}
	return found
}

func (d *division) isSame(e *division) bool {
	return d.divisor == e.divisor && d.signed == e.signed && d.dividend.Start.Equal(e.dividend.Start) && d.dividend.Step.Equal(e.dividend.Step)
}

// describe returns nil if counters cannot follow the division v.
func (s *finder) describe(l *ir.Loop, v *ir.Value) *division {
	x, ok := s.iv.In(l, v.Args[0])
	n, step := v.Args[1], x.Step.Const
	if !ok || !x.Step.IsConst() || step <= 0 {
		return nil
	}
	const largest = 1 << 30
	if n.Op == ir.Const && (n.Int <= step || n.Int > largest || n.Int&(n.Int-1) == 0) || n.Op != ir.Const && step != 1 {
		return nil
	}
	values := s.iv.BoundsIn(l, v.Block, x)
	positive := ir.Interval{Hi: values.Mask / 2, Mask: values.Mask}
	d := &division{loop: l, dividend: x, divisor: n, signed: v.Op == ir.SDiv || v.Op == ir.SRem}
	d.small = ir.Interval{Hi: 1<<16 - 1, Mask: values.Mask}.Contains(values)
	rises, startsPositive := s.iv.Rises(l, v.Args[0]), positive.Contains(s.iv.Bounds(l, x.Start))
	switch {
	case rises && startsPositive, !d.signed && s.iv.Monotonic(l, v.Args[0], false):
		d.signed = d.signed && n.Op != ir.Const
	case rises && positive.Contains(values) && n.Op == ir.Const:
		d.signed = true // it is counted up through the negative numbers
	default:
		s.c.Advise(v.Pos, "give the counter a signed type and a start that is plainly not negative",
			"division left in the loop: the dividend may be negative, or wrap around")
		return nil
	}
	return d
}

// findRemainders adds the values that are computed as x - x / n * n.
func (s *finder) findRemainders(d *division, quotient *ir.Value) {
	product, ok := induction.Opaque(quotient).Mul(s.iv.Sum(d.divisor))
	remainder := s.iv.Sum(quotient.Args[0]).Minus(product)
	for _, scaled := range quotient.Uses() {
		for _, u := range scaled.User.Uses() {
			if v := u.User; ok && v.Type == quotient.Type && v.Op != ir.Phi && d.loop.Contains(v.Block) &&
				s.iv.Sum(v).Equal(remainder) && !slices.Contains(d.remainders, v) {
				d.remainders = append(d.remainders, v)
			}
		}
	}
}

func (s *finder) pays(d *division, room *pressure.Count) bool {
	m, t := s.c.Cost, d.divisor.Type
	divide, multiply := m.Operation(ir.UDiv, t), m.Operation(ir.Mul, t)
	switch {
	case d.divisor.Op == ir.Const && d.small:
		divide = multiply + 2
	case d.divisor.Op == ir.Const:
		divide = m.Operation(ir.UMulHi, t) + 2
	}
	saved := 0.0
	for _, v := range slices.Concat(d.quotients, d.remainders) {
		cycles := divide
		if !v.Op.IsDivision() {
			cycles = multiply
		} else if d.divisor.Op == ir.Const && slices.Contains(d.remainders, v) {
			cycles += multiply
		}
		saved += float64(cycles) * s.freq.PerTrip(d.loop, v.Block)
	}
	const stepCycles = 3 // add, compare, and a branch that is seldom taken
	price := float64(m.Words(t) * (stepCycles + min(len(d.quotients), 1)))
	if !d.dividend.Start.IsConst() || d.divisor.Op != ir.Const && !d.dividend.Start.IsZero() {
		price += float64(divide+multiply) / s.freq.Trips(d.loop)
	}
	left := *room
	if !left.Take(pressure.Need(m, t, 1+min(len(d.quotients), 1))) {
		price += float64(m.Load + m.Store)
	}
	if saved <= price {
		return false
	}
	*room = left
	return true
}
