// Package live finds where virtual registers are live.
package live

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// Most bounds the virtual registers that are tracked at any one point, which
// keeps liveness and the graph linear in the size of the function. No machine
// could hold them all, so the cheapest ones beyond it are simply spilled.
const Most = 96

// Ranges lists the virtual registers that are live at the ends of each block.
type Ranges struct {
	In, Out    [][]mir.Reg // by block ID
	CrowdedOut []mir.Reg   // left out, to stay within Most
}

// Find walks up from the uses of each register to its defs. Where there
// are too many, it keeps those of the greatest worth, which may be nil.
func Find(f *mir.Func, worth func(mir.Reg) float64) *Ranges {
	return FindNames(f, f.NumRegs(), func(in *mir.Instr) (defs, uses []mir.Reg) { return in.Defs, in.Uses }, worth)
}

// FindNames is Find for anything that can be numbered like virtual registers, below limit.
func FindNames(f *mir.Func, limit int, operands func(*mir.Instr) (defs, uses []mir.Reg), worth func(mir.Reg) float64) *Ranges {
	w := walker{}
	defined, exposed := make([]*mir.Block, limit), make([]*mir.Block, limit)
	var global []mir.Reg
	for _, b := range f.Blocks {
		for _, in := range b.Instrs {
			defs, uses := operands(in)
			for _, r := range uses {
				if r.IsVirtual() && defined[r] != b && exposed[r] != b {
					if exposed[r] == nil {
						global = append(global, r)
					}
					exposed[r] = b
					w.readers.Add(r, b)
				}
			}
			for _, r := range defs {
				if r.IsVirtual() && defined[r] != b {
					defined[r] = b
					w.writers.Add(r, b)
				}
			}
		}
	}
	if len(global) > Most && worth != nil {
		slices.SortFunc(global, func(r, s mir.Reg) int { return cmp.Or(cmp.Compare(worth(s), worth(r)), cmp.Compare(r, s)) })
	}
	n := f.NumBlocks()
	w.In, w.Out, w.written = make([][]mir.Reg, n), make([][]mir.Reg, n), make([]mir.Reg, n)
	for _, r := range global {
		w.walk(r)
	}
	return &w.Ranges
}

type walker struct {
	Ranges
	readers, writers Lists[*mir.Block] // a reader uses the register before any def of its own
	written          []mir.Reg         // by block ID: the current register, if the block defines it
	grown            []*[]mir.Reg      // the lists that the current register has joined
	work             []*mir.Block
}

func (w *walker) walk(r mir.Reg) {
	for b := range w.writers.Of(r) {
		w.written[b.ID] = r
	}
	w.grown, w.work = w.grown[:0], slices.AppendSeq(w.work[:0], w.readers.Of(r))
	for len(w.work) > 0 {
		b := w.work[len(w.work)-1]
		w.work = w.work[:len(w.work)-1]
		if len(w.In[b.ID]) >= Most && w.In[b.ID][Most-1] != r {
			for _, list := range w.grown {
				*list = (*list)[:len(*list)-1]
			}
			w.CrowdedOut = append(w.CrowdedOut, r)
			return
		}
		if !w.join(&w.In[b.ID], r) {
			continue
		}
		for _, p := range b.Preds {
			if w.join(&w.Out[p.ID], r) && w.written[p.ID] != r {
				w.work = append(w.work, p)
			}
		}
	}
}

// join adds the current register to a list, and reports whether it was missing.
func (w *walker) join(list *[]mir.Reg, r mir.Reg) bool {
	if *list == nil {
		*list = make([]mir.Reg, 0, 8)
	} else if n := len(*list); n > 0 && (*list)[n-1] == r {
		return false
	}
	*list, w.grown = append(*list, r), append(w.grown, list)
	return true
}
