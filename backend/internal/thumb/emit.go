package thumb

import (
	"fmt"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

type emitter struct {
	*gas.Writer
	item    *arm7.Item
	callees mir.RegSet // the registers through which the function calls
	labels  int
}

func emit(w *gas.Writer, f *mir.Func, _ mir.Passes) {
	w.BeginFunc(f.Source.Sym, 1)
	w.Line(".thumb")
	w.Line(".thumb_func")
	w.Define(gas.Name(f.Source.Sym))
	items := arm7.Items(f, size)
	relax(f, items)
	e := &emitter{Writer: w}
	arm7.Write(w, items, e.write)
	for r := range e.callees.All() {
		w.Define(w.Label('r', int(r)))
		w.Line("bx\t%s", arm7.Names[r])
	}
	w.EndFunc(f.Source.Sym)
}

func (e *emitter) write(item *arm7.Item) {
	e.item = item
	in := item.Instr
	e.Reach(in)
	switch {
	case in.Op == mir.Unreachable:
	case in.Op.Assembly != nil:
		dialect.Emit(e.Writer, in)
	case in.Op == mir.Jump:
		e.jump(in.Target, e.item.Size)
	case in.Op == arm7.Branch && e.item.Size == nearJump:
		e.Line("b%s\t%s", arm7.Suffix(in.Cond), e.Block(in.Target))
	case in.Op == arm7.Branch:
		e.labels++
		skip := e.Label('n', e.labels)
		e.Line("b%s\t%s", arm7.Suffix(in.Cond.Negated()), skip)
		e.jump(in.Target, e.item.Size-nearJump)
		e.Define(skip)
	case in.Op == opJumpTable:
		e.table(in)
	case in.Op.Name == "":
		e.Line("%s", in.Format(nil, registers, e.verb))
	default:
		e.Instr(in.Op.Name, in, registers, e.verb)
	}
}

func (e *emitter) jump(to *mir.Block, size int64) {
	switch size {
	case nearJump:
		e.Line("b\t%s", e.Block(to))
	case callJump:
		e.Line("bl\t%s", e.Block(to))
	default: // no register or flag is free, so the address goes by the stack
		e.Line(".balign\t4\n\tpush\t{r0, r1}\n\tldr\tr0, [pc, #4]\n\tstr\tr0, [sp, #4]\n\tpop\t{r0, pc}")
		e.Line(".word\t%s+1", e.Block(to))
	}
}

// table jumps into a row of branches if they reach, and otherwise loads an address.
func (e *emitter) table(in *mir.Instr) {
	entry := "b"
	if e.item.Size == nearTable(in) {
		e.Line("add\tpc, r3")
	} else {
		entry = ".word"
		e.Line("lsls\tr3, r3, #1\n\t.balign\t4\n\tadd\tr3, pc\n\tldr\tr3, [r3, #4]\n\tmov\tpc, r3")
	}
	e.Line("nop")
	for succ := range in.Table.Succs() {
		e.Line("%s\t%s", entry, e.Block(e.item.Block.Succs[succ]))
	}
}

func (e *emitter) verb(out []byte, letter byte) []byte {
	switch in := e.item.Instr; letter {
	case 'a':
		if in.Addr.HasIndex {
			return fmt.Appendf(out, "[%s, %s]", arm7.Names[in.Base()], arm7.Names[in.Index()])
		}
		return fmt.Appendf(out, "[%s, #%d]", arm7.Names[in.Base()], in.Addr.Offset)
	case 'c':
		return append(out, arm7.Suffix(in.Cond)...)
	case 'r':
		return append(out, arm7.Names[in.Uses[len(in.Uses)-1]]...)
	case 'v':
		e.callees |= mir.SetOf(in.Uses[0])
		return append(out, e.Label('r', int(in.Uses[0]))...)
	}
	return e.item.Verb(e.Writer, out, letter)
}
