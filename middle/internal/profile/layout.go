package profile

import (
	"fmt"
	"hash/fnv"

	"github.com/hoistcc/hoist/middle/internal/whole/callcache"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxTargets bounds the functions that are told apart at one indirect call.
const maxTargets = 64

// A layout says what the counters of a function stand for: first its calls, then
// each edge of each fork, then each target of each site, with one for all others.
type layout struct {
	f     *ir.Func
	name  string
	forks []*ir.Block
	sites []site
}

// A site is an indirect call.
type site struct {
	call    *ir.Value
	targets []*ir.Symbol
}

func layoutsOf(m *ir.Module) (layouts []*layout) {
	targets := callcache.FindTargets(m)
	for _, f := range m.Funcs() {
		if f.Sym.Linkage == ir.InlineOnly || f.Sym.Entry == ir.Naked { // counting would overwrite a naked function's arguments
			continue
		}
		f.RemoveUnreachable()
		l := &layout{f: f, name: f.Sym.Name}
		for v := range f.Values() {
			if len(v.Block.Succs) > 1 && v.Op.IsTerminator() {
				l.forks = append(l.forks, v.Block)
			}
			if possible := targets.Of(v); len(possible) > 0 {
				l.sites = append(l.sites, site{v, possible[:min(len(possible), maxTargets)]})
			}
		}
		layouts = append(layouts, l)
	}
	return layouts
}

func (l *layout) counters() int {
	total := 1
	for _, b := range l.forks {
		total += len(b.Succs)
	}
	for _, s := range l.sites {
		total += len(s.targets) + 1
	}
	return total
}

// checksum covers the flow graph, its tests and its calls. It leaves out
// constants, so that a smaller run can train a larger one.
func (l *layout) checksum() uint64 {
	hash, dom := fnv.New64a(), l.f.Dominators()
	for v := range l.f.Values() {
		switch {
		case v.Op == ir.Cmp || v.Op == ir.FCmp:
			fmt.Fprint(hash, v.Op, v.Cond)
		case v.Callee() != nil:
			fmt.Fprint(hash, v.Op, v.Callee().Name)
		case v.Op.IsTerminator():
			for _, e := range v.Block.Succs {
				fmt.Fprint(hash, v.Op, dom.Rank(e.Block))
			}
		}
	}
	for _, s := range l.sites {
		for _, target := range s.targets {
			fmt.Fprintln(hash, target.Name)
		}
	}
	return hash.Sum64()
}
