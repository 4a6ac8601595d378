package alias

import (
	"maps"

	"github.com/hoistcc/hoist/middle/ir"
)

// footprintOf returns what a call may touch, in terms of its own arguments.
func footprintOf(call *ir.Value) ir.Footprint {
	s := call.Callee()
	var touched ir.Footprint
	switch {
	case isBlockCall(call):
		touched.Writes.Params = 1 << 0
		if call.Args[2].Type == ir.Ptr {
			touched.Reads.Params = 1 << 1
		}
	case s != nil && s.Footprint != nil && call.Sig.Matches(s.Func.Sig):
		touched = *s.Footprint
	default:
		touched.Reads.All, touched.Writes.All = true, true
	}
	if call.Calls(ir.NoReads) {
		touched.Reads = ir.Reach{}
	}
	if call.Calls(ir.NoWrites) {
		touched.Writes = ir.Reach{}
	}
	return touched
}

// reaches reports whether the shared location l may lie in a part of a call's footprint.
func (a *Analysis) reaches(call *ir.Value, r ir.Reach, l Location) bool {
	if r.All {
		return true
	}
	for i, arg := range call.Args[1:] {
		if r.Params>>i&1 != 0 && a.MayOverlap(Location{Base: withoutOffsets(arg), Offset: -unbounded, Size: 2 * unbounded}, l) {
			return true
		}
	}
	return a.some(l, func(root *ir.Value) bool {
		if r.Exposed && a.isExposed(root) {
			return true
		}
		if root.Op == ir.Global {
			return r.Objects[root.Sym.Object()]
		}
		return len(r.Objects) > 0 && !IsLocal(root) && (isMerge(root) || anyExposed(r.Objects))
	})
}

func anyExposed(objects map[*ir.Symbol]bool) bool {
	for s := range objects {
		if !s.Unexposed {
			return true
		}
	}
	return false
}

// Footprint returns what the function touches, given the footprints of its callees.
func (a *Analysis) Footprint() *ir.Footprint {
	total := &ir.Footprint{Reads: ir.Reach{Objects: map[*ir.Symbol]bool{}}, Writes: ir.Reach{Objects: map[*ir.Symbol]bool{}}}
	for v := range a.f.Values() {
		switch {
		case v.Mem.Volatile, v.Op == ir.VaStart, v.Op == ir.VaArg, v.Op == ir.ReturnAddress, v.Op == ir.FrameAddress, a.returnsTwice:
			total.Reads.All, total.Writes.All = true, true
		case v.Op == ir.Load:
			a.include(&total.Reads, v.Args[0])
		case v.Op == ir.Copy:
			a.include(&total.Reads, v.Args[1])
			a.include(&total.Writes, v.Args[0])
		case v.Op == ir.Store, v.Op == ir.Fill:
			a.include(&total.Writes, v.Args[0])
		case v.Op == ir.Call:
			a.includeCall(total, v)
		}
	}
	return total
}

func (a *Analysis) includeCall(total *ir.Footprint, call *ir.Value) {
	merge := func(into *ir.Reach, from ir.Reach) {
		into.All, into.Exposed = into.All || from.All, into.Exposed || from.Exposed
		maps.Copy(into.Objects, from.Objects)
		for i, arg := range call.Args[1:] {
			if from.Params>>i&1 != 0 {
				a.include(into, arg)
			}
		}
	}
	callee := footprintOf(call)
	merge(&total.Reads, callee.Reads)
	merge(&total.Writes, callee.Writes)
	for i, p := range call.Sig.Params {
		if p.Shape != nil {
			a.include(&total.Reads, call.Args[i+1])
		}
	}
	if call.Sig.Returned != nil {
		a.include(&total.Writes, call.Args[1])
	}
}

// include adds the objects that p may point into, unless callers cannot see them change.
func (a *Analysis) include(r *ir.Reach, p *ir.Value) {
	const maxObjects, maxParams = 64, 64
	for _, root := range a.roots(p) {
		switch {
		case IsLocal(root), root.Op == ir.Global && root.Sym.Object().ReadOnly:
		case root.Op == ir.Arg && (a.f.Sig.Params[root.Int].Shape != nil || root.Int == 0 && a.f.Sig.Returned != nil):
		case root.Op == ir.Arg && root.Int < maxParams:
			r.Params |= 1 << root.Int
		case root.Op == ir.Global && len(r.Objects) < maxObjects:
			r.Objects[root.Sym.Object()] = true
		case root.Op == ir.Global || isMerge(root):
			r.All = true
		default:
			r.Exposed = true
		}
	}
}
