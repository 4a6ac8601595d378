// Package promote keeps in a register the memory that a loop reads and writes
// at one address:
//
//	for (...) s->sum += a[i];   =>   t = s->sum; for (...) t += a[i]; s->sum = t;
//
// Legality: nothing else in the loop may write those bytes, and the load before
// the loop cannot trap unless the loop would have. The stores move to the exits
// only if nothing else in the loop may read the bytes either, and no exit gains
// a store that an interrupt handler or a protected page could notice. Otherwise
// the stores stay, and just the loads go. A later store of another type may have
// reused the memory, so an exit keeps the bytes which that store wrote.
//
// Profitability: the accesses that go must run more often than those that come,
// and a register must be free, or be freed with the address.
package promote

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves loops in canonical form.
var Pass = pass.Def{Name: "promote", Run: run}

// maxQuestions bounds the questions to the alias analysis for one loop.
const maxQuestions = 50000

// A promoter works on one function, outer loops first.
type promoter struct {
	c     *pass.Context
	f     *ir.Func
	alias *alias.Analysis

	// These are nil until needed.
	freq     *frequency.Frequencies
	pressure *pressure.Pressure
	ssa      *edit.SSA

	taken map[*ir.Loop]pressure.Count // by the cells of the loops around
}

func run(c *pass.Context, f *ir.Func) {
	loops := edit.CanonicalLoops(f)
	if len(loops.All) == 0 || f.CallsReturnsTwice() {
		return
	}
	p := &promoter{c: c, f: f, alias: alias.New(f), taken: map[*ir.Loop]pressure.Count{}}
	for _, l := range slices.Backward(loops.All) {
		p.taken[l] = p.taken[l.Parent]
		if cells := p.promotable(l); len(cells) > 0 {
			p.choose(l, cells)
		}
	}
}

// promotable returns the cells of l that may be promoted and would gain, the best first.
func (p *promoter) promotable(l *ir.Loop) []*cell {
	cells, touching := cellsOf(l)
	if len(cells)*len(touching) > maxQuestions {
		p.c.Missed(l.Header.First().Pos, "nothing kept in a register across the loop: it has too many accesses to compare")
		return nil
	}
	var sure map[*ir.Value]bool
	cells = slices.DeleteFunc(cells, func(x *cell) bool {
		if slices.ContainsFunc(touching, func(v *ir.Value) bool { return !x.owns(v) && p.alias.Writes(v, x.location) }) {
			p.c.Advise(x.stores[0].Pos, "work on a local variable and store it after the loop, or declare the pointer parameters restrict",
				"not kept in a register across the loop: something else in it may write the same memory")
			return true
		}
		if sure == nil {
			sure = edit.SureToRun(l)
		}
		storedBefore := p.storedJustBefore(l, x)
		isRead := slices.ContainsFunc(touching, func(v *ir.Value) bool { return !x.owns(v) && p.alias.Reads(v, x.location) })
		x.sinkStores = !isRead && (storedBefore || p.exitsMayStore(l, x)) && p.storesMayWait(l, x)
		if !storedBefore && !slices.ContainsFunc(x.accesses, func(v *ir.Value) bool { return sure[v] }) && !p.mayLoadAnyway(l, x) {
			return true
		}
		x.saving = p.saving(l, x)
		return x.saving <= 0
	})
	slices.SortStableFunc(cells, func(x, y *cell) int { return cmp.Compare(y.saving, x.saving) })
	return cells
}

// mayLoadAnyway reports whether a load of x cannot trap, even where l would not have made it.
func (p *promoter) mayLoadAnyway(l *ir.Loop, x *cell) bool {
	i := slices.IndexFunc(x.accesses, func(v *ir.Value) bool { return v.Op == ir.Load })
	if i < 0 {
		return false
	}
	// Promoting removes values, so no induction analysis can be kept.
	return !x.accesses[i].MayTrap() || l.Parent != nil && isVariable(x.location.Base) && induction.New(p.f).StaysInVariable(l, x.accesses[i])
}

// saving returns the cycles that promoting x gains for each call of the function.
func (p *promoter) saving(l *ir.Loop, x *cell) float64 {
	if p.freq == nil {
		p.freq = frequency.Estimate(p.f)
	}
	entries := p.freq.Of(l.Preheader())
	var saving float64
	if x.hasLoads() {
		saving -= entries * float64(p.c.Cost.Load)
	}
	if x.sinkStores {
		saving -= entries * float64(p.c.Cost.Store)
	}
	for _, v := range x.accesses {
		if v.Op == ir.Load {
			saving += p.freq.Of(v.Block) * float64(p.c.Cost.Load)
		} else if x.sinkStores {
			saving += p.freq.Of(v.Block) * float64(p.c.Cost.Store)
		}
	}
	return saving
}

func (p *promoter) choose(l *ir.Loop, cells []*cell) {
	if p.pressure == nil {
		p.pressure, p.ssa = pressure.Measure(p.f, p.c.Cost), edit.NewSSA(p.f)
	}
	room, taken := p.pressure.LoopRoom(l, p.freq.Often(l)), p.taken[l]
	room.Int, room.Float = room.Int-taken.Int, room.Float-taken.Float
	for _, x := range cells {
		need := pressure.Need(p.c.Cost, x.mem.Type.Value(), 1)
		// At worst the value is spilled, and a stack slot needs no register for its address.
		harmless := x.sinkStores && x.location.Base.Op != ir.SlotAddr && p.c.Goal != pass.Size
		if !room.Take(need) && !harmless {
			p.c.Advise(x.stores[0].Pos, "use fewer variables in the loop, or divide it into two loops",
				"not kept in a register across the loop: none is free")
		} else if p.c.Step() {
			p.c.Applied(x.stores[0].Pos, "kept in a register across the loop")
			p.promote(l, x)
			taken.Int, taken.Float = taken.Int+need.Int, taken.Float+need.Float
		}
	}
	p.taken[l] = taken
}

func (p *promoter) promote(l *ir.Loop, x *cell) {
	var exits []*ir.Block
	later := map[*ir.Block][]*ir.Value{}
	if x.sinkStores {
		exits = exitBlocks(l)
	}
	for _, exit := range exits {
		later[exit] = p.laterWriters(l, x, exit)
	}
	at := ir.AtEnd(l.Preheader())
	at.Pos = x.accesses[0].Pos
	variable := p.ssa.NewVariable(x.mem.Type.Value())
	variable.Define(l.Preheader(), at.Load(x.mem, x.location.Address(at)))
	// Each store's value is pinned, because it may be one of the loads that go.
	pins := make(map[*ir.Value]*ir.Value, len(x.stores))
	for _, v := range x.stores {
		value := v.Args[1]
		if x.hasLoads() {
			value = ir.Before(v).Narrow(x.mem.Type, value)
		}
		pins[v] = ir.Before(v).Insert(ir.Phi, value.Type, ir.Attrs{}, value)
		variable.Define(v.Block, pins[v])
	}
	var latest *ir.Value
	for _, v := range x.accesses {
		switch {
		case v.Op == ir.Store:
			latest = pins[v]
		case latest != nil && latest.Block == v.Block:
			v.Replace(ir.Before(v).Narrow(v.Mem.Type, latest))
		default:
			v.Replace(ir.Before(v).Narrow(v.Mem.Type, variable.AtStart(v.Block)))
		}
	}
	for _, exit := range exits {
		storeAtExit(exit, x, variable.AtStart(exit), later[exit])
	}
	for _, v := range x.stores {
		pins[v].Replace(pins[v].Args[0])
		if x.sinkStores {
			v.Remove()
		}
	}
}
