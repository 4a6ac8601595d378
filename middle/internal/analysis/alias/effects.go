package alias

import "github.com/hoistcc/hoist/middle/ir"

// Writes reports whether v may change a byte of l.
func (a *Analysis) Writes(v *ir.Value, l Location) bool {
	switch v.Op {
	case ir.Store, ir.Copy, ir.Fill:
		return a.MayOverlap(Of(v), l) && !a.IsReadOnly(l)
	case ir.StackRestore:
		return a.some(l, mayBeDynamic)
	case ir.Asm:
		return a.assemblyWrites(v, l)
	case ir.VaStart, ir.VaArg:
		return a.MayOverlap(At(v.Args[0], unbounded), l) && !a.IsReadOnly(l)
	case ir.Call:
		switch {
		case a.IsReadOnly(l):
			return false
		case a.some(l, isArgumentArea), v.Sig.Returned != nil && a.MayOverlap(At(v.Args[1], v.Sig.Returned.Size), l):
			return true
		case isBlockCall(v):
			return a.MayOverlap(At(v.Args[1], unbounded), l)
		}
		return a.IsShared(l) && a.reaches(v, footprintOf(v).Writes, l)
	}
	return false
}

// Reads reports whether what l holds may matter to v. That includes a device
// that a volatile access starts, and whoever goes on after a call that does not return.
func (a *Analysis) Reads(v *ir.Value, l Location) bool {
	if v.Mem.Volatile && a.IsShared(l) {
		return true
	}
	switch v.Op {
	case ir.Load:
		return a.MayOverlap(Of(v), l)
	case ir.Copy:
		return a.MayOverlap(Source(v), l)
	case ir.VaArg:
		return a.MayOverlap(At(v.Args[0], unbounded), l)
	case ir.Call:
		return a.callReads(v, l)
	case ir.StackRestore: // so that no store sinks into memory that has been given back
		return a.some(l, mayBeDynamic)
	case ir.Return:
		return !a.DiesOnReturn(l)
	}
	return false
}

func (a *Analysis) assemblyWrites(v *ir.Value, l Location) bool {
	for i, p := range v.Args {
		if (ir.Use{User: v, Index: i}).IsAsmOutput() && a.MayOverlap(At(p, unbounded), l) {
			return true
		}
	}
	return v.Asm.TouchesMemory() && a.IsShared(l) && !a.IsReadOnly(l)
}

func (a *Analysis) callReads(v *ir.Value, l Location) bool {
	for i, p := range v.Sig.Params {
		if p.Shape != nil && a.MayOverlap(At(v.Args[i+1], p.Shape.Size), l) {
			return true
		}
	}
	switch {
	case a.some(l, isArgumentArea):
		return true
	case isBlockCall(v):
		return v.Args[2].Type == ir.Ptr && a.MayOverlap(At(v.Args[2], unbounded), l)
	case v.MayNotReturn() && !a.DiesOnReturn(l): // the caller may have called setjmp
		return true
	}
	return a.IsShared(l) && (v.MayNotReturn() || a.reaches(v, footprintOf(v).Reads, l))
}

// isBlockCall reports whether v calls one of the C library's functions that
// write only through their first argument, and read only through their second.
func isBlockCall(v *ir.Value) bool {
	s := v.Callee()
	if s == nil || s.Func != nil || s.AliasOf != nil || len(v.Args) != 4 || v.Args[1].Type != ir.Ptr || v.Block.Func.Module.NoBuiltin {
		return false
	}
	return s.Name == "memset" || (s.Name == "memcpy" || s.Name == "memmove") && v.Args[2].Type == ir.Ptr
}
