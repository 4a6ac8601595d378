package split

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// An entry is what the pieces need to know of the loop. Trips are numbered from 0.
type entry struct {
	preheader *ir.Block
	final     *ir.Value // the number of the last trip
	tested    *ir.Value // what the latch compares on the first
	operand   int       // the place of that in the comparison
	variables []variable
	lines     []*line
}

// A variable is a phi of the header.
type variable struct {
	phi, start *ir.Value
	step       int64
	counter    bool // it grows by step, and so need not be passed from piece to piece
}

// prepare asks the analyses all that build needs, while the flow graph is intact.
func (p *plan) prepare() {
	if len(p.pieces) == 1 {
		return
	}
	p.preheader, p.operand = p.loop.Preheader(), p.counterTested()
	at := ir.AtEnd(p.preheader)
	p.final, p.tested = p.induction.EmitCount(at, p.exit), p.induction.Emit(at, p.exit.Tested.Start)
	for phi := range p.loop.Header.Phis() {
		step, counter := p.stepOf(p.loop, phi)
		p.variables = append(p.variables, variable{phi, phi.Args[p.loop.EntryIndex()], step, counter})
	}
	for _, piece := range p.pieces {
		for _, b := range slices.Concat(piece.while, piece.until) {
			if !slices.Contains(p.lines, b.line) {
				p.lines = append(p.lines, b.line)
			}
		}
	}
	for _, l := range p.lines {
		// These decide the lengths of the pieces, even if no trip reaches their test.
		l.startValue = p.induction.Emit(at, l.start)
		edit.ForgetPromises(l.startValue)
		if round := l.circle; round != nil {
			round.offset, round.limit = p.copyOut(at, round.offset), p.copyOut(at, round.limit)
			edit.ForgetPromises(round.offset)
			edit.ForgetPromises(round.limit)
		} else {
			l.limitValue = p.induction.Emit(at, l.limit)
			edit.ForgetPromises(l.limitValue)
		}
		if l.start.Type == ir.I64 {
			p.final = induction.Convert(at, p.final, ir.I64, true)
		}
	}
}

// A madePiece is a piece with its code, which is the original loop if clone is nil.
type madePiece struct {
	*plan
	piece
	clone *edit.Clone
}

func (m madePiece) block(b *ir.Block) *ir.Block {
	if m.clone == nil {
		return b
	}
	return m.clone.Block(b)
}

func (m madePiece) value(v *ir.Value) *ir.Value {
	if m.clone == nil {
		return v
	}
	return m.clone.Value(v)
}

func (m madePiece) dropTests() {
	for i, t := range m.tests {
		outcome, ok := m.verdict[i].Only()
		switch site := m.value(t.site); {
		case !ok:
		case site.Op == ir.Switch:
			site.Block.JumpOnly(outcome)
		case site.Op == ir.Branch || site.Op == ir.Select:
			site.SetArg(0, m.f.Bool(outcome == 0))
		default:
			site.ReplaceUses(m.f.Bool(outcome == 0))
		}
	}
}

// A chain puts pieces one after another. Between two of them, trips are left.
type chain struct {
	*plan
	at      *ir.Builder
	trip    *ir.Value   // the number of the next
	carried []*ir.Value // for each variable, its value on that trip, unless it is a counter
}

// build makes the pieces. SSA form is then to be repaired, and the tests dropped.
func (p *plan) build() (made []madePiece) {
	original := madePiece{plan: p, piece: p.pieces[len(p.pieces)-1]}
	if len(p.pieces) == 1 {
		return []madePiece{original}
	}
	c := &chain{plan: p, at: ir.AtEnd(p.preheader), trip: p.f.Const(p.final.Type, 0)}
	first := p.f.NewBlock()
	p.preheader.Redirect(0, first)
	c.at.Enter(first)
	for _, v := range p.variables {
		c.carried = append(c.carried, v.start)
	}
	for _, l := range p.lines {
		if l.circle != nil {
			l.measure(c.at)
		}
	}
	for _, piece := range p.pieces[:len(p.pieces)-1] {
		if m, ok := c.add(piece); ok {
			made = append(made, m)
		}
	}
	if c.trip.Op == ir.Const && c.trip == p.final {
		edit.Decide(p.exit.From.Terminator(), p.exit.Succ)
	}
	c.enter(original)
	return append(made, original)
}

// add appends a piece, unless it is sure to have no trips.
func (c *chain) add(p piece) (m madePiece, ok bool) {
	at, t := c.at, c.final.Type
	var checks []*ir.Value
	var more *ir.Value // how many trips follow the first; nil for all that are left
	if p.count > 0 {
		more = at.Const(t, int64(p.count-1))
	} else if p.until != nil {
		count := at.Const(t, 0)
		for _, b := range p.until {
			count = greater(at, count, induction.Convert(at, c.wait(b), t, true))
		}
		checks, more = append(checks, at.Compare(ir.Ne, count, at.Const(t, 0))), at.Imm(ir.Add, count, -1)
	}
	for _, b := range p.while {
		checks = append(checks, b.checks(at, b.at(at, c.trip))...)
	}
	if slices.ContainsFunc(checks, func(v *ir.Value) bool { return v.IsConst(0) }) {
		return m, false
	}
	next := c.f.NewBlock()
	c.guard(p, checks, next)
	for _, b := range p.while {
		if b.step != 0 {
			more = lesser(at, more, induction.Convert(at, b.further(at, b.at(at, c.trip)), t, true))
		}
	}
	m = madePiece{c.plan, p, edit.NewClone(c.f).Copy(c.loop.Blocks)}
	if more == nil {
		c.enter(m)
	} else {
		c.runFor(m, lesser(at, more, at.Binary(ir.Sub, c.final, c.trip)), next)
	}
	at.Enter(next)
	return m, true
}

// guard skips to next unless all the checks hold.
func (c *chain) guard(p piece, checks []*ir.Value, next *ir.Block) {
	const likely = 8
	for _, check := range checks {
		if check.Op == ir.Const {
			continue
		}
		passed := c.f.NewBlock()
		c.at.Branch(check, passed, next)
		if c.kind != atCrossing && !p.leftover {
			c.at.Block.Succs[0].Weight, c.at.Block.Succs[1].Weight = likely, 1
		}
		c.at.Enter(passed)
	}
}

// wait returns how many trips go by before the trailing edge of b's line satisfies it.
func (c *chain) wait(b bound) *ir.Value {
	edge := *b.line
	if edge.step > 0 {
		edge.above = edge.below
	} else {
		edge.below = edge.above
	}
	failing := bound{&edge, b.cond.Negated()}
	x := edge.at(c.at, c.trip)
	return c.at.Select(failing.checks(c.at, x)[0], c.at.Imm(ir.Add, failing.further(c.at, x), 1), c.at.Const(x.Type, 0))
}

// lesser returns the smaller of two unsigned numbers, of which x may be nil.
func lesser(at *ir.Builder, x, y *ir.Value) *ir.Value {
	if x == nil {
		return y
	} else if x.IsConst(0) {
		return x
	}
	return at.Select(at.Compare(ir.ULt, x, y), x, y)
}

func greater(at *ir.Builder, x, y *ir.Value) *ir.Value {
	if x.IsConst(0) {
		return y
	}
	return at.Select(at.Compare(ir.UGt, x, y), x, y)
}

// runFor enters a piece for more + 1 trips. If the loop has others, it goes on to next.
func (c *chain) runFor(m madePiece, more *ir.Value, next *ir.Block) {
	at := c.at
	last := at.Binary(ir.Add, c.trip, more)
	limit := advanced(at, c.tested, c.exit.Tested.Step.Const, last)
	goesOn, following := at.Compare(ir.Ne, last, c.final), at.Imm(ir.Add, last, 1)
	c.enter(m)
	c.endAt(m, limit, more)
	after := m.block(c.exit.From).SplitEdge(c.exit.Succ)
	skips := len(next.Preds)
	edit.Terminate(after, ir.Branch, ir.Attrs{}, []*ir.Value{goesOn}, edit.Arm{To: next}, edit.ArmOf(after, 0))

	meet := func(skipped, ran *ir.Value) *ir.Value {
		if skips == 0 {
			return ran
		}
		return next.NewPhi(ran.Type, append(slices.Repeat([]*ir.Value{skipped}, skips), ran)...)
	}
	c.trip = meet(c.trip, following)
	back := c.exit.From.Succs[1-c.exit.Succ].Index
	for i, v := range c.variables {
		if !v.counter {
			c.carried[i] = meet(c.carried[i], m.value(v.phi.Args[back]))
		}
	}
}

// enter ends the current block with a jump into a piece.
func (c *chain) enter(m madePiece) {
	for i, v := range c.variables {
		start := c.carried[i]
		if v.counter {
			start = advanced(c.at, v.start, v.step, c.trip)
		}
		m.value(v.phi).AddArg(start)
	}
	c.at.Jump(m.block(c.loop.Header))
	if m.leftover && c.kind != inVersions {
		latch := m.block(c.exit.From)
		latch.Succs[c.exit.Succ].Weight, latch.Succs[1-c.exit.Succ].Weight = 1, 1
	}
}

// endAt makes a piece end when the number that its latch compares has come to limit.
func (c *chain) endAt(m madePiece, limit, more *ir.Value) {
	branch := m.block(c.exit.From).Terminator()
	if more.IsConst(0) {
		edit.Decide(branch, c.exit.Succ)
		return
	}
	// An order tells other passes more, but the loop's own last value may have wrapped.
	stay := ir.Ne
	if c.exit.Stay != ir.Ne && c.kind == atConstants && c.final.Op == ir.Const {
		stay = ir.Lt
		if c.exit.Tested.Step.Const < 0 {
			stay = ir.Gt
		}
		if c.exit.Stay.IsUnsigned() {
			stay = stay.Unsigned()
		}
	}
	if c.exit.Succ == 0 {
		stay = stay.Negated()
	}
	counter := m.value(c.exit.From.Terminator().Args[0].Args[c.operand])
	branch.SetArg(0, ir.Before(branch).Compare(stay, counter, limit))
}
