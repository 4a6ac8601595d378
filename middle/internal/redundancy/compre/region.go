package compre

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/internal/redundancy/valueflow"
	"github.com/hoistcc/hoist/middle/ir"
)

// A region is a set of blocks that prevent the motion of a value.
type region struct {
	*valueflow.Graph
	starts []*valueflow.Node             // one for each block
	start  map[*ir.Block]*valueflow.Node // the same
}

func newRegion(g *valueflow.Graph) *region {
	return &region{Graph: g, start: map[*ir.Block]*valueflow.Node{}}
}

func (r *region) add(n *valueflow.Node) {
	r.start[n.Block], r.starts = n, append(r.starts, n)
}

// has reports whether the value reaches n through the start of one of r's blocks.
func (r *region) has(n *valueflow.Node) bool {
	if n.At != nil && len(n.Preds) > 0 {
		n = n.Preds[0]
	}
	return r.start[n.Block] == n
}

// before returns the starts of blocks from which the value comes straight to the start n.
func before(n *valueflow.Node) (starts []*valueflow.Node) {
	for _, end := range n.Preds {
		starts = append(starts, end.Preds...)
	}
	return starts
}

// after is the inverse of before.
func after(n *valueflow.Node) (starts []*valueflow.Node) {
	for _, inside := range n.Succs {
		for _, a := range inside.To.Succs {
			starts = append(starts, a.To)
		}
	}
	return starts
}

// regions returns the connected regions. A block in which several of the
// graph's values are live follows only one of them in each region.
func regions(g *valueflow.Graph) (found []*region) {
	seen := make([]bool, len(g.Nodes))
	for _, seed := range g.Nodes {
		if seed.At != nil || !seed.Prevents() || seen[seed.ID] {
			continue
		}
		r := newRegion(g)
		r.add(seed)
		for i := 0; i < len(r.starts); i++ {
			seen[r.starts[i].ID] = true
			for _, n := range append(before(r.starts[i]), after(r.starts[i])...) {
				if n.Prevents() && r.start[n.Block] == nil {
					r.add(n)
				}
			}
		}
		if r = r.useful(); len(r.starts) > 0 {
			found = append(found, r)
		}
	}
	return found
}

// exits returns the arcs that leave the start n, or its block, for a sure computation.
func exits(n *valueflow.Node) (arcs []valueflow.Arc) {
	for _, inside := range n.Succs {
		if inside.To.Anticipated {
			arcs = append(arcs, inside)
			continue
		}
		for _, a := range inside.To.Succs {
			if a.To.Anticipated {
				arcs = append(arcs, a)
			}
		}
	}
	return arcs
}

func isEntered(n *valueflow.Node) bool {
	return slices.ContainsFunc(n.Preds, func(p *valueflow.Node) bool { return p.Available })
}

// useful returns the part of r that lies on paths from an entry with the value to an exit that needs it.
func (r *region) useful() *region {
	return r.reached(isEntered, after).reached(func(n *valueflow.Node) bool { return len(exits(n)) > 0 }, before)
}

func (r *region) reached(isSeed func(*valueflow.Node) bool, next func(*valueflow.Node) []*valueflow.Node) *region {
	part := newRegion(r.Graph)
	for _, n := range r.starts {
		if isSeed(n) {
			part.add(n)
		}
	}
	for i := 0; i < len(part.starts); i++ {
		for _, n := range next(part.starts[i]) {
			if r.has(n) && !part.has(n) {
				part.add(n)
			}
		}
	}
	return part
}

// hotPart leaves out the blocks that run less often than a share of the hottest.
func (r *region) hotPart(share float64) *region {
	if share == 0 {
		return r
	}
	freq, hottest := r.Frequencies(), 0.0
	for _, n := range r.starts {
		hottest = max(hottest, freq.Of(n.Block))
	}
	part := newRegion(r.Graph)
	for _, n := range r.starts {
		if freq.Of(n.Block) >= share*hottest {
			part.add(n)
		}
	}
	return part.useful()
}

// plan copies r for the paths that have the value.
func (r *region) plan() *valueflow.Restructuring {
	plan, copies := r.NewRestructuring(), map[*ir.Block]*valueflow.Version{}
	for _, n := range r.starts {
		copies[n.Block] = plan.Copy(n.Block)
	}
	var entries []valueflow.Arc
	for _, n := range r.starts {
		for i, p := range n.Preds {
			if a := (valueflow.Arc{To: n, Index: i}); p.Available {
				entries = append(entries, a)
			} else if r.has(p) {
				copies[p.Block].Succs[a.Succ()] = copies[n.Block]
			}
		}
	}
	for _, a := range entries {
		from := a.From().Block
		plan.Original(from).Succs[a.Succ()] = copies[a.To.Block]
		if twin := copies[from]; twin != nil {
			twin.Succs[a.Succ()] = copies[a.To.Block]
		}
	}
	return plan
}

// useAfter returns a computation that the anticipated node n leads to.
func (r *region) useAfter(n *valueflow.Node) *valueflow.Node {
	seen := map[*valueflow.Node]bool{n: true}
	for work := []*valueflow.Node{n}; len(work) > 0; work = work[1:] {
		if work[0].IsUse {
			return work[0]
		}
		for _, a := range work[0].Succs {
			if !seen[a.To] {
				seen[a.To], work = true, append(work, a.To)
			}
		}
	}
	return r.Uses[0]
}

// firstUse returns a computation that a useful region keeps from being removed.
func (r *region) firstUse() *ir.Value { return r.useAfter(exits(r.starts[0])[0].To).At }

// benefit returns how many computations copying r removes in a call, and their cycles.
func (r *region) benefit() (uses, cycles float64) {
	analysis := newAvailability(r)
	for _, n := range r.starts {
		for _, a := range exits(n) {
			use := r.useAfter(a.To)
			times := r.Frequency(a) * analysis.chance(n)
			uses, cycles = uses+times, cycles+times*float64(r.Saving(use)+r.followers(use.At, maxFollowers))
		}
	}
	return uses, cycles
}

// maxFollowers bounds the chains that followers looks at.
const maxFollowers = 4

// followers estimates the cycles of what depends on v alone, and so becomes redundant with it.
func (r *region) followers(v *ir.Value, depth int) (cycles int) {
	for _, u := range v.Uses() {
		w := u.User
		if depth > 0 && w.Block == v.Block && (w.IsPure() || w.Op == ir.Load && !w.Mem.Volatile) &&
			!slices.ContainsFunc(w.Args, func(arg *ir.Value) bool { return arg != v && !arg.Op.IsLeaf() }) {
			if cycles += r.followers(w, depth-1); !r.Cost.IsFree(w) {
				cycles += r.Cost.Of(w)
			}
		}
	}
	return cycles
}

// rejoining estimates the cycles of the jumps by which the copy of r leads back
// to the rest. A copied loop seldom does.
func (r *region) rejoining() (cycles float64) {
	const chanceOfJump = 0.5
	for _, n := range r.starts {
		if match.LoopAt(n.Block) != nil {
			return 0
		}
		for i, p := range n.Preds {
			if p.Available {
				cycles += chanceOfJump * r.Frequency(valueflow.Arc{To: n, Index: i}) * float64(r.Cost.Branch)
			}
		}
	}
	return cycles
}

// cycles returns the time spent in r in a call.
func (r *region) cycles() (total float64) {
	for _, n := range r.starts {
		for v := range n.Block.Values() {
			total += r.Frequencies().Of(n.Block) * float64(r.Cost.Of(v))
			r.Spend(1)
		}
	}
	return total
}
