package x86

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// i386 has no addressing from the program counter. Position-independent code
// gets it from a call of the next instruction, which processors do not take for
// a real call. Each of these stands alone, so that no register is set aside.
const findsItself = "1f\n1:\tpopl\t%d0\n\t"

var (
	nearAddress32  = &mir.Opcode{Name: "call", Format: findsItself + "leal\t%y-1b(%d0), %d0"}
	tableAddress32 = &mir.Opcode{Name: "call", Format: findsItself + "leal\t%j-1b(%d0), %d0"}
	loadGOT32      = &mir.Opcode{
		Name: "call", Format: findsItself + "leal\t_GLOBAL_OFFSET_TABLE_+(.-1b)(%d0), %d0\n\tmovl\t%y@GOT(%d0), %d0",
	}
)

// isPIC32 reports whether m is position-independent code for i386.
func (c *cpu) isPIC32(m *ir.Module) bool { return !c.is64() && m.Position != ir.Fixed }

func (s *selector) module() *ir.Module { return s.Func.Source.Module }

// isNear reports whether x86-64 reaches sym from the program counter. The
// linker copies a shared library's variable into an executable, but not a function.
func (s *selector) isNear(sym *ir.Symbol) bool {
	m := s.module()
	return m.BindsLocally(sym) || m.Position != ir.PIC && !sym.IsFunc && sym.Linkage != ir.Weak
}

// holdsSymbol reports whether the address a can have sym as a part.
func (s *selector) holdsSymbol(a address, sym *ir.Symbol) bool {
	if !s.is64() {
		return !s.isPIC32(s.module())
	}
	return a.index == nil && fitsSymbolOffset(a.Offset) && s.isNear(sym)
}

// symbolAddress returns the instruction, without its def, that finds sym.
func (s *selector) symbolAddress(sym *ir.Symbol) *mir.Instr {
	in := sized(loadGOT32, s.word, mir.NoReg)
	switch {
	case s.holdsSymbol(address{}, sym):
		return s.addressOf(mir.Address{Sym: sym})
	case s.is64():
		in.Op = loadGOT
	case s.module().BindsLocally(sym):
		in.Op = nearAddress32
	}
	in.Sym = sym
	return in
}

// callsDirectly reports whether a call can name sym. The i386's PLT would want ebx set up.
func (s *selector) callsDirectly(sym *ir.Symbol) bool {
	return sym != nil && (!s.isPIC32(s.module()) || s.module().BindsLocally(sym))
}

// withLiteral writes the current instruction, which reads a constant, with a borrowed register for its base.
func (e *emitter) withLiteral(verb func([]byte, byte) []byte) {
	base := e.machine.Names[(mir.SetOf(ax, cx, dx, bx) &^ (e.in.Reads() | e.in.Writes())).First()]
	e.Line("pushl\t%s", base)
	e.Line("call\t1f")
	e.Define("1")
	e.Line("popl\t%s", base)
	e.Instr(mnemonic(e.in), e.in, e.machine, func(out []byte, letter byte) []byte {
		if out = verb(out, letter); letter == 'm' {
			out = append(out, "-1b("+base+")"...)
		}
		return out
	})
	e.Line("popl\t%s", base)
}
