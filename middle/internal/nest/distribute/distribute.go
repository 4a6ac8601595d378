// Package distribute gives the unrelated statements of a loop each their own:
//
//	for (i...) { a[i] = ...; b[i] = ...; }   =>   for (i...) a[i] = ...;  for (i...) b[i] = ...;
//
// Legality: statements that share a value stay together, and so do all those
// on a cycle of dependences. The new loops keep the order of the statements.
//
// Profitability: either the loop lacks registers and its parts do not, or one
// part is a perfect nest that walks memory badly and can then be interchanged.
package distribute

import (
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/reuse"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass needs sroa after it.
var Pass = pass.Def{Name: "distribute", Run: func(c *pass.Context, f *ir.Func) {
	tree.Rewrite(c, f, 1, 2, "loop not distributed", propose)
}}

const leastTrips = 16

// A distribution numbers the new loop of each item of the body. Free items go into all.
type distribution struct {
	*tree.Nest
	part []int
}

func propose(n *tree.Nest) (*tree.Plan, tree.Objection) {
	l, innermost := n.Root, len(n.Root.Inner) == 0
	if n.Ragged || reuse.Trips(l) < leastTrips {
		return nil, ""
	}
	d := &distribution{n, make([]int, len(l.Body))}
	spills := d.spills(l.Body)
	if innermost && spills < 2 || !innermost && (n.Band() != nil || !slices.ContainsFunc(l.Inner, d.walksBadly)) {
		return nil, ""
	}
	d.joinByValues()
	d.joinByDependences()
	if innermost {
		d.pack()
	}
	parts := d.parts()
	remark := fmt.Sprintf("loop distributed into %d, so that ", len(parts))
	switch {
	case len(parts) < 2:
		return nil, "its statements depend on each other"
	case innermost:
		remark += "each needs fewer registers"
		for _, p := range parts {
			spills -= d.spills(d.items(p))
		}
		// Each register that is lacking costs a load on every trip.
		if spills*n.Cost.Load <= (len(parts)-1)*(n.Cost.Branch+1) {
			return nil, "the further loops would cost more than the registers save"
		}
	case !slices.ContainsFunc(parts, d.isPerfect):
		return nil, "no part would be a perfect nest"
	default:
		remark += "a part can be interchanged"
	}
	return &tree.Plan{Remark: remark, Write: d.write}, ""
}

func (d *distribution) spills(items []*tree.Item) int {
	return reuse.NeedOf(d.Nest, d.Root, items).Spills(d.Cost)
}

func (d *distribution) walksBadly(inner *tree.Loop) bool {
	refs := inner.Refs()
	return len(inner.Carried) == 0 &&
		reuse.Misses(d.Cost, refs, 0, 1, reuse.Trips(inner)) > 2*reuse.Misses(d.Cost, refs, 1, 0, reuse.Trips(d.Root))
}

// isPerfect reports whether a part is a loop that walks badly, and nothing else with an effect.
func (d *distribution) isPerfect(part int) bool {
	busy := slices.DeleteFunc(d.items(part), func(it *tree.Item) bool {
		return it.Kind == tree.Same || it.Kind == tree.Compute && it.Value.Op != ir.Store
	})
	return len(busy) == 1 && busy[0].Kind == tree.Repeat && d.walksBadly(busy[0].Loop)
}

// join makes two parts one, with the lower number.
func (d *distribution) join(p, q int) {
	for i := range d.part {
		if d.part[i] == max(p, q) {
			d.part[i] = min(p, q)
		}
	}
}

func (d *distribution) joinByValues() {
	for i := range d.part {
		d.part[i] = i
	}
	owner := map[*ir.Value]int{}
	for i, it := range d.Root.Body {
		if it.Free {
			continue
		}
		if it.Kind == tree.Compute && it.Value.Op == ir.Prefetch { // it would be of no use in a loop of its own
			d.joinNeighbour(i)
		}
		for _, v := range it.Values() {
			owner[v] = i
		}
		inputs := d.Inputs(it)
		if it.Kind == tree.Pass {
			inputs = append(inputs, it.Value)
		}
		for _, v := range inputs {
			if k, ok := owner[v]; ok && !d.IsReduction(v) {
				d.join(d.part[i], d.part[k])
			}
		}
	}
}

// joinNeighbour joins an item to the next that does work, or else to the one before.
func (d *distribution) joinNeighbour(i int) {
	for _, step := range []int{1, -1} {
		for k := i + step; k >= 0 && k < len(d.part); k += step {
			if !d.Root.Body[k].Free {
				d.join(d.part[i], d.part[k])
				return
			}
		}
	}
}

// joinByDependences joins all the parts that a dependence would cross backwards.
func (d *distribution) joinByDependences() {
	for changed := true; changed; {
		changed = false
		for i, a := range d.Root.Body {
			for k, b := range d.Root.Body {
				order := dependence.CarriedBy(0)
				if i < k {
					order = dependence.Order{}.AtLeast(0, 0)
				}
				if d.part[i] > d.part[k] && d.AnyDepends(a.Refs, b.Refs, order) {
					d.join(d.part[i], d.part[k])
					changed = true
				}
			}
		}
	}
}

// pack joins neighbouring parts while the registers last.
func (d *distribution) pack() {
	parts := d.parts()
	for i := 1; i < len(parts); i++ {
		if d.spills(d.items(parts[i-1], parts[i])) <= max(d.spills(d.items(parts[i-1])), d.spills(d.items(parts[i]))) {
			d.join(parts[i-1], parts[i])
			parts[i] = parts[i-1]
		}
	}
}

func (d *distribution) parts() (parts []int) {
	for i, it := range d.Root.Body {
		if !it.Free && d.part[i] == i {
			parts = append(parts, i)
		}
	}
	return parts
}

// items returns the body of a loop that runs some parts.
func (d *distribution) items(parts ...int) (items []*tree.Item) {
	for i, it := range d.Root.Body {
		if it.Free || slices.Contains(parts, d.part[i]) {
			items = append(items, it)
		}
	}
	return items
}

func (d *distribution) write(w *tree.Writer) {
	start := w.Begin(d.Nest)
	for _, part := range d.parts() {
		w.Repeat(w.Trips(d.Root), func(x induction.Form) {
			t := start.Fork()
			t.Bind(d.Root, x)
			t.Run(d.items(part)...)
		})
	}
}
