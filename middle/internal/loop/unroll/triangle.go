package unroll

import (
	"maps"
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/ir"
)

// A triangle is a small nest whose inner loops count up to, or from, the counters
// of the outer ones. Once the outermost is gone, their trips are constants too.
type triangle struct {
	*unroller
	root   *ir.Loop
	counts map[*ir.Loop]induction.Count // over the counters of the nest
	sizes  map[*ir.Loop]int             // of what one copy keeps, inner loops aside
}

const triangleTrips = 8

// planTriangle proposes to remove l if the copies of all its loops would fit.
func (u *unroller) planTriangle(l *ir.Loop) *plan {
	t := &triangle{u, l, map[*ir.Loop]induction.Count{}, map[*ir.Loop]int{}}
	if u.triangleGrowth == 0 || u.isCold(l) || !t.describe(l) ||
		!slices.ContainsFunc(slices.Collect(maps.Values(t.counts)), func(c induction.Count) bool { return !c.Distance.IsConst() }) {
		return nil
	}
	exit := u.iv.Trips(l).Only
	if _, isConstant := exit.Constant(); !isConstant || exit.Max >= triangleTrips {
		return nil
	}
	p := &plan{loop: l, exit: exit, growth: t.expandedSize(l, map[*ir.Loop]int64{}) - size.OfBlocks(u.c.Cost, l.Blocks...)}
	if p.growth > u.triangleGrowth {
		u.c.TooLarge(p.pos(), "nest not replaced by copies of its body: they would be too large")
		return nil
	}
	p.saving = u.freq.TripCycles(u.c.Cost, l) * u.freq.Of(l.Header) / 2
	return p
}

// describe reports whether the counters of the nest decide the trips of l and of the loops in it.
func (t *triangle) describe(l *ir.Loop) bool {
	const deepest = 3
	exit := t.iv.Trips(l).Only
	if exit == nil || l.Depth-t.root.Depth >= deepest {
		return false
	}
	count := exit.Count
	if count.Distance = t.iv.Nested(l.Parent, count.Distance); count.Distance.Base != nil || !t.isDecided(count.Distance) {
		return false
	}
	t.counts[l] = count
	folds := map[*ir.Value]bool{}
	for _, b := range l.Blocks {
		if b.Func.Loops().Of(b) != l {
			continue
		}
		for v := range b.Values() {
			if v.Op == ir.Call && v.WritesMemory() { // it would dwarf what is saved
				return false
			}
			switch {
			case v.Op == ir.Cmp, v.Op == ir.Branch, v.Op == ir.Jump:
				folds[v] = !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !folds[a] && !t.isDecidedIn(l, a) })
			default:
				folds[v] = t.isDecidedIn(l, v)
			}
			if !folds[v] {
				t.sizes[l] += size.Of(t.c.Cost, v)
			}
		}
	}
	return !slices.ContainsFunc(l.Children, func(inner *ir.Loop) bool { return !t.describe(inner) })
}

// isDecidedIn reports whether each copy of v would be a constant, or a fixed offset from a pointer.
func (t *triangle) isDecidedIn(l *ir.Loop, v *ir.Value) bool {
	if !v.Type.IsInt() && v.Type != ir.Ptr {
		return false
	}
	f := t.iv.Nested(l, t.iv.Sum(v))
	return t.isDecided(f) && (f.Base == nil || t.root.Invariant(f.Base))
}

func (t *triangle) isDecided(f induction.Form) bool {
	return !slices.ContainsFunc(f.Terms, func(x induction.Term) bool { return len(x.Atoms()) > 0 || !t.root.Contains(x.Loop.Header) })
}

// expandedSize returns the size of all the copies of l, for some counters of the loops around it.
func (t *triangle) expandedSize(l *ir.Loop, counters map[*ir.Loop]int64) (total int) {
	count := t.counts[l]
	distance := count.Distance.Const
	for _, x := range count.Distance.Terms {
		distance += x.Coeff * counters[x.Loop]
	}
	if distance < 0 { // a test skips it
		return 0
	}
	last := uint64(distance) / count.Divisor
	if last >= uint64(t.fullTrips) {
		return 2 * t.triangleGrowth
	}
	for counters[l] = 0; counters[l] <= int64(last); counters[l]++ {
		total += t.sizes[l]
		for _, inner := range l.Children {
			total += t.expandedSize(inner, counters)
		}
	}
	return total
}
