package mips

import (
	"fmt"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

type emitter struct {
	*gas.Writer
	f        *mir.Func
	farJumps int // written so far
	literals []floatLiteral
	symbols  map[floatLiteral]*ir.Symbol
}

type floatLiteral struct {
	typ  ir.Type
	bits int64
}

func emit(w *gas.Writer, f *mir.Func, passes mir.Passes) {
	e := &emitter{Writer: w, f: f, symbols: map[floatLiteral]*ir.Symbol{}}
	e.expandRest()
	first := cutIntoRuns(f)
	long := lengthenBranches(first, isPIC(f.Source))
	if passes.Runs("peephole", f.Source) {
		fillDelaySlots(first, long)
	}
	markReached(first)

	name := gas.Name(f.Source.Sym)
	w.BeginFunc(f.Source.Sym, 2)
	w.Line(".set\tpush")
	w.Line(".set\tnoreorder")
	w.Line(".set\tnomacro")
	w.Line(".set\tnoat")
	w.Define(name)
	if usesTable(f) {
		e.findTable()
	}
	tables := e.code(first)
	w.Line(".set\tpop")
	w.EndFunc(f.Source.Sym)
	e.data(tables)
}

// code writes the runs, and returns the jumps that need a table.
func (e *emitter) code(first *run) (tables []*transfer) {
	for r := first; r != nil; r = r.next {
		if !r.reached {
			continue
		}
		if r.label != 0 {
			e.Define(e.labelOf(r))
		}
		for _, in := range r.body {
			e.instr(in)
		}
		if t := r.exit; t != nil && t.Op == mir.Jump && t.target == r.nextReached() { // what lay between has gone into slots
			if t.slot != nil {
				e.instr(t.slot)
			}
		} else if t != nil {
			if e.transfer(t); t.Op == opJumpTable {
				tables = append(tables, t)
			}
		}
	}
	return tables
}

func (e *emitter) labelOf(r *run) string { return e.Label('b', r.label) }

func (e *emitter) transfer(t *transfer) {
	// A debugger cannot stop in a delay slot, and takes that of a call for the call itself.
	switch {
	case t.slot != nil && t.Op.Is(mir.Returns):
		e.Reach(t.slot)
		t.Instr = t.Clone() // so that it stays with what is said of its slot
		t.Pos = t.slot.Pos
	case t.slot != nil && t.Op.Is(mir.Calls):
		t.slot = t.slot.Clone() // so that it says nothing of the frame as it was before it moved
		t.slot.Pos = t.Pos
		fallthrough
	default:
		e.Reach(t.Instr)
	}
	likely := ""
	if t.likely {
		likely = "l"
	}
	switch {
	case t.far && isPIC(e.f.Source):
		e.farJump(e.labelOf(t.target))
		return
	case t.far:
		e.Line("j\t%s", e.labelOf(t.target))
	case t.Op == mir.Jump:
		e.Line("b\t%s", e.labelOf(t.target))
	case t.Op == opBranchFlag:
		e.Line("%s%s\t%s", [...]string{ir.Eq: "bc1f", ir.Ne: "bc1t"}[t.Cond], likely, e.labelOf(t.target))
	case t.Op == opBranch && t.Uses[1] == zero:
		e.Line("b%vz%s\t%s, %s", t.Cond, likely, registers.Name(t.Uses[0]), e.labelOf(t.target))
	case t.Op == opBranch:
		e.Line("b%v%s\t%s, %s, %s", t.Cond, likely, registers.Name(t.Uses[0]), registers.Name(t.Uses[1]), e.labelOf(t.target))
	default:
		e.instr(t.Instr)
	}
	if t.slot != nil {
		e.instr(t.slot)
	} else if !t.overlaps {
		e.Line("nop")
	}
}

func (e *emitter) instr(in *mir.Instr) {
	if in.Op.Assembly != nil {
		dialectOf(e.f.Source.Module).Emit(e.Writer, in)
		return
	}
	e.Instr(in.Op.Name, in, registers, func(out []byte, letter byte) []byte {
		switch a := in.Addr; {
		case letter == 'a' && a.Sym != nil:
			return fmt.Appendf(out, "%%lo(%s)(%s)", gas.Address(a.Sym, a.Offset), registers.Name(in.Base()))
		case letter == 'a':
			return fmt.Appendf(out, "%d(%s)", a.Offset, registers.Name(in.Base()))
		case letter == 'g':
			return fmt.Appendf(out, "%%got(%s)", gas.Address(in.Sym, in.Imm))
		case letter == 'h':
			return fmt.Appendf(out, "%%hi(%s)", gas.Address(in.Sym, in.Imm))
		case letter == 'l':
			return fmt.Appendf(out, "%%lo(%s)", gas.Address(in.Sym, in.Imm))
		}
		return append(out, gas.Name(in.Sym)...)
	})
}

// literal returns the symbol of a number in memory.
func (e *emitter) literal(n floatLiteral) *ir.Symbol {
	if e.symbols[n] == nil {
		e.symbols[n] = &ir.Symbol{Name: e.Label('f', len(e.literals))}
		e.literals = append(e.literals, n)
	}
	return e.symbols[n]
}

// data writes the function's jump tables and floating-point numbers.
func (e *emitter) data(tables []*transfer) {
	if len(tables)+len(e.literals) == 0 {
		return
	}
	e.BeginTables(e.f.Source.Sym)
	entry := ".word"
	if isPIC(e.f.Source) {
		entry = ".gpword"
	}
	for _, n := range e.literals {
		size := scalarSize(n.typ)
		e.Line(".balign\t%d", size)
		e.Define(e.symbols[n].Name)
		e.Line(".%dbyte\t%#x", size, uint64(n.bits)&(1<<(8*size)-1))
	}
	for _, t := range tables {
		e.Line(".balign\t4")
		e.Define(gas.Name(t.Sym))
		for succ := range t.Table.Succs() {
			e.Line("%s\t%s", entry, e.labelOf(t.cases[succ]))
		}
	}
}
