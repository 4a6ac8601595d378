package promote

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// exitsMayStore reports whether a store at each exit of l repeats one of the
// loop's own, or cannot be noticed.
func (p *promoter) exitsMayStore(l *ir.Loop, x *cell) bool {
	exits := l.Exits()
	if x.location.Base.Op == ir.SlotAddr && !p.alias.IsShared(x.location) {
		return true
	}
	return len(exits) > 0 && !slices.ContainsFunc(exits, func(e ir.Exit) bool {
		return !slices.ContainsFunc(x.stores, func(v *ir.Value) bool { return p.f.Dominators().Dominates(v.Block, e.From) })
	})
}

// storedJustBefore reports whether x is always written on the way into l, with
// nothing between that could hand the memory to someone else, or give it another type.
func (p *promoter) storedJustBefore(l *ir.Loop, x *cell) bool {
	const maxDistance = 64
	v := l.Preheader().Terminator()
	for range maxDistance {
		switch {
		case v.Op == ir.Store && x.owns(v):
			return len(l.Exits()) > 0
		case v.Op == ir.Call || v.Op == ir.Asm || v.Mem.Volatile || p.mayRetype(v, x):
			return false
		case v.Prev() != nil:
			v = v.Prev()
		case len(v.Block.Preds) == 1:
			v = v.Block.Preds[0].Block.Terminator()
		default:
			return false
		}
	}
	return false
}

// storesMayWait reports whether each exit of l can store x without spoiling an
// object of another type that has taken its place.
func (p *promoter) storesMayWait(l *ir.Loop, x *cell) bool {
	const maxSaved = 4
	return !slices.ContainsFunc(exitBlocks(l), func(exit *ir.Block) bool {
		later := p.laterWriters(l, x, exit)
		return len(later) > maxSaved || slices.ContainsFunc(later, func(v *ir.Value) bool { return !p.canSave(l, x, v, exit) })
	})
}

func exitBlocks(l *ir.Loop) (blocks []*ir.Block) {
	for _, e := range l.Exits() {
		if !slices.Contains(blocks, e.To()) {
			blocks = append(blocks, e.To())
		}
	}
	return blocks
}

// laterWriters returns what may give x another type between its last access and an exit.
func (p *promoter) laterWriters(l *ir.Loop, x *cell, exit *ir.Block) (writers []*ir.Value) {
	seen := map[*ir.Block]bool{}
	for work := slices.Clone(exit.Preds); len(work) > 0; work = work[1:] {
		b := work[0].Block
		if seen[b] || !l.Contains(b) {
			continue
		}
		seen[b] = true
		v := b.Terminator()
		for ; v != nil && !x.owns(v); v = v.Prev() {
			if p.mayRetype(v, x) {
				writers = append(writers, v)
			}
		}
		if v == nil {
			work = append(work, b.Preds...)
		}
	}
	return writers
}

// canSave reports whether it is enough for an exit to keep the bytes that the
// writer stored last. That takes a last trip in which it follows all stores of x.
func (p *promoter) canSave(l *ir.Loop, x *cell, writer *ir.Value, exit *ir.Block) bool {
	dom, loops, b := p.f.Dominators(), p.f.Loops(), writer.Block
	if writer.Op != ir.Store || writer.Mem.Volatile || p.c.Goal == pass.Size || loops.Irreducible || loops.Of(b) != l || !dom.Dominates(b, exit) {
		return false
	}
	return slices.ContainsFunc(x.stores, func(v *ir.Value) bool { return dom.Dominates(v.Block, b) }) &&
		!slices.ContainsFunc(x.stores, func(v *ir.Value) bool { return dom.Rank(v.Block) > dom.Rank(b) })
}

// storeAtExit stores value to x, and then puts back what the later writers had left.
func storeAtExit(exit *ir.Block, x *cell, value *ir.Value, later []*ir.Value) {
	at := ir.Before(exit.FirstAfterPhis())
	at.Pos = x.stores[0].Pos
	untyped := func(v *ir.Value) ir.Access { return ir.Access{Type: v.Mem.Type, Align: v.Mem.Align} }
	saved := make([]*ir.Value, len(later))
	for i, v := range later {
		saved[i] = at.Load(untyped(v), v.Args[0])
	}
	at.Store(x.mem, x.location.Address(at), value)
	for i, v := range later {
		at.Store(untyped(v), v.Args[0], saved[i])
	}
}

// mayRetype reports whether v may use the bytes of x for something else.
func (p *promoter) mayRetype(v *ir.Value, x *cell) bool {
	return (v.Op == ir.Store || v.Op == ir.Copy || v.Op == ir.Fill) && p.alias.MayReuse(x.location, alias.Of(v))
}

func isVariable(address *ir.Value) bool {
	for address.Op == ir.PtrAdd {
		address = address.Args[0]
	}
	return address.Op == ir.Global || address.Op == ir.SlotAddr
}
