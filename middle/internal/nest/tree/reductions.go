package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A reduction is an integer that a nest only ever updates, always by the same
// associative and commutative operation. Its chain is its phis and its updates.
type reduction struct {
	first   *ir.Value
	chain   []*ir.Value
	extrema map[*ir.Value]extremum // by their choices
}

// An update is the operation of a reduction.
type update struct {
	op              ir.Op
	least, unsigned bool // of a select
}

// findReductions returns the reductions of the whole nest, by the values of their chains.
func findReductions(l *ir.Loop) map[*ir.Value]*reduction {
	all := map[*ir.Value]*reduction{}
	for phi := range l.Header.Phis() {
		if !phi.Type.IsInt() || len(l.Children) == 0 {
			continue
		}
		r := &reduction{first: phi.Args[l.EntryIndex()], chain: []*ir.Value{phi}, extrema: map[*ir.Value]extremum{}}
		if !r.follow(l) || !r.isOneVariable(l) || slices.ContainsFunc(r.chain, func(v *ir.Value) bool { return all[v] != nil }) {
			continue
		}
		for _, v := range r.chain {
			all[v] = r
		}
	}
	return all
}

// follow adds to the chain all that l computes from it, and reports whether that is only updates.
func (r *reduction) follow(l *ir.Loop) bool {
	var common update
	for i := 0; i < len(r.chain); i++ {
		for _, u := range r.chain[i].Uses() {
			v, kind := u.User, update{op: u.User.Op}
			if kind.op == ir.Sub && u.Index == 0 {
				kind.op = ir.Add
			}
			switch e, isExtremum := extremumBy(v); {
			case l.Invariant(v):
				continue
			case isExtremum && r.extrema[e.choice].choice == nil:
				r.extrema[e.choice], v, kind = e, e.choice, e.update()
			case kind.op == ir.Phi, kind.op == ir.Select:
				kind = common
			case !kind.op.IsAssociative(), slices.Contains(r.chain, v):
				return false
			}
			if common != (update{}) && common != kind {
				return false
			}
			if common = kind; !slices.Contains(r.chain, v) {
				r.chain = append(r.chain, v)
			}
		}
	}
	return !slices.ContainsFunc(r.chain, func(v *ir.Value) bool { return v.Op == ir.Select && r.extrema[v].choice == nil })
}

// before returns what the variable must hold on a way into the block of one of its phis.
func (r *reduction) before(phi *ir.Value, way int) *ir.Value {
	if _, isExtremum := r.extrema[phi]; isExtremum && !slices.Contains(r.chain, phi.Args[way]) {
		way = 1 - way
	}
	return phi.Args[way]
}

// isOneVariable reports whether each use of the chain is of its latest value,
// so that one variable can hold them all.
func (r *reduction) isOneVariable(l *ir.Loop) bool {
	phi, chain := r.chain[0], r.chain
	atStart, atEnd := map[*ir.Block]*ir.Value{}, map[*ir.Block]*ir.Value{}
	for _, b := range l.Blocks {
		for _, e := range b.Preds {
			if atEnd[e.Block] != nil {
				atStart[b] = atEnd[e.Block]
			}
		}
		latest := atStart[b]
		for v := range b.Values() {
			switch {
			case !slices.Contains(chain, v):
				continue
			case v.Op == ir.Phi && latest != nil && latest.Block == b, v.Op != ir.Phi && !slices.Contains(v.Args, latest):
				return false
			case v.Op == ir.Phi:
				atStart[b] = v
			}
			latest = v
		}
		atEnd[b] = latest
	}
	for _, b := range l.Blocks {
		for i, e := range b.Preds {
			expected := atStart[b]
			if expected.Block == b {
				expected = r.before(expected, i)
			}
			if l.Contains(e.Block) && atEnd[e.Block] != expected {
				return false
			}
		}
	}
	last := phi.Args[l.LatchIndex()]
	return !slices.ContainsFunc(chain, func(v *ir.Value) bool {
		return v != last && slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return l.Invariant(u.User) })
	})
}
