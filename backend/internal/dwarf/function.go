// Package dwarf writes debugging information, as DWARF 4. The assembler makes
// the line table from .loc directives, and the frame table from .cfi ones.
package dwarf

import (
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
	"github.com/hoistcc/hoist/middle/ir/debug"
)

// A Function watches one function being written, as a gas.Watcher, and keeps
// what Write needs to describe it.
type Function struct {
	sym        *ir.Symbol
	start, end string                    // labels
	places     map[*debug.Variable]int64 // from the frame base
	runs       []run
	frame      *Frame
}

// A run is code from one line. It lasts until the next run.
type run struct {
	label string
	line  int32
}

// Watch prepares to describe the finished function f.
func Watch(f *mir.Func, u Unwinder) *Function {
	d := &Function{sym: f.Source.Sym, places: map[*debug.Variable]int64{}, frame: WatchFrame(f, u)}
	for _, s := range f.Slots {
		// A parameter may have two slots. The program works on the first.
		if _, known := d.places[s.Variable]; s.Variable == nil || known || !s.Placed {
			continue
		}
		if d.places[s.Variable] = s.Offset; s.Kind == ir.LocalSlot {
			d.places[s.Variable] -= f.FrameBytes
		}
	}
	return d
}

// Begin marks the start of the function.
func (d *Function) Begin(w *gas.Writer) {
	d.start, d.end = w.Label('g', 0), w.Label('g', 1)
	w.Define(d.start)
	d.frame.Begin(w)
}

// Reach notes the frame and the line of in, which comes next.
func (d *Function) Reach(w *gas.Writer, in *mir.Instr) {
	d.frame.Reach(w, in)
	if n := len(d.runs); in.Pos.File != nil && (n == 0 || d.runs[n-1].line != in.Pos.Line) {
		d.runs = append(d.runs, run{w.Label('g', n+2), in.Pos.Line})
		w.Define(d.runs[n].label)
	}
}

// End marks the end of the function.
func (d *Function) End(w *gas.Writer) {
	d.frame.End(w)
	w.Define(d.end)
	d.frame = nil
}

// extent returns the pairs of labels between which v is visible.
func (d *Function) extent(v *debug.Variable) [][2]string {
	var ranges [][2]string
	for i, r := range d.runs {
		end := d.end
		if i+1 < len(d.runs) {
			end = d.runs[i+1].label
		}
		switch n := len(ranges); {
		case r.line < v.Line || r.line > v.LastLine:
		case n > 0 && ranges[n-1][1] == r.label:
			ranges[n-1][1] = end
		default:
			ranges = append(ranges, [2]string{r.label, end})
		}
	}
	return ranges
}
