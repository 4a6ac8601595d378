package mips

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Position-independent code finds every address, a callee's too, in the global
// offset table. A function works out where that is from its own address in $t9,
// and keeps it in a register that calls preserve, so that it is never reloaded.
const gotBase = s7

var (
	opTableAddress = &mir.Opcode{Name: "la", Latency: 3}
	opTableEntry   = &mir.Opcode{Name: "lw", Format: "%d0, %g(%u0)", Latency: 2} // the table never changes
)

func isPIC(f *ir.Func) bool { return f.Module.Position != ir.Fixed }

// registersFor returns the machine on which f is allocated.
func registersFor(f *ir.Func) *mir.Machine {
	if !isPIC(f) {
		return registers
	}
	return registers.Without(mir.SetOf(gotBase))
}

// usesTable reports whether f needs gotBase.
func usesTable(f *mir.Func) bool {
	for in := range f.Instrs() {
		if in.Op == opTableAddress || in.Op == opTableEntry || in.Op.Assembly != nil && isPIC(f.Source) {
			return true
		}
	}
	return false
}

// expandTableAddress appends the real instructions for in. The table has the
// address of each global symbol, and of the pages that hold the local ones.
func expandTableAddress(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	to := in.Defs[0]
	if in.Sym.Linkage == ir.Internal {
		return append(out, symbolic(opTableEntry, in.Sym, in.Imm, to, gotBase), symbolic(opAddLow, in.Sym, in.Imm, to, to))
	}
	return appendSum(append(out, symbolic(opTableEntry, in.Sym, 0, to, gotBase)), to, to, in.Imm)
}

// findTable writes the first instructions of a function, which leave the table's address in $gp.
func (e *emitter) findTable() {
	e.Line("lui\t$gp, %%hi(_gp_disp)")
	e.Line("addiu\t$gp, $gp, %%lo(_gp_disp)")
	e.Line("addu\t$gp, $gp, $t9")
}
