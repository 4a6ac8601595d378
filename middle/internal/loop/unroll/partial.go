package unroll

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	setupSize = 6  // of sharing an unknown number of trips between the two loops
	fewTrips  = 16 // a loop with fewer needs no excuse
)

func (u *unroller) planPartial(l *ir.Loop) *plan {
	trips := u.iv.Trips(l)
	i := slices.IndexFunc(trips.Exits, func(e induction.Exit) bool { return e.From == l.Latch() })
	if i < 0 || len(l.Children) > 0 || u.isCold(l) || u.calls(l) {
		return nil
	}
	e := &trips.Exits[i]
	count, isConstant := e.Constant()
	if !isConstant && (e.Guarded || e.Divisor&(e.Divisor-1) != 0 || u.c.Cost.Words(e.Distance.Type) > 1 || trips.Only == nil) {
		return nil
	}
	most, strides, counters := u.likelyTrips(l), u.strides(l), 1
	if isConstant {
		counters = 0
	}
	fits := func(factor int) bool { need := counters + strides*(factor-1); return need == 0 || need <= u.room(l) }
	if !fits(1) {
		u.c.Missed(e.From.Terminator().Pos, "loop not unrolled: no register is free to count the rounds")
		return nil
	}
	least := 2
	if strides > 0 { // fewer copies would not pay for computing the multiples
		least = 4
	}
	if !fits(least) {
		u.c.Missed(e.From.Terminator().Pos, "loop not unrolled: each copy would need a register for its own stride")
		return nil
	}
	overhead, steps := u.overhead(l)
	body := max(size.OfBlocks(u.c.Cost, l.Blocks...)-steps, 1)
	cycles := u.freq.TripCycles(u.c.Cost, l)
	var best *plan
	for factor := least; factor <= u.factor+1 && uint64(2*factor-1) <= trips.Max && fits(factor); factor++ {
		p := &plan{loop: l, exit: e, factor: factor, growth: body * (factor - 1)}
		saved := overhead * (1 - 1/float64(factor))
		switch leftOver := (count + 1) % uint64(factor); {
		case isConstant && leftOver == 0:
		case isConstant:
			p.growth += body + steps*int(min(leftOver-1, 1))
			saved *= 1 - float64(leftOver)/float64(count+1)
		case factor&(factor-1) != 0 || most < uint64(8*factor):
			continue
		default:
			p.growth += body + steps + setupSize
		}
		// Each further copy must earn its room.
		const worth = 0.01
		p.saving = saved * u.freq.Of(l.Header)
		if p.growth <= u.partialGrowth && saved >= u.share*cycles &&
			(best == nil || p.saving-best.saving >= worth*cycles*u.freq.Of(l.Header)*float64(p.growth-best.growth)/float64(body)) {
			best = p
		}
	}
	if best == nil && most >= fewTrips {
		u.c.Missed(e.From.Terminator().Pos, "loop not unrolled: its body is too large for the time that would be saved")
	}
	return best
}

// likelyTrips guesses a bound from the sizes of the arrays that l walks.
func (u *unroller) likelyTrips(l *ir.Loop) uint64 {
	most := u.iv.Trips(l).Max
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.Op == ir.Load || v.Op == ir.Store {
				v = v.Args[0]
			}
			x, ok := u.iv.In(l, v)
			if !ok || !x.Step.IsConst() || x.Step.Const == 0 || x.Start.Base == nil {
				continue
			}
			if bytes := objectSize(u.iv.Nested(l.Parent, x.Start).Base); bytes > 0 {
				most = min(most, uint64(bytes/max(x.Step.Const, -x.Step.Const)))
			}
		}
	}
	return most
}

// strides counts the different steps of l that are no constants. Each copy needs a multiple of each.
func (u *unroller) strides(l *ir.Loop) int {
	var steps []induction.Form
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if x, ok := u.iv.In(l, v); ok && !x.Step.IsConst() && !slices.ContainsFunc(steps, x.Step.Equal) {
				steps = append(steps, x.Step)
			}
		}
	}
	return len(steps)
}

// objectSize returns 0 if p is not the address of a variable of known size.
func objectSize(p *ir.Value) int64 {
	switch p.Op {
	case ir.Global:
		return p.Sym.Size
	case ir.SlotAddr:
		return p.Slot.Size
	}
	return 0
}

func (u *unroller) room(l *ir.Loop) int {
	if u.live == nil {
		u.live = pressure.Measure(l.Header.Func, u.c.Cost)
	}
	return u.live.LoopRoom(l, u.freq.Often(l)).Int
}

func (u *unroller) calls(l *ir.Loop) bool {
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if u.c.Cost.IsCall(v) {
				return true
			}
		}
	}
	return false
}

// overhead returns the cycles and the instructions that a round needs only once.
func (u *unroller) overhead(l *ir.Loop) (cycles float64, instructions int) {
	m := u.c.Cost
	cycles, instructions = float64(m.Branch), 2
	if test := l.Latch().Terminator().Args[0]; !m.CompareAndBranch && test.Op == ir.Cmp && !test.Args[1].IsConst(0) {
		cycles++
	}
	for phi := range l.Header.Phis() {
		x, ok := u.iv.In(l, phi)
		if !ok || !x.Step.IsConst() {
			continue
		}
		// The step is saved unless it was free, or each copy needs the counter as a number.
		free := slices.ContainsFunc(phi.Uses(), func(use ir.Use) bool {
			t := use.User.Mem.Type
			return t != 0 && use.Index == 0 && m.PostIncrement(t, x.Step.Const)
		})
		needed := slices.ContainsFunc(phi.Uses(), func(use ir.Use) bool {
			_, isLinear := u.iv.In(l, use.User)
			return !isLinear && phi.Type != ir.Ptr
		})
		if !needed {
			instructions++
		}
		if !needed && !free {
			cycles++
		}
	}
	return cycles, instructions
}

// prepare does what needs the analysis, before any loop changes.
func (u *unroller) prepare(p *plan) {
	if p.factor == 0 {
		u.c.Applied(p.pos(), "loop replaced by %d copies of its body", p.exit.Max+1)
		return
	}
	u.c.Applied(p.pos(), "loop unrolled %d times", p.factor)
	b, e, factor := ir.AtEnd(p.loop.Preheader()), p.exit, int64(p.factor)
	// A total that wraps to 0 leaves all the trips to the original loop.
	if count, ok := e.Constant(); ok {
		p.amount, p.step = b.Const(e.Distance.Type, int64((count+1)/uint64(factor))), 1
	} else if p.step = factor; e.Exact {
		p.step *= int64(e.Divisor)
		p.amount = b.Imm(ir.And, u.iv.Emit(b, e.Distance.Offset(int64(e.Divisor))), -p.step)
	} else {
		p.amount = b.Imm(ir.And, b.Imm(ir.Add, u.iv.EmitCount(b, e), 1), -factor)
	}
}

func (p *plan) unrollPartly(r *edit.Repeater) {
	branch, stay := p.exit.From.Terminator(), 1-p.exit.Succ
	r.Rounds(p.factor, p.amount, p.step)
	for _, c := range r.Clones[:p.factor-1] {
		edit.Decide(c.Value(branch), stay)
	}
	last := r.Clones[p.factor-1].Value(branch)
	count, isConstant := p.exit.Constant()
	leftOver := (count + 1) % uint64(p.factor)
	const hugeCount = 1<<32 - 1
	switch {
	case isConstant && count < hugeCount && leftOver == 0:
		edit.Decide(last, p.exit.Succ)
	case isConstant && count < hugeCount:
		if edit.Decide(last, stay); leftOver == 1 {
			edit.Decide(branch, p.exit.Succ)
		}
	case p.factor == 2 && p.exit.Max < hugeCount/p.exit.Divisor:
		edit.Decide(branch, p.exit.Succ)
	}
	for _, b := range []*ir.Block{branch.Block, last.Block} {
		b.Succs[0].Weight, b.Succs[1].Weight = 1, 1
	}
}
