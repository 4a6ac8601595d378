// Package globals makes the most of seeing every use of a private object.
//
// One that is never written becomes read-only, so that its loads fold. One that
// is never read loses its stores, and then goes. Both need its address to get
// nowhere that cannot be followed, and no access to be volatile.
package globals

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/callgraph"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass finds read-only and dead data.
var Pass = pass.Def{Name: "globals", RunModule: run}

// maxReadOnlyZeros bounds the zeros that move into the program's image.
const maxReadOnlyZeros = 256

// usage is what a module does with one object.
type usage struct {
	escapes, read bool
	writers       []*ir.Value
}

func run(c *pass.Context, m *ir.Module) {
	usages := survey(m)
	for _, s := range m.Symbols {
		u := usages[s]
		switch {
		case u == nil || u.escapes:
		case len(u.writers) == 0 && u.read && !s.ReadOnly && s.Size-int64(len(s.Data.Bytes)) <= maxReadOnlyZeros && c.Step():
			c.Applied(s.Pos, "'%s' is never written, so it became read-only", s.Name)
			s.ReadOnly = true
		case len(u.writers) > 0 && !u.read && c.Step():
			c.Applied(s.Pos, "'%s' is never read, so it is removed with its stores", s.Name)
			for _, w := range u.writers {
				args := slices.Clone(w.Args)
				w.Remove()
				for _, a := range args {
					a.RemoveIfDead()
				}
			}
		}
	}
	callgraph.RemoveUnreachable(m)
}

func survey(m *ir.Module) map[*ir.Symbol]*usage {
	usages := map[*ir.Symbol]*usage{}
	for _, s := range m.Symbols {
		if s.Data != nil && s.IsPrivate() && s.Section == "" {
			usages[s] = &usage{}
		}
	}
	for _, s := range m.Symbols {
		if s.Func != nil {
			for _, leaf := range s.Func.Leaves() {
				if u := usages[leaf.Sym]; u != nil {
					u.follow(leaf)
				}
			}
			continue
		}
		for _, target := range callgraph.References(s) {
			if u := usages[target]; u != nil {
				u.escapes = true
			}
		}
	}
	return usages
}

// follow records the uses of an address, and of those computed from it.
func (u *usage) follow(address *ir.Value) {
	derived := map[*ir.Value]bool{address: true}
	var merges []*ir.Value
	for work := slices.Clone(address.Uses()); len(work) > 0; work = work[1:] {
		switch v, i := work[0].User, work[0].Index; {
		case v.Mem.Volatile:
			u.escapes = true
		case v.Op == ir.PtrAdd || v.Op == ir.Phi || v.Op == ir.Select:
			if !derived[v] {
				derived[v], work, merges = true, append(work, v.Uses()...), append(merges, v)
			}
		case v.Op == ir.Load, v.Op == ir.Prefetch, v.Op == ir.Copy && i == 1, v.Op == ir.Call && i > 0 && v.Sig.Params[i-1].Shape != nil:
			u.read = true
		case i == 0 && (v.Op == ir.Store || v.Op == ir.Copy || v.Op == ir.Fill):
			u.writers = append(u.writers, v)
		case v.Op != ir.Cmp:
			u.escapes = true
		}
	}
	// A store that may go to another object instead must stay.
	for _, v := range merges {
		u.read = u.read || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Type == ir.Ptr && !derived[a] })
	}
}
