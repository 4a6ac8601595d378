// Package canary is the stack protector. A function copies a secret to the top
// of its locals on entry, and calls __stack_chk_fail in place of returning if
// the copy has changed.
//
// From low addresses to high, the frame holds spills and plain locals, the locals
// that a stray write may run out of, the canary, and then the saved registers. So
// an overrun meets the canary before the return address, and spares the scalars.
//
// It runs after the optimizer, as in gcc, so it sees only the locals that are
// still in memory. The secret is read anew for the check, never kept in the frame.
package canary

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Policy says which functions to protect.
type Policy uint8

// The policies. Each covers those before it.
const (
	None Policy = iota
	Buffers
	Exposed
	All
)

// leastBuffer is the size from which an exposed local counts for Buffers.
const leastBuffer = 8

// The layers of the frame, above the usual one.
const (
	exposedLayer = 1 + iota
	bufferLayer
	canaryLayer
)

// Protect guards the functions of m. Assembly, unless it is empty, puts the secret in operand 0.
func Protect(m *ir.Module, policy Policy, assembly string) {
	if policy == None {
		return
	}
	for _, f := range m.Funcs() {
		if s := f.Sym; !s.Has(ir.NoCanary) && s.Entry != ir.Naked && s.Linkage != ir.InlineOnly && policy >= arrange(f) {
			protect(f, assembly)
		}
	}
}

// arrange puts the slots of f in their layers, and returns the least policy that covers it.
func arrange(f *ir.Func) Policy {
	least := All
	if f.MovesStack() {
		least = Buffers
	}
	for _, s := range f.Slots {
		switch {
		case staysWithin(f.SlotAddr(s), 0, s.Size):
		case s.Size >= leastBuffer:
			s.Layer, least = bufferLayer, Buffers
		default:
			s.Layer, least = exposedLayer, min(least, Exposed)
		}
	}
	return least
}

// staysWithin reports whether p, which is at an offset in an object of some size,
// serves only for accesses at known places inside it.
func staysWithin(p *ir.Value, offset, size int64) bool {
	return !slices.ContainsFunc(p.Uses(), func(u ir.Use) bool {
		var bytes int64
		switch v := u.User; {
		case v.Op == ir.PtrAdd && v.Args[1].Op == ir.Const:
			return !staysWithin(v, offset+v.Args[1].Int, size)
		case v.Op == ir.Load, v.Op == ir.Store && u.Index == 0:
			bytes = v.Block.Func.Module.Model.Size(v.Mem.Type)
		case v.Op == ir.Copy, v.Op == ir.Fill:
			bytes = v.Int
		default:
			return true
		}
		return offset < 0 || offset+bytes > size
	})
}

func protect(f *ir.Func, assembly string) {
	var exits []*ir.Value
	for _, b := range f.Blocks {
		if v := b.Terminator(); v.Op == ir.Return {
			exits = append(exits, lastInFrame(v))
		}
	}
	if exits == nil {
		return
	}
	m, size := f.Module, int64(f.Module.Model.PointerSize)
	access := ir.Access{Type: ir.MemPtr, Align: uint8(size), Volatile: true}
	secret := func(b *ir.Builder) *ir.Value {
		if assembly != "" {
			return b.Asm(&ir.Assembly{Text: assembly, Operands: []ir.AsmOperand{{Constraint: "=r", Type: ir.MemPtr}}}, ir.Ptr)
		}
		return b.Load(access, b.Global(m.Declare(&ir.Symbol{Name: "__stack_chk_guard", Size: size, Align: size})))
	}
	slot := f.NewSlot("", size, size)
	slot.Layer = canaryLayer
	b := ir.Before(f.Entry().First())
	b.Pos = f.Sym.Pos
	b.Store(access, f.SlotAddr(slot), secret(b))

	smashed := f.NewBlock()
	for _, exit := range exits {
		check := exit.Block
		rest := check.SplitBefore(exit)
		b = ir.AtEnd(check)
		b.Pos = exit.Pos
		b.Branch(b.Compare(ir.Eq, b.Load(access, f.SlotAddr(slot)), secret(b)), rest, smashed)
	}
	b.Enter(smashed)
	b.Call(&ir.Signature{}, b.Global(m.Declare(&ir.Symbol{Name: "__stack_chk_fail", IsFunc: true, Traits: ir.NoReturn | ir.Cold})))
	b.Terminate(ir.Unreachable, ir.Attrs{}, nil)
}

// lastInFrame returns the tail call that comes before a return, since that cannot
// reach the frame and may replace it, or else the return.
func lastInFrame(exit *ir.Value) *ir.Value {
	if call := exit.Prev(); call != nil && call.Op == ir.Call && call.Tail {
		return call
	}
	return exit
}
