package mips

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A footprint is what some instructions touch.
type footprint struct {
	reads, writes mir.RegSet
	accesses      []*mir.Instr
}

func (p *footprint) add(in *mir.Instr) {
	p.reads, p.writes = p.reads|in.Reads(), p.writes|in.Writes()
	if touchesMemory(in) {
		p.accesses = append(p.accesses, in)
	}
}

// admits reports whether in can move across the instructions.
func (p *footprint) admits(in *mir.Instr) bool {
	if in.Writes()&(p.reads|p.writes) != 0 || in.Reads()&p.writes != 0 || in.Op.Is(mir.Pinned) {
		return false
	}
	return !touchesMemory(in) || !slices.ContainsFunc(p.accesses, func(other *mir.Instr) bool { return conflict(in, other) })
}

// delayed returns what in must become to run after code, which has the
// footprint p; or nil. An access makes up for the steps of its base register.
func (p *footprint) delayed(in *mir.Instr, code []*mir.Instr) *mir.Instr {
	if p.admits(in) {
		return in
	}
	base := in.Base()
	// A call changes $ra before its slot runs.
	if base == mir.NoReg || base == ra || in.Addr.Sym != nil || len(p.accesses) > 0 || slices.Contains(in.Operands(), base) {
		return nil
	}
	later, rest := in.Clone(), *p
	for _, step := range code {
		if step.Op == opAddiu && step.Defs[0] == base && step.Uses[0] == base {
			later.Addr.Offset -= step.Imm
		} else if step.Writes().Has(base) {
			return nil
		}
	}
	if rest.writes &^= mir.SetOf(base); !isSigned16(later.Addr.Offset) || !rest.admits(later) {
		return nil
	}
	return later
}

// touchesMemory counts a move of the stack pointer, which may give memory up.
func touchesMemory(in *mir.Instr) bool {
	return in.Op.Is(mir.Loads|mir.Stores|mir.Pinned) || in.Writes().Has(sp)
}

// conflict reports whether two accesses must keep their order. No register of
// their addresses changes between them.
func conflict(x, y *mir.Instr) bool {
	switch {
	case x.Mem.Volatile && y.Mem.Volatile, x.Mem.Type == 0, y.Mem.Type == 0:
		return true
	case x.Op.Is(mir.Loads) && y.Op.Is(mir.Loads):
		return false
	}
	a, b := x.Addr.Offset, y.Addr.Offset
	return x.Base() != y.Base() || x.Addr.Sym != y.Addr.Sym ||
		a < b+scalarSize(y.Mem.Type.Value()) && b < a+scalarSize(x.Mem.Type.Value())
}

// stall returns the cycles that second waits if it comes just after first.
func stall(first, second *mir.Instr) float64 {
	if first != nil && second != nil && first.Op.Is(mir.Loads) && first.Writes()&operands(second) != 0 {
		return 1
	}
	return 0
}

// operands returns the registers that in reads before its delay slot runs, if it has one.
func operands(in *mir.Instr) mir.RegSet {
	switch in.Op {
	case opCall, opTailCall:
		return 0
	case opCallRegister, opTailRegister:
		return mir.SetOf(t9)
	case opReturn:
		return mir.SetOf(ra)
	}
	return in.Reads()
}
