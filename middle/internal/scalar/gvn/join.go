package gvn

import (
	"maps"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxJoins = 6  // the phis that may replace one load
	maxWays  = 16 // into one of their blocks
)

// A plan says how to have the contents of a location at the start of a join.
type plan struct {
	join *ir.Block
	ways []way // by predecessor
	phi  *ir.Value
}

// A way gets the contents from a source, from another join, or else by a new load.
type way struct {
	location alias.Location
	source   source
	join     *plan
}

// A planner finds the phis that would replace one load.
type planner struct {
	*numberer
	load  *ir.Value
	plans map[plannedJoin]*plan
}

type plannedJoin struct {
	join *ir.Block
	address
}

// mergeAtJoin replaces a load by a phi of the values that reach it on each way.
func (n *numberer) mergeAtJoin(load *ir.Value) {
	l := alias.Of(load)
	join := n.memory.Origin(n.memory.Before(load), l, nil).Join
	if join == nil {
		return
	}
	p := planner{n, load, map[plannedJoin]*plan{}}
	root := p.plan(join, l, n.c.Goal != pass.Size && runsWith(load, join))
	if root == nil || !p.hasRoom() || !n.c.Step() {
		return
	}
	n.c.Applied(load.Pos, "load removed: each way to it has its value at hand")
	load.Replace(p.build(root))
}

// runsWith reports whether v is sure to run once b is entered.
func runsWith(v *ir.Value, b *ir.Block) bool {
	const maxDistance = 64
	w := b.First()
	for i := 0; w != nil && w != v && i < maxDistance && !w.MayNotReturn() && !w.Mem.Volatile; i++ {
		w = w.Next()
	}
	return w == v
}

// plan may put a load on one of the ways, if mayLoad.
func (p planner) plan(join *ir.Block, l alias.Location, mayLoad bool) *plan {
	id := plannedJoin{join, addressOf(l)}
	if known, ok := p.plans[id]; ok {
		return known
	}
	base := l.Base
	isPhi := base.Op == ir.Phi && base.Block == join
	isAbove := base.Op.IsLeaf() || base.Block != join && p.dom.Dominates(base.Block, join)
	if len(p.plans) >= maxJoins || len(join.Preds) > maxWays || !isPhi && !isAbove {
		return nil
	}
	result := &plan{join: join, ways: make([]way, len(join.Preds))}
	p.plans[id] = result
	for i, e := range join.Preds {
		w := &result.ways[i]
		if w.location = l; isPhi {
			w.location = alias.At(base.Args[i], l.Size)
			w.location.Offset, w.location.Tag = w.location.Offset+l.Offset, l.Tag
		}
		if p.fill(w, e.Block) {
			continue
		}
		if !mayLoad || len(e.Block.Succs) > 1 || p.dom.Dominates(join, e.Block) {
			return nil
		}
		mayLoad = false
	}
	return result
}

// fill finds the contents of w's location at the end of b. If it fails, it
// leaves no trace of the joins that it tried.
func (p planner) fill(w *way, b *ir.Block) bool {
	var origin *alias.State
	if w.source, origin = p.find(w.location, p.load.Mem.Type, b, p.memory.AtEnd(b)); w.source.value != nil {
		return true
	}
	if origin.Join == nil {
		return false
	}
	trial := planner{p.numberer, p.load, maps.Clone(p.plans)}
	if w.join = trial.plan(origin.Join, w.location, false); w.join != nil {
		maps.Copy(p.plans, trial.plans)
	}
	return w.join != nil
}

// hasRoom reserves a register in each loop around which the plans carry the value.
func (p planner) hasRoom() bool {
	var loops []*ir.Loop
	for id := range p.plans {
		if l := match.LoopAt(id.join); l != nil {
			loops = append(loops, l)
		}
	}
	fits := true
	for _, l := range loops {
		if p.pressure == nil {
			p.pressure = pressure.Measure(p.f, p.c.Cost)
		}
		if p.room[l] == nil {
			p.room[l] = new(p.pressure.LoopRoom(l, nil))
		}
		fits = p.room[l].Take(pressure.Need(p.c.Cost, p.load.Type, 1)) && fits
	}
	return fits
}

func (p planner) build(at *plan) *ir.Value {
	if at.phi != nil {
		return at.phi
	}
	at.phi = at.join.NewPhi(p.load.Type)
	for i, w := range at.ways {
		from := at.join.Preds[i].Block
		b := ir.AtEnd(from)
		b.Pos = p.load.Pos
		switch {
		case w.source.value != nil:
			at.phi.AddArg(w.source.standIn(b, p.load))
		case w.join != nil:
			at.phi.AddArg(p.build(w.join))
		default:
			load := b.Load(p.load.Mem, w.location.Address(b))
			p.remember(load, p.memory.AtEnd(from))
			at.phi.AddArg(load)
		}
	}
	return at.phi
}
