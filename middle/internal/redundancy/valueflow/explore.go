package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/ir"
)

// findTop finds a block in no loop that dominates all the members.
func (g *Graph) findTop() {
	dom, loops := g.dom, g.f.Loops()
	for _, v := range g.class.members {
		if g.top == nil || !dom.Dominates(g.top, v.Block) {
			g.top = dom.Common(g.top, v.Block)
		}
	}
	for l := loops.Of(g.top); l != nil; l = loops.Of(g.top) {
		g.top = dom.Parent(l.Header)
	}
	if loops.Irreducible {
		g.top = g.f.Entry()
	}
}

func (g *Graph) node(p place, via trail) *Node {
	n := g.places[p]
	if n == nil {
		n = &Node{ID: len(g.Nodes), Block: p.block, At: p.at, Term: p.term, trail: via}
		g.places[p], g.Nodes = n, append(g.Nodes, n)
	}
	return n
}

func link(from, to *Node) {
	from.Succs = append(from.Succs, Arc{to, len(to.Preds)})
	to.Preds = append(to.Preds, from)
}

// explore finds the predecessors of the new nodes, the nearest first.
func (g *Graph) explore() {
	for ; g.explored < len(g.Nodes); g.explored++ {
		switch n := g.Nodes[g.explored]; {
		case !g.Spend(1) || n.Term.op != g.model.Op || n.Term.size > maxSize:
		case n.At != nil:
			g.climbBlock(n)
		case g.mayLeave(n):
			g.crossEdges(n)
		}
	}
}

// mayLeave reports whether to look beyond n, the start of a block.
func (g *Graph) mayLeave(n *Node) bool {
	if len(g.Nodes)+len(n.Block.Preds) > g.maxNodes && !g.Unlimited {
		return false
	}
	if (g.model.Op == ir.Mul || isLinear(g.model, nil)) && g.Enabled("osr") && n.Term.hasAtom(func(v *ir.Value) bool { return v.Block == n.Block && isCounter(v) }) {
		return false // a new phi would hide from osr that the value steps with the loop
	}
	laps := 0
	for _, b := range n.trail.laps {
		if b == n.Block {
			laps++
		}
	}
	if laps > maxLaps || laps > 0 && g.model.Op != ir.Load {
		return false
	}
	return g.dom.Rank(n.Block) > g.dom.Rank(g.top) || g.style == Stepped && n.Term.hasAtom(func(v *ir.Value) bool { return v.Op == ir.Phi })
}

func isCounter(v *ir.Value) bool {
	return v.Op == ir.Phi && slices.ContainsFunc(v.Args, func(next *ir.Value) bool {
		return (next.Op == ir.Add || next.Op == ir.PtrAdd) && slices.Contains(next.Args, v)
	})
}

func (g *Graph) crossEdges(n *Node) {
	for i, e := range n.Block.Preds {
		open, via := g.open, n.trail
		goesBack := g.dom.Rank(e.Block) >= g.dom.Rank(n.Block)
		if goesBack && g.style != Stepped {
			open = nil
		}
		t := g.translate(n.Term, n.Block, i, open, g.operation)
		if goesBack && g.open != nil { // its constants may grow on every lap
			via.laps = append(slices.Clip(via.laps), n.Block)
			via.ahead = via.ahead || open != nil && t != n.Term && t.hasAtom(func(v *ir.Value) bool { return v.Op == ir.Phi && v.Block == n.Block })
		}
		link(g.node(place{e.Block, e.Block.Terminator(), t}, via), n)
	}
}

// climbBlock finds the source of n in its block, or else links it to the start.
func (g *Graph) climbBlock(n *Node) {
	sources, reads := g.supplies[place{block: n.Block, term: n.Term}], g.model.ReadsMemory()
	isLocal := n.Term.hasAtom(func(v *ir.Value) bool { return v.Block == n.Block && v.Op > ir.Phi })
	if isLocal && len(sources) == 0 {
		return
	}
	if onlyItself := len(sources) == 1 && sources[0] == n.At; len(sources) > 0 && !onlyItself || !isLocal && (reads || g.Traps) {
		for v := n.At.Prev(); v != nil; v = v.Prev() {
			if slices.Contains(sources, v) {
				n.Source = v
				return
			}
			if !g.Spend(1) || reads && g.changes(v, n.Term) {
				return
			}
			n.guarded = n.guarded || g.Traps && (v.MayNotReturn() || v.Mem.Volatile)
		}
	}
	if !isLocal {
		link(g.node(place{n.Block, nil, n.Term}, n.trail), n)
	}
}

// changes reports whether v may write the memory that t reads.
func (g *Graph) changes(v *ir.Value, t *Term) bool {
	if t.op == ir.Call {
		return v.WritesMemory()
	}
	if !v.WritesMemory() && v.Op != ir.Call {
		return false
	}
	size := g.f.Module.Model.Size(t.mem)
	core, offset := t.parts[0].split()
	root := t.parts[0]
	for root.op == ir.PtrAdd {
		root = root.parts[0]
	}
	if root.atom == nil {
		return true
	}
	l := alias.At(root.atom, size)
	l.Tag = g.access.Tag
	if core == root {
		l.Offset += offset
	} else if core != nil { // somewhere in the object
		const far = 1 << 60
		l.Offset, l.Size = -far, 2*far
	}
	if !g.aliases().Writes(v, l) {
		return false
	}
	if v.Op == ir.Store && core != root {
		if other, at := g.addressOf(v).split(); other == core {
			return at < offset+size && offset < at+g.f.Module.Model.Size(v.Mem.Type)
		}
	}
	return true
}
