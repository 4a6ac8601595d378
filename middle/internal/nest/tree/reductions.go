package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A reduction is an integer that a nest only ever updates, always by the same
// associative and commutative operation. Its chain is its phis and its updates.
type reduction struct{ first *ir.Value }

// findReductions returns the reductions of the whole nest, by the values of their chains.
func findReductions(l *ir.Loop) map[*ir.Value]*reduction {
	all := map[*ir.Value]*reduction{}
	for phi := range l.Header.Phis() {
		if !phi.Type.IsInt() || len(l.Children) == 0 {
			continue
		}
		chain := chainOf(l, phi)
		if chain == nil || !isOneVariable(l, phi, chain) || slices.ContainsFunc(chain, func(v *ir.Value) bool { return all[v] != nil }) {
			continue
		}
		r := &reduction{phi.Args[l.EntryIndex()]}
		for _, v := range chain {
			all[v] = r
		}
	}
	return all
}

// chainOf returns all that l computes from a phi, or nil if that is more than updates.
func chainOf(l *ir.Loop, phi *ir.Value) []*ir.Value {
	chain, op := []*ir.Value{phi}, ir.Invalid
	for i := 0; i < len(chain); i++ {
		for _, u := range chain[i].Uses() {
			v, kind := u.User, u.User.Op
			if kind == ir.Sub && u.Index == 0 {
				kind = ir.Add
			}
			switch {
			case l.Invariant(v):
				continue
			case kind == ir.Phi:
			case !kind.IsAssociative(), op != ir.Invalid && op != kind, slices.Contains(chain, v):
				return nil
			default:
				op = kind
			}
			if !slices.Contains(chain, v) {
				chain = append(chain, v)
			}
		}
	}
	return chain
}

// isOneVariable reports whether each use of the chain is of its latest value,
// so that one variable can hold them all.
func isOneVariable(l *ir.Loop, phi *ir.Value, chain []*ir.Value) bool {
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
				expected = expected.Args[i]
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
