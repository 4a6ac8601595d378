package dwarf

import (
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A Frame watches one function being written, as a gas.Watcher, and adds the directives that say how to unwind it.
type Frame struct {
	tracker frameTracker
	rules   map[*mir.Instr]*rule
	written *rule
}

// WatchFrame prepares to describe the frame of the finished function f.
func WatchFrame(f *mir.Func, u Unwinder) *Frame {
	t := frameTracker{u, f.Machine, int64(f.Source.Module.Model.PointerSize)}
	return &Frame{t, t.rules(f), new(t.ruleOf(t.atEntry()))}
}

// Begin marks the start of the function.
func (*Frame) Begin(w *gas.Writer) { w.Line(".cfi_startproc") }

// Reach says how to unwind from in, which comes next.
func (fr *Frame) Reach(w *gas.Writer, in *mir.Instr) {
	if now := fr.rules[in]; now != nil && now != fr.written {
		fr.change(w, now)
	}
}

// End marks the end of the function.
func (*Frame) End(w *gas.Writer) { w.Line(".cfi_endproc") }

// change writes the directives that turn the last rule into another.
func (fr *Frame) change(w *gas.Writer, to *rule) {
	from, m := fr.written, fr.tracker.machine
	if from.base != to.base || from.offset != to.offset {
		w.Line(".cfi_def_cfa\t%s, %d", m.Name(to.base), to.offset)
	}
	for r, at := range to.saved {
		switch {
		case at == from.saved[r]:
		case at == 0:
			w.Line(".cfi_restore\t%s", m.Name(mir.Reg(r)))
		default:
			w.Line(".cfi_offset\t%s, %d", m.Name(mir.Reg(r)), at)
		}
	}
	fr.written = to
}
