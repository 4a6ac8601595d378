package gvn

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxEarlierLoads = 8 // from one address, that are looked at
	maxCopies       = 4 // through which a value is traced
)

type address struct {
	base         *ir.Value
	offset, size int64
}

func addressOf(l alias.Location) address { return address{l.Base, l.Offset, l.Size} }

type earlierLoad struct {
	load  *ir.Value
	state *alias.State
}

// A source is a value that holds the bytes which a load would read.
type source struct {
	value *ir.Value
	held  ir.MemType // how value was loaded, or none if it was stored
	shift int64      // the number of bits in value below those bytes
}

func (n *numberer) visitLoad(v *ir.Value) {
	if v.Mem.Volatile {
		return
	}
	l, state := alias.Of(v), n.memory.Before(v)
	from, origin := n.find(l, v.Mem.Type, v.Block, state)
	if from.value != nil && !n.wouldBeSpilled(from.value, v) && n.c.Step() {
		n.c.Applied(v.Pos, "load removed: its value is already at hand")
		v.Replace(from.standIn(ir.Before(v), v))
		return
	}
	n.remember(v, state)
	if origin.Join != nil && !n.c.Legalized {
		n.atJoin = append(n.atJoin, v)
	}
}

func (n *numberer) remember(load *ir.Value, state *alias.State) {
	a := addressOf(alias.Of(load))
	n.loads[a] = append(n.loads[a], earlierLoad{load, state})
}

// find looks for what a load of type t would read from l, at a place in block b
// that has the given state. It also returns how far back l is unchanged.
func (n *numberer) find(l alias.Location, t ir.MemType, b *ir.Block, state *alias.State) (source, *alias.State) {
	earlier := n.earlierLoad(l, t, b)
	origin := n.memory.Origin(state, l, earlier.state)
	if origin == earlier.state {
		return source{value: earlier.load, held: earlier.load.Mem.Type}, origin
	}
	return n.written(l, t, origin, maxCopies), origin
}

// earlierLoad returns the latest load of l that has been seen and dominates b.
func (n *numberer) earlierLoad(l alias.Location, t ir.MemType, b *ir.Block) earlierLoad {
	all := n.loads[addressOf(l)]
	for _, e := range slices.Backward(all[max(len(all)-maxEarlierLoads, 0):]) {
		if e.load.Block != nil && n.dom.Dominates(e.load.Block, b) && n.canConvert(e.load, t) {
			return e
		}
	}
	return earlierLoad{}
}

// written returns what the writer of a state has put in l.
func (n *numberer) written(l alias.Location, t ir.MemType, state *alias.State, copies int) source {
	w := state.Writer
	if w == nil || w.Op != ir.Store && w.Op != ir.Fill && w.Op != ir.Copy || w.Mem.Volatile || !alias.Of(w).Covers(l) {
		return source{}
	}
	to, x := alias.Of(w), w.Args[1]
	switch {
	case w.Op == ir.Store && n.canConvert(x, t):
		return source{value: x, shift: n.f.Module.Model.PartShift(to.Size, l.Offset-to.Offset, l.Size)}
	case w.Op == ir.Fill && x.Op == ir.Const:
		return source{value: n.f.Repeated(t, byte(x.Int)), held: t}
	case w.Op != ir.Copy || copies == 0:
		return source{}
	}
	from := alias.Source(w)
	from.Offset, from.Size = from.Offset+l.Offset-to.Offset, l.Size
	if leaf, addend := n.f.ReadOnlyPart(from.Base, from.Offset, t); leaf != nil && addend == 0 {
		return source{value: leaf, held: t}
	}
	return n.written(from, t, n.memory.Origin(n.memory.Before(w), from, nil), copies-1)
}

// canConvert reports whether the pass may make a value of type t from x.
func (n *numberer) canConvert(x *ir.Value, t ir.MemType) bool {
	return !n.c.Legalized || x.Type == t.Value()
}

// standIn returns what a load makes of the source. If that is a load too, it
// now answers for both, and promises only what both did.
func (s source) standIn(b *ir.Builder, load *ir.Value) *ir.Value {
	x, t := s.value, load.Mem.Type
	if x.Op == ir.Load && s.held != 0 {
		x.Mem.Tag = x.Mem.Tag.Merge(load.Mem.Tag)
	}
	if s.held == t {
		return x
	}
	if s.shift != 0 {
		x = b.Imm(ir.LShr, b.AsInteger(x), s.shift)
	}
	return b.Narrow(t, b.Reinterpret(t.Value(), x))
}

// tick records that v and its arguments are needed now.
func (n *numberer) tick(v *ir.Value) {
	n.clock++
	n.lastUse[v.ID] = n.clock
	for _, arg := range v.Args {
		if int(arg.ID) < len(n.lastUse) {
			n.lastUse[arg.ID] = n.clock
		}
	}
}

// wouldBeSpilled reports whether x would have to wait, through a long stretch of
// one block, to stand in for a load from the stack. It would likely wait on the
// stack too, at the price of one more store.
func (n *numberer) wouldBeSpilled(x, load *ir.Value) bool {
	const valuesPerRegister = 6
	return x.Block == load.Block && (!x.Op.IsLeaf() || x.Op == ir.Arg) && alias.Of(load).Base.Op == ir.SlotAddr &&
		int(x.ID) < len(n.lastUse) && int(n.clock-n.lastUse[x.ID]) > valuesPerRegister*n.c.Cost.Registers
}
