package ir

// Traits is a set of promises and warnings about a function.
type Traits uint16

// The traits.
const (
	NoReads       Traits = 1 << iota // it reads no memory that its caller could change
	NoWrites                         // it changes nothing that its caller could see
	AlwaysReturns                    // it neither loops for ever, exits nor jumps away
	NeverTraps                       // with the three above: it may be called with any arguments
	NoReturn
	ReturnsTwice // as setjmp does
	FreshResult  // its result points to a new object, as malloc's does
	NoInline
	AlwaysInline
	InlineHint
	Cold
	OwnModeCallers // it always returns to code in its own Mode; the back end finds this out
	NoCanary       // the stack protector leaves it alone

	// PureFunc and ConstFunc are what gcc's attributes pure and const promise.
	PureFunc  = NoWrites | AlwaysReturns
	ConstFunc = PureFunc | NoReads
)

// Callee returns the function that the call v names, or nil if v is no direct call.
func (v *Value) Callee() *Symbol {
	if v.Op != Call {
		return nil
	}
	return v.Args[0].Sym
}

// Calls reports whether v is a direct call of a function with all of the traits t.
func (v *Value) Calls(t Traits) bool {
	s := v.Callee()
	return s != nil && s.Has(t)
}

// ReadsMemory reports whether v may read memory.
func (v *Value) ReadsMemory() bool {
	switch v.Op {
	case Load, Copy, VaArg, StackRestore, Asm:
		return true
	case Call:
		return !v.Calls(NoReads) || v.Sig.PassesStructs()
	}
	return false
}

// WritesMemory reports whether v may change memory.
func (v *Value) WritesMemory() bool {
	switch v.Op {
	case Store, Copy, Fill, VaStart, VaArg, StackRestore, Asm:
		return true
	case Call:
		return !v.Calls(NoWrites) || v.Sig.Returned != nil
	}
	return false
}

// MayNotReturn reports whether v is a call or assembly after which the next value may never run.
func (v *Value) MayNotReturn() bool { return v.Op == Asm || v.Op == Call && !v.Calls(AlwaysReturns) }

// HasEffect reports whether v must run even if its result is unused.
func (v *Value) HasEffect() bool {
	return v.Op.IsTerminator() || v.Op.ConcernsFrame() || v.Op == Prefetch || v.Mem.Volatile || v.WritesMemory() || v.MayNotReturn()
}

// IsPure reports whether v's result depends on its arguments alone, and
// computing it has no effect. It may still trap.
func (v *Value) IsPure() bool { return v.Op != Phi && !v.HasEffect() && !v.ReadsMemory() }

// MayTrap reports whether running v where the program did not could stop it.
func (v *Value) MayTrap() bool {
	switch v.Op {
	case UDiv, URem:
		return v.Args[1].Op != Const || v.Args[1].Int == 0
	case SDiv, SRem:
		return v.Args[1].Op != Const || v.Args[1].Int == 0 || v.Args[1].Int == -1
	case Load:
		return !v.staysInObject()
	case Call:
		return !v.Calls(ConstFunc | NeverTraps)
	case Prefetch:
		return false
	}
	return v.HasEffect()
}

// CanSpeculate reports whether v may be computed wherever its arguments are available.
func (v *Value) CanSpeculate() bool { return v.IsPure() && !v.MayTrap() }

// staysInObject reports whether the load v plainly reads a part of a variable.
func (v *Value) staysInObject() bool {
	base, offset := v.Args[0].SplitOffset()
	end := offset + v.Block.Func.Module.Model.Size(v.Mem.Type)
	// The program may have tested the alignment that the load claims.
	aligned := func(object int64) bool { return (max(object, 1)|offset)%max(int64(v.Mem.Align), 1) == 0 }
	switch {
	case v.Mem.Volatile || offset < 0 || end < 0:
		return false
	case base.Op == SlotAddr:
		return end <= base.Slot.Size && aligned(base.Slot.Align)
	}
	return base.Op == Global && base.Sym.Linkage != Weak && end <= base.Sym.Size && aligned(base.Sym.Align)
}

// CallsReturnsTwice reports whether f calls setjmp or its like. Control may then
// flow from any call back to that one, along no edge.
func (f *Func) CallsReturnsTwice() bool {
	for _, leaf := range f.leafList {
		if leaf.Op == Global && len(leaf.uses) > 0 && leaf.Sym.Has(ReturnsTwice) {
			return true
		}
	}
	return false
}

// MovesStack reports whether the size of f's frame changes while it runs.
func (f *Func) MovesStack() bool {
	for v := range f.Values() {
		if v.Op == Alloca || v.Op == StackRestore {
			return true
		}
	}
	return false
}
