package allocator

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A graph says which virtual registers cannot share a register, and which would like to.
type graph struct {
	*allocator
	nodes      []node    // by register
	present    []mir.Reg // the registers that the function mentions
	edges      pairSet
	moves      []move
	recipes    []*mir.Instr
	overfull   bool      // at some point, more is live than the registers hold
	crowdedOut []mir.Reg // if any, the graph is incomplete and they must be spilled
}

type node struct {
	operands   mir.RegSet // the registers that its instructions can reach
	allowed    mir.RegSet // those of them that nothing overwrites while it lives
	neighbours []mir.Reg  // may hold nodes that have since been merged into others
	moves      []int32
	hints      []hint
	cost       float64 // of spilling it
	degree     int32   // neighbours still in the graph
	pending    int32   // moves that may yet be coalesced
	mergedInto mir.Reg
	colour     mir.Reg
	state      nodeState
}

// A move is a gain to be had if two nodes share a register.
type move struct {
	to, from mir.Reg
	gain     float64
	state    moveState
	isCopy   bool // rather than a tie
}

// A hint is a gain to be had if a node gets a certain register.
type hint struct {
	reg  mir.Reg
	gain float64
}

// unspillable is a cost that no real one reaches.
const unspillable = 1e100

func (a *allocator) buildGraph() *graph {
	n := a.f.NumRegs()
	g := &graph{allocator: a, nodes: make([]node, n), edges: newPairSet(n), recipes: a.recipes()}
	g.priceNodes()
	ranges := live.Find(a.f, g.costOf)
	g.crowdedOut = ranges.CrowdedOut
	set := live.NewSet(n)
	for _, b := range a.f.Blocks {
		set.Reset(ranges.Out[b.ID])
		g.scan(b, set)
	}
	return g
}

func (g *graph) costOf(r mir.Reg) float64 { return g.nodes[r].cost }

// priceNodes finds the registers that each node may have, and what spilling it would cost.
func (g *graph) priceNodes() {
	for _, b := range g.f.Blocks {
		w := g.weight(b)
		for _, in := range b.Instrs {
			for i, r := range in.Defs {
				if r.IsVirtual() {
					g.mention(r, g.defSet(in, i, r), w*g.storeCost(in, r))
				}
			}
			for i, r := range in.Uses {
				if r.IsVirtual() {
					g.mention(r, g.useSet(in, i, r), w*g.loadCost(r))
				}
			}
		}
	}
	for _, r := range g.present {
		switch n := &g.nodes[r]; g.regs[r].role {
		case fleeting:
			// Among these, the one with the least choice goes first.
			n.cost = unspillable * float64(65-n.allowed.Len())
		case parked:
			n.allowed &= g.spare
		}
		g.nodes[r].operands = g.nodes[r].allowed
	}
}

func (g *graph) storeCost(def *mir.Instr, r mir.Reg) float64 {
	switch {
	case def.Op.Is(mir.Terminates):
		return unspillable
	case g.recipes[r] != nil:
		return -recipeCost(def)
	}
	if g.fallback(r) != nil {
		return -1
	}
	return float64(g.m.StoreCost) - g.copyCost(r)
}

func (g *graph) loadCost(r mir.Reg) float64 {
	if recipe := g.recipes[r]; recipe != nil {
		return recipeCost(recipe)
	}
	if recipe := g.fallback(r); recipe != nil {
		return recipeCost(recipe) - g.copyCost(r)
	}
	return float64(g.m.LoadCost) - g.copyCost(r)
}

// fallback returns the recipe for a value that is parked only to save computing it.
func (g *graph) fallback(r mir.Reg) *mir.Instr {
	if info := g.regs[r]; info.role == parked && info.retreat != nil {
		return info.retreat.fallback
	}
	return nil
}

// copyCost returns what a mention of r costs even if it is not spilled.
func (g *graph) copyCost(r mir.Reg) float64 {
	if g.regs[r].role == parked {
		return 0.9
	}
	return 0
}

func (g *graph) mention(r mir.Reg, set mir.RegSet, cost float64) {
	n := &g.nodes[r]
	if n.state == absent {
		n.state, n.allowed = waiting, set
		g.present = append(g.present, r)
	}
	n.allowed &= set
	n.cost += cost
}

// scan adds the edges and moves of a block, and drops its dead defs.
func (g *graph) scan(b *mir.Block, alive *live.Set) {
	var fixed mir.RegSet // the machine's registers that are live
	complete := len(g.crowdedOut) == 0
	w, kept := g.weight(b), len(b.Instrs)
	for _, in := range slices.Backward(b.Instrs) {
		if complete && isRemovable(in) && !slices.ContainsFunc(in.Defs, alive.Has) {
			continue
		}
		kept--
		b.Instrs[kept] = in
		if complete {
			g.addDefs(in, alive, fixed)
			g.addOperandRules(in, w)
		}
		fixed = in.LiveBefore(fixed)
		alive.StepBack(in)
		if len(alive.Members) > live.Most || !complete {
			g.thinOut(alive, in)
			complete = len(g.crowdedOut) == 0
		}
	}
	b.Instrs = b.Instrs[kept:]
}

// thinOut gives up on the cheapest live registers until few enough are left.
func (g *graph) thinOut(alive *live.Set, in *mir.Instr) {
	for _, r := range in.Uses {
		if g.nodes[r].state == removed {
			alive.Remove(r)
		}
	}
	for len(alive.Members) > live.Most {
		r := slices.MinFunc(alive.Members, func(r, s mir.Reg) int { return cmp.Compare(g.costOf(r), g.costOf(s)) })
		alive.Remove(r)
		g.nodes[r].state = removed
		g.crowdedOut = append(g.crowdedOut, r)
	}
}

// addDefs keeps what in writes away from what is live after it. The source of
// a copy is exempt, as it holds the same value.
func (g *graph) addDefs(in *mir.Instr, alive *live.Set, fixed mir.RegSet) {
	source := mir.NoReg
	if in.Op == mir.Copy {
		source = in.Uses[0]
	}
	written := in.Writes() & g.usable
	if len(alive.Members)-len(in.Defs) > (g.usable &^ g.spare &^ written).Len() {
		g.overfull = true
	}
	if written != 0 {
		for _, r := range alive.Members {
			if r != source && !slices.Contains(in.Defs, r) {
				g.nodes[r].allowed &^= written
			}
		}
	}
	for i, def := range in.Defs {
		for _, other := range in.Defs[:i] {
			g.separate(def, other)
		}
		if !def.IsVirtual() {
			continue
		}
		g.nodes[def].allowed &^= fixed &^ mir.SetOf(source)
		for _, r := range alive.Members {
			if r != source {
				g.addEdge(def, r)
			}
		}
	}
}

func (g *graph) addOperandRules(in *mir.Instr, w float64) {
	op := in.Op
	switch {
	case op == mir.Copy:
		g.attract(move{in.Defs[0], in.Uses[0], w, ready, true})
		return
	case op.Tied == 0 && len(in.Defs) == 1 && op.DefRegs != nil && (g.isParked(in.Defs[0]) || slices.ContainsFunc(in.Uses, g.isParked)):
		// Only the two-address forms reach a spare register.
		for _, use := range in.Uses {
			g.attract(move{in.Defs[0], use, 0.9 * w, settled, false})
		}
	case op.Tied == 0 && op.Apart == nil && !op.Is(mir.PrefersTied):
		return
	}
	for i, def := range in.Defs {
		mask, either := apart(in, i)
		for j, use := range in.Uses {
			if mask>>j&1 != 0 {
				g.separate(def, use)
			}
		}
		if either {
			g.separate(in.Uses[0], in.Uses[1])
		}
		gain, state := w, ready
		if i >= op.Tied {
			if i > 0 || !op.Is(mir.PrefersTied) || len(in.Uses) == 0 {
				continue
			}
			gain, state = w/4, settled
		}
		// A true copy is coalesced first, and a tie with two ways out last.
		if op.Is(mir.Commutes) && len(in.Defs) == 1 {
			gain *= 0.8
			g.attract(move{def, in.Uses[1], gain * 0.9, state, false})
		}
		g.attract(move{def, in.Uses[i], gain * 0.95, state, false})
	}
}

// separate keeps two registers, of the machine or virtual, apart.
func (g *graph) separate(r, s mir.Reg) {
	if r, s = max(r, s), min(r, s); s.IsVirtual() {
		g.addEdge(r, s)
	} else if r.IsVirtual() {
		g.nodes[r].allowed &^= mir.SetOf(s)
	}
}

func (g *graph) addEdge(r, s mir.Reg) {
	m, n := &g.nodes[r], &g.nodes[s]
	if r == s || m.operands&n.operands == 0 || !g.edges.add(r, s) {
		return
	}
	m.link(s)
	n.link(r)
}

func (n *node) link(r mir.Reg) {
	if n.neighbours == nil {
		n.neighbours = make([]mir.Reg, 0, 12)
	}
	n.neighbours = append(n.neighbours, r)
	n.degree++
}

// attract records the gain if two registers are the same. A settled move only
// sways the choice of colours.
func (g *graph) attract(m move) {
	to, from := m.to, m.from
	if r, fixed := max(to, from), min(to, from); !fixed.IsVirtual() {
		if r.IsVirtual() {
			g.nodes[r].addHint(hint{fixed, m.gain})
		}
		return
	}
	if to == from {
		return
	}
	if !g.optimizing || !g.mayMerge(to) || !g.mayMerge(from) || !g.alike(to, from) {
		m.state = settled
	}
	for _, r := range [...]mir.Reg{to, from} {
		n := &g.nodes[r]
		n.moves = append(n.moves, int32(len(g.moves)))
		if m.state == ready {
			n.pending++
		}
	}
	g.moves = append(g.moves, m)
}

// mayMerge reports whether r would be spilled no worse as a part of a larger node.
func (g *graph) mayMerge(r mir.Reg) bool { return g.costOf(r) < unspillable && g.recipes[r] == nil }

func (n *node) addHint(h hint) {
	if i := slices.IndexFunc(n.hints, func(old hint) bool { return old.reg == h.reg }); i >= 0 {
		n.hints[i].gain += h.gain
	} else {
		n.hints = append(n.hints, h)
	}
}

// find returns the node that r is now a part of.
func (g *graph) find(r mir.Reg) mir.Reg {
	root := r
	for g.nodes[root].mergedInto != mir.NoReg {
		root = g.nodes[root].mergedInto
	}
	for r != root {
		r, g.nodes[r].mergedInto = g.nodes[r].mergedInto, root
	}
	return root
}

// partner returns the node at the other end of one of r's moves, which may be r itself.
func (g *graph) partner(r mir.Reg, m *move) mir.Reg {
	if to := g.find(m.to); to != r {
		return to
	}
	return g.find(m.from)
}
