package arm

import (
	"fmt"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

const literalReach = 4092

type emitter struct {
	*gas.Writer
	item *arm7.Item
}

func emit(w *gas.Writer, f *mir.Func, _ mir.Passes) {
	w.BeginFunc(f.Source.Sym, 2)
	w.Line(".arm")
	w.Define(gas.Name(f.Source.Sym))
	items := arm7.Items(f, size)
	arm7.PlacePools(items, literalReach)
	e := &emitter{Writer: w}
	arm7.Write(w, items, e.write)
	w.EndFunc(f.Source.Sym)
}

func size(in *mir.Instr) int64 {
	if in.Op.Assembly != nil {
		return arm7.AssemblySize(in)
	}
	if in.Table != nil {
		return 8 + 4*in.Table.Len()
	}
	return 4 * int64(1+strings.Count(in.Op.Format, "\n"))
}

func (e *emitter) write(item *arm7.Item) {
	e.item = item
	in := item.Instr
	if in.Op.Assembly != nil {
		dialect.Emit(e.Writer, in)
		return
	}
	e.Reach(in)
	switch in.Op {
	case mir.Unreachable:
	case mir.Jump:
		e.Line("b\t%s", e.Block(in.Target))
	case arm7.Branch:
		e.branch(in)
	case opJumpTable, opCheckedTable:
		e.table(in, item.Block.Succs)
	default:
		e.Instr(mnemonic(in), in, registers, e.verb)
	}
}

func (e *emitter) table(in *mir.Instr, succs []*mir.Block) {
	if in.Op == opCheckedTable {
		e.Instr(in.Op.Name+arm7.Suffix(in.Cond), in, registers, e.verb)
		e.Line("b\t%s", e.Block(succs[len(succs)-1]))
	} else {
		e.Instr(in.Op.Name, in, registers, e.verb)
		e.Line("nop")
	}
	for succ := range in.Table.Succs() {
		e.Line(".word\t%s", e.Block(succs[succ]))
	}
}

// branch returns at once, rather than go to a block that does only that.
func (e *emitter) branch(in *mir.Instr) {
	if code := in.Target.Instrs; len(code) == 1 && (code[0].Op == opReturn || code[0].Op == arm7.PopReturn) {
		e.Instr(code[0].Op.Name+arm7.Suffix(in.Cond), code[0], registers, func(out []byte, _ byte) []byte {
			return append(out, arm7.List(mir.RegSet(code[0].Imm))...)
		})
		return
	}
	e.Line("b%s\t%s", arm7.Suffix(in.Cond), e.Block(in.Target))
}

func mnemonic(in *mir.Instr) string {
	name := in.Op.Name
	if in.Clobbers.Has(mir.Flags) {
		name += "s"
	}
	if in.Predicated {
		name += arm7.Suffix(in.Cond)
	}
	return name
}

func (e *emitter) verb(out []byte, letter byte) []byte {
	in := e.item.Instr
	switch letter {
	case 'o':
		return append(out, operandOf(in).String()...)
	case 'a':
		return appendAddress(out, in)
	}
	return e.item.Verb(e.Writer, out, letter)
}

func appendAddress(out []byte, in *mir.Instr) []byte {
	switch base, a := arm7.Names[in.Base()], in.Addr; {
	case a.Mode == updateFirst:
		return fmt.Appendf(out, "[%s, #%d]!", base, in.Imm)
	case a.Mode == updateAfter:
		return fmt.Appendf(out, "[%s], #%d", base, in.Imm)
	case a.Mode == subtractIndex:
		return fmt.Appendf(out, "[%s, -%v]", base, operandOf(in))
	case a.HasIndex:
		return fmt.Appendf(out, "[%s, %v]", base, operandOf(in))
	case a.Offset != 0:
		return fmt.Appendf(out, "[%s, #%d]", base, a.Offset)
	default:
		return fmt.Appendf(out, "[%s]", base)
	}
}
