// Package reuse estimates what a loop nest costs in cycles, cache misses and
// registers. The passes for nests choose orders, tile sizes and factors by it.
package reuse

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// Guesses for what is not known.
const (
	unknownTrips  = 1024
	unknownStride = 1 << 12
	// MissCycles is the price of a miss in the first-level cache.
	MissCycles = 20
	// Ways is how many lines of the cache can hold addresses that are equal in their low bits.
	Ways = 8
)

// Trips estimates the trips of l.
func Trips(l *tree.Loop) float64 {
	if l.Slope != 0 {
		return float64(min(l.Extent.Max+1, unknownTrips)) / 2
	}
	if n, fixed := l.FixedExtent(); fixed {
		return float64(n + 1)
	}
	return float64(min(l.Extent.Max, unknownTrips-1) + 1)
}

// Streams returns one of each group of affine refs that move together, and all the other refs.
func Streams(refs []*tree.Ref) (streams []*tree.Ref) {
	for _, r := range refs {
		if !r.Affine || !slices.ContainsFunc(streams, func(s *tree.Ref) bool { return s.Affine && s.Parallel(&r.Linear) }) {
			streams = append(streams, r)
		}
	}
	return streams
}

// Stride estimates by how many bytes an affine ref moves on each trip of a level.
func Stride(r *tree.Ref, level int) int64 {
	if step := r.Steps[level]; step.IsConst() {
		return max(step.Const, -step.Const)
	}
	return unknownStride
}

// Capacity returns how many accesses that are a stride apart the cache can hold.
// Strides that are multiples of a large power of two use only a few of its sets.
func Capacity(m *cost.Model, stride int64) int64 {
	line, size := int64(m.CacheLine), int64(m.CacheBytes)
	if stride < line {
		return size / max(stride, 1)
	}
	return size / min(max(stride&-stride, line), size/Ways)
}

// ColumnFits reports whether a walk by a long stride is too short for tiles to pay.
func ColumnFits(m *cost.Model, stride int64, trips float64) bool {
	const short = 64
	return trips <= float64(max(2*Capacity(m, stride), short))
}

// Misses estimates the cycles that each trip loses to the cache, if a loop that
// is innermost runs so many trips on each of those of the loop around it.
func Misses(m *cost.Model, refs []*tree.Ref, outer, inner int, trips float64) (cycles float64) {
	if m.CacheBytes == 0 {
		return 0
	}
	line := float64(m.CacheLine)
	for _, r := range Streams(refs) {
		if !r.Affine {
			continue
		}
		share := min(float64(Stride(r, inner))/line, 1)
		if trips <= float64(Capacity(m, Stride(r, inner))) { // its lines are still there next time
			share *= min(float64(Stride(r, outer))/line, 1)
		}
		cycles += share * MissCycles
	}
	return cycles
}

// Accesses estimates the cycles that the refs take on each trip of a level, if it is innermost.
func Accesses(m *cost.Model, refs []*tree.Ref, level int) (cycles float64) {
	for _, r := range refs {
		if r.Moves(level) {
			cycles += float64(m.Of(r.Value))
		}
	}
	for _, r := range Streams(refs) {
		if r.Affine && r.Moves(level) && !stepsFreely(m, r, r.Steps[level]) {
			cycles++
		}
	}
	return cycles
}

// stepsFreely reports whether the pointer advances for free, or once for several unrolled trips.
func stepsFreely(m *cost.Model, r *tree.Ref, step induction.Form) bool {
	t := r.Value.Mem.Type
	return step.IsConst() && (m.PostIncrement(t, step.Const) || m.Addressable(t, cost.Address{Offset: 3 * max(step.Const, -step.Const)}))
}

// Work returns the values of some items that remain once addresses and exit
// tests are left to the counters, in order.
func Work(n *tree.Nest, l *tree.Loop, items []*tree.Item) (work []*ir.Value) {
	needed := map[*ir.Value]bool{}
	for _, it := range slices.Backward(items) {
		if it.Kind == tree.Pass {
			needed[it.From] = true
		}
		for _, v := range slices.Backward(it.Values()) {
			if needed[v] || v.HasEffect() || n.IsReduction(v) || slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return l.Invariant(u.User) }) {
				work = append(work, v)
				for _, a := range n.Operands(v) {
					needed[a] = true
				}
			}
		}
	}
	slices.Reverse(work)
	return work
}

// Cycles estimates the time that some values take.
func Cycles(m *cost.Model, values []*ir.Value) (cycles float64) {
	for _, v := range values {
		cycles += float64(m.Of(v))
	}
	return cycles
}
