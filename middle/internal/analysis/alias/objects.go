package alias

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

const (
	maxRoots  = 6
	maxMerges = 48 // the phis and selects that one search passes
)

// roots returns the pointers from which p may be computed, by offsets, phis and
// selects. If they are too many it returns one of those merges, which stands
// for any object at all.
func (a *Analysis) roots(p *ir.Value) []*ir.Value {
	if int(p.ID) >= len(a.origins) {
		a.origins = append(a.origins, make([][]*ir.Value, a.f.NumValues()-len(a.origins))...)
	}
	if a.origins[p.ID] == nil {
		if start := withoutOffsets(p); start != p {
			a.origins[p.ID] = a.roots(start)
		} else {
			a.origins[p.ID] = findRoots(p)
		}
	}
	return a.origins[p.ID]
}

func withoutOffsets(p *ir.Value) *ir.Value {
	for p.Op == ir.PtrAdd {
		p = p.Args[0]
	}
	return p
}

func isMerge(v *ir.Value) bool { return v.Op == ir.Phi || v.Op == ir.Select }

func findRoots(p *ir.Value) []*ir.Value {
	if !isMerge(p) {
		return []*ir.Value{p}
	}
	var roots []*ir.Value
	merges := append(make([]*ir.Value, 0, maxMerges), p)
	for i := 0; i < len(merges); i++ {
		for _, arg := range merges[i].Args {
			switch q := withoutOffsets(arg); {
			case q.Type != ir.Ptr, q.Op == ir.Undef, slices.Contains(merges, q), slices.Contains(roots, q):
			case isMerge(q) && len(merges) < maxMerges:
				merges = append(merges, q)
			case !isMerge(q) && len(roots) < maxRoots:
				roots = append(roots, q)
			default:
				return []*ir.Value{p}
			}
		}
	}
	if roots == nil {
		return []*ir.Value{p}
	}
	return roots
}

// IsLocal reports whether p is the address of a local slot.
func IsLocal(p *ir.Value) bool { return p.Op == ir.SlotAddr && p.Slot.Kind == ir.LocalSlot }

func isArgumentArea(root *ir.Value) bool { return root.Op == ir.SlotAddr && !IsLocal(root) }

// mayBeDynamic reports whether root may point to memory that the function got from Alloca.
func mayBeDynamic(root *ir.Value) bool { return !root.Op.IsLeaf() }

func sameObject(p, q *ir.Value) bool {
	return p == q || p.Op == ir.Global && q.Op == ir.Global && p.Sym.Object() == q.Sym.Object()
}

// isOwn reports whether the function reaches the object at root only through
// pointers that are computed from root, even if they pass through memory.
func (a *Analysis) isOwn(root *ir.Value) bool {
	if root.Op == ir.Arg {
		p := a.f.Sig.Params[root.Int]
		return p.Restrict || p.Shape != nil || root.Int == 0 && a.f.Sig.Returned != nil
	}
	return IsLocal(root) || root.Op == ir.Alloca || root.Block != nil && root.Calls(ir.FreshResult)
}

// distinct reports whether two different roots surely point to different objects.
func (a *Analysis) distinct(p, q *ir.Value) bool {
	if isMerge(p) || isMerge(q) {
		return false
	}
	if p.Op == ir.Global && q.Op == ir.Global {
		return true
	}
	independent := func(root *ir.Value) bool { return root.Op == ir.Arg || root.Op == ir.Global || a.isOwn(root) }
	return a.isOwn(p) && independent(q) || a.isOwn(q) && independent(p) || !a.isExposed(p) || !a.isExposed(q)
}

// isExposed reports whether a pointer of unknown origin may reach the object at root.
func (a *Analysis) isExposed(root *ir.Value) bool {
	if a.returnsTwice || !a.isOwn(root) && (root.Op != ir.Global || !root.Sym.Unexposed) {
		return true
	}
	escapes, known := a.escapes[root]
	if !known {
		escapes = Escapes(root)
		a.escapes[root] = escapes
	}
	return escapes
}

// Escapes reports whether p, or a pointer computed from it, gets anywhere that
// the analysis cannot follow.
func Escapes(p *ir.Value) bool {
	var merges map[*ir.Value]bool
	for work := []*ir.Value{p}; len(work) > 0; {
		pointer := work[len(work)-1]
		work = work[:len(work)-1]
		for _, u := range pointer.Uses() {
			switch v := u.User; {
			case v.Op == ir.PtrAdd:
				work = append(work, v)
			case isMerge(v) && !merges[v]:
				if merges == nil {
					merges = map[*ir.Value]bool{}
				}
				merges[v] = true
				work = append(work, v)
			case !isMerge(v) && keeps(u):
				return true
			}
		}
	}
	return false
}

// keeps reports whether a use of a pointer may leave a copy of it behind.
func keeps(u ir.Use) bool {
	switch v := u.User; v.Op {
	case ir.Load, ir.Copy, ir.Fill, ir.Cmp, ir.VaStart, ir.VaArg, ir.Prefetch:
		return false
	case ir.Asm:
		return !u.IsAsmOutput()
	case ir.Store:
		return u.Index == 1
	case ir.Call:
		switch {
		case u.Index == 0:
			return true
		case isBlockCall(v):
			return u.Index == 1 && v.NumUses() > 0
		}
		return v.Sig.Params[u.Index-1].Shape == nil && (u.Index != 1 || v.Sig.Returned == nil)
	}
	return true
}

// MarkUnexposed finds the private objects whose address never escapes.
func MarkUnexposed(m *ir.Module) {
	for _, s := range m.Symbols {
		s.Unexposed = s.IsPrivate() && s.Data != nil
	}
	for _, s := range m.Symbols {
		switch {
		case s.AliasOf != nil:
			s.Object().Unexposed = false
		case s.Data != nil:
			for _, r := range s.Data.Relocs {
				r.Sym.Unexposed = false
			}
		case s.Func != nil:
			for _, leaf := range s.Func.Leaves() {
				if leaf.Op == ir.Global && leaf.Sym.Unexposed && Escapes(leaf) {
					leaf.Sym.Unexposed = false
				}
			}
		}
	}
}
