package inlineasm

import "github.com/hoistcc/hoist/middle/ir"

// findThreadLocals has f compute, on entry, the address of each thread-local object that it uses.
func (d *Dialect) findThreadLocals(f *ir.Func) {
	for _, leaf := range f.Leaves() {
		if leaf.Op == ir.Global && leaf.Sym.ThreadLocal && leaf.NumUses() > 0 {
			a := d.ThreadLocal(leaf.Sym)
			a.Operands = []ir.AsmOperand{{Constraint: "=r", Type: ir.MemPtr}}
			leaf.ReplaceUses(ir.Before(f.Entry().First()).Asm(&a, ir.Ptr))
		}
	}
}
