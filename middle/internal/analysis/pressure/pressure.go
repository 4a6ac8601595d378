// Package pressure counts the registers that live values need, in each block
// and each loop. Passes ask it before they make a value live longer.
package pressure

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Count is a number of integer and of floating-point registers.
type Count struct{ Int, Float int }

func (c Count) plus(d Count) Count  { return Count{c.Int + d.Int, c.Float + d.Float} }
func (c Count) minus(d Count) Count { return Count{c.Int - d.Int, c.Float - d.Float} }
func (c Count) most(d Count) Count  { return Count{max(c.Int, d.Int), max(c.Float, d.Float)} }
func (c Count) least(d Count) Count { return Count{min(c.Int, d.Int), min(c.Float, d.Float)} }

// Take removes need from c if it is there, and reports whether it was.
func (c *Count) Take(need Count) bool {
	if need.Int > max(c.Int, 0) || need.Float > max(c.Float, 0) {
		return false
	}
	*c = c.minus(need)
	return true
}

// Need returns the registers that n values of type t fill.
func Need(m *cost.Model, t ir.Type, n int) Count {
	if m.IsFloatRegister(t) {
		return Count{Float: n}
	}
	return Count{Int: n * m.Words(t)}
}

// Pressure describes a function as it was when Measure saw it.
type Pressure struct {
	model  *cost.Model
	blocks []blockPressure // by block ID
}

type blockPressure struct {
	liveOut  []*ir.Value
	peak     Count
	overCall Count // the most that is live across one call
	calls    bool
}

// Measure takes time in proportion to the total length of all live ranges.
// Constants and the addresses of variables do not count as live.
func Measure(f *ir.Func, m *cost.Model) *Pressure {
	p := &Pressure{model: m, blocks: make([]blockPressure, f.NumBlocks())}
	marks := make([]struct{ in, out *ir.Value }, f.NumBlocks())
	var work []*ir.Block
	liveOut := func(v *ir.Value, b *ir.Block) {
		if marks[b.ID].out != v {
			marks[b.ID].out = v
			p.blocks[b.ID].liveOut = append(p.blocks[b.ID].liveOut, v)
			work = append(work, b)
		}
	}
	trace := func(v *ir.Value) {
		for _, u := range v.Uses() {
			if u.User.Op == ir.Phi {
				liveOut(v, u.Block())
			} else {
				work = append(work, u.Block())
			}
		}
		for len(work) > 0 {
			b := work[len(work)-1]
			if work = work[:len(work)-1]; b != v.Block && marks[b.ID].in != v {
				marks[b.ID].in = v
				for _, e := range b.Preds {
					liveOut(v, e.Block)
				}
			}
		}
	}
	for _, v := range f.Params {
		trace(v)
	}
	for v := range f.Values() {
		trace(v)
	}
	liveIn := make([]*ir.Block, f.NumValues())
	for _, b := range f.Blocks {
		p.scan(b, liveIn)
	}
	return p
}

func (p *Pressure) need(v *ir.Value) Count { return Need(p.model, v.Type, 1) }

// scan walks up b. A value is live while its entry in liveIn is b.
func (p *Pressure) scan(b *ir.Block, liveIn []*ir.Block) {
	info := &p.blocks[b.ID]
	var live Count
	revive := func(v *ir.Value) {
		if liveIn[v.ID] != b && (!v.Op.IsLeaf() || v.Op == ir.Arg) {
			liveIn[v.ID], live = b, live.plus(p.need(v))
		}
	}
	for _, v := range info.liveOut {
		revive(v)
	}
	info.peak = live
	for v := range b.Backward() {
		if v.Op == ir.Phi {
			break
		}
		if liveIn[v.ID] == b {
			live = live.minus(p.need(v))
		}
		if p.model.IsCall(v) {
			info.calls, info.overCall = true, info.overCall.most(live)
		}
		for _, arg := range v.Args {
			revive(arg)
		}
		info.peak = info.peak.most(live)
	}
}

// LiveOut returns the values that are live at the end of b.
func (p *Pressure) LiveOut(b *ir.Block) []*ir.Value { return p.of(b).liveOut }

func (p *Pressure) of(b *ir.Block) blockPressure {
	if int(b.ID) >= len(p.blocks) {
		return blockPressure{}
	}
	return p.blocks[b.ID]
}

// Room returns how many more registers could be live through all of b. It is
// negative if b spills already.
func (p *Pressure) Room(b *ir.Block) Count {
	info := p.of(b)
	room := Count{p.model.Registers, p.model.FloatRegisters}.minus(info.peak)
	if info.calls {
		room = room.least(Count{Int: p.model.SavedRegisters}.minus(info.overCall))
	}
	return room
}

// LoopRoom returns how many more registers could be live through the blocks of
// l that matter, or through all if matters is nil. Values that l never uses can
// wait in memory, and the addresses of globals take a register each.
func (p *Pressure) LoopRoom(l *ir.Loop, matters func(*ir.Block) bool) Count {
	room := p.Room(l.Header)
	used := map[*ir.Value]bool{}
	globals, shared := 0, 0
	for _, b := range l.Blocks {
		if matters != nil && !matters(b) {
			continue
		}
		room = room.least(p.Room(b))
		for v := range b.Values() {
			for i, arg := range v.Args {
				if used[arg] || !l.Invariant(arg) || v.Op == ir.Phi && b == l.Header {
					continue
				}
				used[arg] = true
				switch {
				case arg.Op != ir.Global || !p.model.DistantGlobals || v.Op == ir.Call && i == 0:
				case SharesBase(arg.Sym):
					shared = 1
				default:
					globals++
				}
			}
		}
	}
	for _, v := range p.LiveOut(l.Header) {
		if v.Block != nil && l.Invariant(v) && !used[v] {
			room = room.plus(p.need(v))
		}
	}
	return room.minus(Count{Int: globals + shared})
}

// SharesBase reports whether s is a small variable, which is likely to be laid
// beside others and reached from the same register.
func SharesBase(s *ir.Symbol) bool {
	const small = 32
	return s.Data != nil && !s.ReadOnly && s.Size <= small
}
