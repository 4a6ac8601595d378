package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/ir"
)

// fairShare is how often a block must run, beside the hottest use, for a lack
// of registers in it to matter.
const fairShare = 0.2

// registers keeps count of the free ones while values move.
type registers struct {
	pressure *pressure.Pressure
	inLoop   map[*ir.Loop]pressure.Count
	taken    map[*ir.Block]int
}

// free returns how many more registers for the graph's value there are in b.
func (g *Graph) free(b *ir.Block) int {
	if g.registers == nil {
		g.Spend(g.f.NumValues())
		g.registers = &registers{pressure.Measure(g.f, g.Cost), map[*ir.Loop]pressure.Count{}, map[*ir.Block]int{}}
	}
	r := g.registers
	ofKind := func(c pressure.Count) int {
		if g.Cost.IsFloatRegister(g.model.Type) {
			return c.Float
		}
		return c.Int
	}
	room := ofKind(r.pressure.Room(b))
	if l := g.f.Loops().Of(b); l != nil {
		if _, known := r.inLoop[l]; !known {
			g.Spend(len(l.Blocks))
			r.inLoop[l] = r.pressure.LoopRoom(l, g.Frequencies().Often(l))
		}
		// The loop's count knows of addresses and of idle values, but is that of its fullest block.
		room = max(room-1, ofKind(r.inLoop[l]))
	}
	return room - r.taken[b]
}

// Fits reports whether there are registers to hold the value at the nodes.
func (g *Graph) Fits(held []*Node) bool {
	freq, hottest := g.Frequencies(), g.hottestUse()
	need := map[*ir.Block]int{}
	for _, n := range held {
		if n.takesRegister() && freq.Of(n.Block) >= fairShare*hottest {
			need[n.Block] += g.Cost.Words(g.model.Type)
			if extra := need[n.Block] - g.relief(n); extra > 0 && extra > g.free(n.Block) {
				return false
			}
		}
	}
	return true
}

// takesRegister reports whether holding the value at n takes a register for a fair stretch of its block.
func (n *Node) takesRegister() bool { return n.At == nil || n.Source != nil && !isNear(n.Source, n.At) }

// isNear reports whether at comes soon after v, or after the phis of its block if v is nil.
func isNear(v, at *ir.Value) bool {
	const near = 12
	for range near {
		if at = at.Prev(); at == v || at == nil || at.Op == ir.Phi {
			return true
		}
	}
	return false
}

// relief returns the registers that holding the value at n does not really add:
// its own if it is used up at once, or that of an
// operand which can then wait in memory.
func (g *Graph) relief(n *Node) int {
	isUsedUp := n.At == nil && slices.ContainsFunc(n.Succs, func(a Arc) bool { return a.To.IsUse && isNear(nil, a.To.At) }) && g.f.Loops().Of(n.Block) == nil
	if isUsedUp || n.Term.hasAtom(g.isSpent) {
		return g.Cost.Words(g.model.Type)
	}
	return 0
}

// isSpent reports whether the variable of which v is a version serves, where
// it matters, only the graph's computations.
func (g *Graph) isSpent(v *ir.Value) bool {
	const maxVersions, maxUses = 8, 16
	if spent, known := g.spent[v]; known || v.Op < ir.Arg {
		return spent
	}
	if g.spent == nil {
		g.spent = map[*ir.Value]bool{}
	}
	g.spent[v] = false
	versions, often := []*ir.Value{v}, fairShare*g.hottestUse()
	for i := 0; i < len(versions); i++ {
		if len(versions) > maxVersions || versions[i].NumUses() > maxUses {
			return false
		}
		for _, u := range versions[i].Uses() {
			switch user := u.User; {
			case slices.Contains(versions, user):
			case user.Op == ir.Phi || isStep(user):
				versions = append(versions, user)
			case g.Frequencies().Of(user.Block) >= often && (user.Op != g.model.Op && user.NumUses() > 1 || !slices.Contains(g.inside, user)):
				return false
			}
		}
	}
	g.spent[v] = true
	return true
}

func (g *Graph) hottestUse() (most float64) {
	for _, use := range g.Uses {
		most = max(most, g.Frequencies().Of(use.Block))
	}
	return most
}

func (g *Graph) reserve(held []*Node) {
	for _, n := range held {
		if n.takesRegister() && g.registers != nil {
			g.registers.taken[n.Block] += g.Cost.Words(g.model.Type) - g.relief(n)
		}
	}
}
