package x86

import (
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var conditionNames = [...]string{
	ir.Eq: "e", ir.Ne: "ne", ir.Lt: "l", ir.Ge: "ge", ir.Gt: "g", ir.Le: "le",
	ir.ULt: "b", ir.UGe: "ae", ir.UGt: "a", ir.ULe: "be", negative: "s", notNegative: "ns",
}

var sizeSuffixes = [...]string{1: "b", 2: "w", 4: "l", 8: "q"}

type emitter struct {
	*gas.Writer
	*cpu
	module   *ir.Module
	in       *mir.Instr    // being written
	literals []int64       // by the number in their labels
	numbers  map[int64]int // of the literals
}

func (c *cpu) emit(w *gas.Writer, f *mir.Func, passes mir.Passes) {
	e := &emitter{Writer: w, cpu: c, module: f.Source.Module, numbers: map[int64]int{}}
	sym, alignment := f.Source.Sym, 0
	forSpeed := passes.Optimizing() && !passes.ForSize()
	if forSpeed {
		alignment = 4
	}
	w.BeginFunc(sym, alignment)
	w.Define(gas.Name(sym))
	verb := e.operand
	for i, b := range f.Blocks {
		if i > 0 {
			if forSpeed && startsHotLoop(f.Blocks[i-1], b) {
				w.Line(".p2align\t4,,10")
			}
			w.Define(w.Block(b))
		}
		for _, e.in = range b.Instrs {
			e.instruction(verb)
		}
	}
	w.EndFunc(sym)
	e.tables(f)
	e.literalPool()
}

// startsHotLoop reports whether b, which follows before, is the first block of a
// loop that runs often enough to pay for padding.
func startsHotLoop(before, b *mir.Block) bool {
	const fewestRuns = 3
	return b.Loop != nil && !b.Loop.Contains(before) && b.Freq >= fewestRuns*max(before.Freq, 0.2)
}

func (e *emitter) instruction(verb func([]byte, byte) []byte) {
	e.Reach(e.in)
	switch in := e.in; {
	case in.Op == mir.Unreachable:
	case in.Op.Assembly != nil:
		e.dialect.Emit(e.Writer, in)
	case in.Op == mir.Jump:
		e.Line("jmp\t%s", e.Block(in.Target))
	case in.Op == jcc && in.Cond == floatUnequal:
		e.Line("jne\t%s", e.Block(in.Target))
		e.Line("jp\t%s", e.Block(in.Target))
	case in.Op == jcc && in.Cond == floatEqual:
		e.Line("jp\t1f")
		e.Line("je\t%s", e.Block(in.Target))
		e.Define("1")
	case in.Addr.Mode == literalMode && e.isPIC32(e.module):
		e.withLiteral(verb)
	default:
		e.Instr(mnemonic(in), in, e.machine, verb)
	}
}

func mnemonic(in *mir.Instr) string {
	name := in.Op.Name
	switch stem := name[:len(name)-1]; name[len(stem)] {
	case '?':
		return stem + sizeSuffixes[in.Aux]
	case '#':
		return stem + [...]string{4: "s", 8: "d"}[in.Aux]
	case '@':
		return stem + conditionNames[in.Cond]
	}
	return name
}

// operand appends what a verb of the current instruction's format stands for.
func (e *emitter) operand(out []byte, verb byte) []byte {
	in, text := e.in, ""
	switch verb {
	case 'D':
		text = registerNames[in.Aux][in.Defs[0]]
	case 'A', 'B':
		text = registerNames[in.Aux][in.Uses[verb-'A']]
	case 'b':
		text = registerNames[1][in.Uses[0]]
	case 'w':
		text = registerNames[2][in.Uses[0]]
	case 'l':
		text = registerNames[4][in.Uses[0]]
	case 's':
		text = registerNames[1][in.Defs[0]]
	case 'y':
		text = symbol(in.Sym, in.Imm)
		if (in.Op == call || in.Op == tailCall) && e.Position == ir.PIC && !e.module.BindsLocally(in.Sym) {
			text += "@PLT"
		}
	case 't':
		text = e.Block(in.Target)
	case 'j':
		text = e.Label('t', int(in.Imm))
	case 'm':
		return e.address(out)
	}
	return append(out, text...)
}

// symbol returns the expression for an address, which must not look like an immediate.
func symbol(s *ir.Symbol, offset int64) string {
	if strings.HasPrefix(s.Name, "$") {
		return "(" + gas.Address(s, offset) + ")"
	}
	return gas.Address(s, offset)
}

func (e *emitter) address(out []byte) []byte {
	a, names := e.in.Addr, e.machine.Names
	switch {
	case a.Mode == literalMode:
		out = append(out, e.literalLabel(a.Offset)...)
	case a.Sym != nil:
		out = append(out, symbol(a.Sym, a.Offset)...)
	case a.Offset != 0 || !a.HasBase:
		out = strconv.AppendInt(out, a.Offset, 10)
	}
	switch {
	case a.HasIndex:
		out = append(append(out, '('), names[e.in.Base()]...)
		out = append(append(out, ','), names[e.in.Index()]...)
		return append(out, ',', '0'+1<<a.Shift, ')')
	case a.HasBase:
		return append(append(append(out, '('), names[e.in.Base()]...), ')')
	case e.is64():
		return append(out, "(%rip)"...)
	}
	return out
}

func (e *emitter) literalLabel(bits int64) string {
	n, known := e.numbers[bits]
	if !known {
		n = len(e.literals)
		e.numbers[bits], e.literals = n, append(e.literals, bits)
	}
	return e.Label('c', n)
}

// literalPool writes the constants where the linker merges equal ones. A float
// is the low half of its entry.
func (e *emitter) literalPool() {
	if len(e.literals) == 0 {
		return
	}
	e.Line(`.section	.rodata.cst8,"aM",@progbits,8`)
	e.Line(".balign\t8")
	for n, bits := range e.literals {
		e.Define(e.Label('c', n))
		e.Line(".quad\t%#x", uint64(bits))
	}
}

func (e *emitter) tables(f *mir.Func) {
	for _, b := range f.Blocks {
		if len(b.Instrs) == 0 || b.Last().Table == nil {
			continue
		}
		label, origin := e.Label('t', int(b.Last().Imm)), ""
		if b.Last().Op == jumpRelative {
			origin = "-" + label
		}
		e.BeginTables(f.Source.Sym)
		e.Line(".balign\t4")
		e.Define(label)
		for succ := range b.Last().Table.Succs() {
			e.Line(".long\t%s%s", e.Block(b.Succs[succ]), origin)
		}
	}
}
