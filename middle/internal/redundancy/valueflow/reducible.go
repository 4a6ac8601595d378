package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/match"
	"github.com/hoistcc/hoist/middle/ir"
)

// KeepReducible plans the further copies after which every cycle is entered at
// one block, a version of a loop's header. It peels the stretch from each other
// entry to that block. It gives up, and reports false, past a limit on Growth.
func (r *Restructuring) KeepReducible(limit int) bool {
	if r.o.Func.Loops().Irreducible {
		return r.Growth <= limit
	}
	var nests []*ir.Loop
	for _, v := range r.versions {
		if l := match.LoopAt(v.Block); v.made == nil && l != nil {
			for l.Parent != nil {
				l = l.Parent
			}
			if !slices.Contains(nests, l) {
				nests = append(nests, l)
			}
		}
	}
	if len(nests) == 0 {
		return r.Growth <= limit
	}
	for _, l := range nests {
		for _, b := range l.Blocks {
			r.Original(b)
		}
		for _, e := range l.Header.Preds {
			r.Original(e.Block)
		}
	}
	for _, v := range r.versions {
		for i, to := range v.Succs {
			if to == nil {
				v.Succs[i] = r.originals[v.Block.Succs[i].Block]
			}
		}
	}
	return r.untangle(slices.DeleteFunc(slices.Clone(r.versions), func(v *Version) bool {
		return !slices.ContainsFunc(nests, func(l *ir.Loop) bool { return l.Contains(v.Block) })
	}), limit)
}

func (r *Restructuring) untangle(versions []*Version, limit int) bool {
	for _, cycle := range components(versions, func(v *Version) []*Version { return v.Succs }) {
		if len(cycle) == 1 {
			continue
		}
		if r.Growth > limit || !r.o.Spend(len(r.versions)) {
			return false
		}
		header, peeled := r.peelEntries(cycle)
		if !r.untangle(peeled, limit) || !r.untangle(slices.DeleteFunc(cycle, func(v *Version) bool { return v == header }), limit) {
			return false
		}
	}
	return r.Growth <= limit
}

// peelEntries chooses the header of a cycle, and leads its other entries there through copies.
func (r *Restructuring) peelEntries(cycle []*Version) (header *Version, peeled []*Version) {
	inside := setOf(cycle)
	var entries []**Version
	for _, v := range r.versions {
		for i, to := range v.Succs {
			if !inside[v] && inside[to] {
				entries = append(entries, &v.Succs[i])
			}
		}
	}
	dom := r.o.Func.Dominators()
	header = slices.MinFunc(cycle, func(a, b *Version) int { return dom.Rank(a.Block) - dom.Rank(b.Block) })
	if i := slices.IndexFunc(entries, func(e **Version) bool { return (*e).Block == header.Block }); i >= 0 {
		header = *entries[i]
	}
	twins := map[*Version]*Version{}
	for i := 0; i < len(entries); i++ {
		to := *entries[i]
		if to == header || !inside[to] {
			continue
		}
		if twins[to] == nil {
			twin := r.Copy(to.Block)
			copy(twin.Succs, to.Succs)
			for j := range twin.Succs {
				entries = append(entries, &twin.Succs[j])
			}
			twins[to], peeled = twin, append(peeled, twin)
		}
		*entries[i] = twins[to]
	}
	return header, peeled
}
