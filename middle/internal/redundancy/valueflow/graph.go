package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

const (
	// A graph may have so many nodes for each cycle that its uses take, up to the most.
	nodesPerCycle, mostNodes = 24, 1000
	// maxLaps is how many trips of a loop back a load looks for its value.
	maxLaps = 2
)

// A Node is a value at a place, from which some path leads to a computation of it.
type Node struct {
	ID    int
	Block *ir.Block
	At    *ir.Value // the place is just before it; nil for the start of the block, after its phis
	Term  *Term
	// Preds, at the start of a block, has the end of each of the block's Preds.
	// Elsewhere it has the start of the block. It is empty where the trail ends.
	Preds []*Node
	Succs []Arc

	Source *ir.Value // what computes or stores the value earlier in the block
	IsUse  bool      // At computes the value

	Available      bool // every path here has computed the value
	MayBeAvailable bool // some path has
	Anticipated    bool // every path from here computes it

	guarded bool // something earlier in the block may keep a trap from being reached
	trail   trail
	recipe  recipe
}

// A trail tells how a node was found.
type trail struct {
	laps  []*ir.Block // the blocks from which it has followed an edge that closes a cycle
	ahead bool        // the value is one that a later trip of a loop needs
}

// An Arc leads to a node from its predecessor number Index.
type Arc struct {
	To    *Node
	Index int
}

// From returns the node that a leaves.
func (a Arc) From() *Node { return a.To.Preds[a.Index] }

// Succ returns the number, among its block's Succs, of the edge that a follows
// to the start of a block.
func (a Arc) Succ() int { return a.To.Block.Preds[a.Index].Index }

// A Graph follows the values of one class.
type Graph struct {
	*Optimizer
	Nodes []*Node
	Uses  []*Node
	Traps bool // computing the value where the program did not could stop it

	namer
	class  *class
	style  Style
	model  *ir.Value // a member that is no store
	access ir.Access // what all the members promise
	open   opener
	dom    *ir.DomTree
	top    *ir.Block // above which nothing is available

	places   map[place]*Node
	supplies map[place][]*ir.Value // the members of a block that have a term, at no place in it
	explored int
	maxNodes int
	spent    map[*ir.Value]bool // remembers isSpent
}

type place struct {
	block *ir.Block
	at    *ir.Value
	term  *Term
}

// build returns nil if no member of k can be improved.
func (o *Optimizer) build(k *class, style Style) *Graph {
	k.members = slices.DeleteFunc(k.members, func(v *ir.Value) bool { return v.Block == nil })
	first := slices.IndexFunc(k.members, func(v *ir.Value) bool { return v.Op != ir.Store })
	if first < 0 || len(k.members) == 1 && !o.mayImproveAlone(k.members[0], style) {
		return nil
	}
	g := o.resetGraph(k, k.members[first], style)
	terms := make([]*Term, len(k.members))
	for i, v := range k.members {
		terms[i] = g.termOf(v)
		key := place{block: v.Block, term: terms[i]}
		g.supplies[key] = append(g.supplies[key], v)
		g.access.Align = min(g.access.Align, v.Mem.Align)
	}
	for i, v := range k.members {
		if v.Op != ir.Store && terms[i].op == v.Op {
			use := g.node(place{v.Block, v, terms[i]}, trail{})
			use.IsUse, g.Uses, g.Traps = true, append(g.Uses, use), g.Traps || v.MayTrap()
			g.maxNodes = min(g.maxNodes+nodesPerCycle*max(g.Saving(use), 1), mostNodes)
		}
	}
	if o.Wants != nil && !o.Wants(g) {
		return nil
	}
	g.findTop()
	g.explore()
	if style != Stepped && !slices.ContainsFunc(g.Nodes, func(n *Node) bool { return n.Source != nil }) {
		return nil
	}
	bases := g.findBases()
	g.solve()
	g.chooseRecipes(bases)
	return g
}

// IsCheap reports whether no use takes more than a cycle.
func (g *Graph) IsCheap() bool {
	return !slices.ContainsFunc(g.Uses, func(use *Node) bool { return g.Saving(use) > 1 })
}

// MayVaryInPrice reports whether the value may be cheaper to have in some places than in others.
func (g *Graph) MayVaryInPrice() bool {
	isKnown := func(v *ir.Value) bool { return v.Op.IsLeaf() && v.Op != ir.Arg || isStep(v) }
	return g.model.Op == ir.Mul || slices.ContainsFunc(g.Uses, func(use *Node) bool {
		return use.Term.hasAtom(func(v *ir.Value) bool { return v.Op == ir.Phi && slices.ContainsFunc(v.Args, isKnown) })
	})
}

// Rebuild returns the graph of the same expression in the function as it is now, or nil.
func (g *Graph) Rebuild() *Graph { return g.build(g.class, g.style) }

func (o *Optimizer) resetGraph(k *class, model *ir.Value, style Style) *Graph {
	g := &o.graph
	*g = Graph{
		Optimizer: o, class: k, style: style, model: model, access: model.Mem, open: openerOf(model, style), dom: o.Func.Dominators(),
		namer: namer{f: o.Func, terms: emptied(g.terms)}, places: emptied(g.places), supplies: emptied(g.supplies),
	}
	return g
}

// emptied reuses a map, unless clearing it would be slow.
func emptied[K comparable, V any](m map[K]V) map[K]V {
	if m == nil || len(m) > 64 {
		return map[K]V{}
	}
	clear(m)
	return m
}

func openerOf(v *ir.Value, style Style) opener {
	switch {
	case v.Op == ir.Load, v.Op == ir.Mul && style == Stepped:
		return isLinear
	case style == Whole:
		return servesOnly
	}
	return nil
}

// mayImproveAlone reports whether v, the only one of its class, may repeat
// itself in a cycle, or be cheaper on some way to it.
func (o *Optimizer) mayImproveAlone(v *ir.Value, style Style) bool {
	loops, open := o.Func.Loops(), openerOf(v, style)
	l, viaPhi := loops.Of(v.Block), false
	var varies func(user *ir.Value, depth int) bool
	varies = func(user *ir.Value, depth int) bool {
		return slices.ContainsFunc(user.Args, func(arg *ir.Value) bool {
			switch {
			case arg.Op == ir.Phi || arg.Op.IsLeaf():
				viaPhi = viaPhi || arg.Op == ir.Phi
				return false
			case open != nil && depth > 0 && open(arg, user):
				return varies(arg, depth-1)
			}
			return arg.Block == v.Block || style != Stepped && l != nil && l.Contains(arg.Block)
		})
	}
	return !varies(v, maxDepth) && (l != nil || loops.Irreducible || style == Stepped && viaPhi)
}

func (g *Graph) termOf(v *ir.Value) *Term {
	if v.Op == ir.Store {
		return g.operation(shape{op: ir.Load, typ: g.model.Type, mem: g.access.Type, parts: [maxArgs]*Term{g.addressOf(v)}})
	}
	return g.operation(g.shapeOf(v, g.open, maxDepth))
}

func (g *Graph) addressOf(v *ir.Value) *Term { return g.argument(v.Args[0], v, isLinear, maxDepth) }
