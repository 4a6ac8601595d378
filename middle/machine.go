package middle

import (
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/ir"
)

// These methods serve the back end, which may call them for several functions at once.

// Runs reports whether a machine pass is to run on f. That is one step of a bisection.
func (p *Pipeline) Runs(pass string, f *ir.Func) bool { return p.enabled[pass] && p.allow(pass, f) }

// Remark keeps a remark of a machine pass until Flush.
func (p *Pipeline) Remark(pass string, f *ir.Func, pos ir.Pos, missed bool, text string) {
	if pos.File == nil {
		pos = f.Sym.Pos
	}
	if p.opts.Remark != nil {
		p.keep(f, Remark{Pos: pos, Pass: pass, Func: f.Sym.Name, Text: text, Missed: missed})
	}
}

// Serial reports whether functions must be compiled one after another, in order.
func (p *Pipeline) Serial() bool {
	return p.opts.Bisect || len(p.opts.PrintAfter) > 0 || p.opts.Watch != nil
}

// ForSize reports whether small code matters more than fast code.
func (p *Pipeline) ForSize() bool { return p.opts.Level == Os }

// Optimizing reports whether the level is above -O0.
func (p *Pipeline) Optimizing() bool { return p.opts.Level != O0 }

// Prepare readies a freshly legalized function for instruction selection. It
// leaves no critical edge, the blocks in reverse postorder with their Freq set,
// and all IDs dense.
func (p *Pipeline) Prepare(f *ir.Func, costs *cost.Model) error {
	f.RemoveUnreachable()
	if err := p.check("legalize", f.Verify); err != nil {
		return err
	}
	p.watch("legalize", true, f)
	if p.Optimizing() {
		r := p.newRunner(f, func(*ir.Func) *cost.Model { return costs })
		r.legalized = true
		if err := r.run(p.chosen(afterLegalizing)); err != nil {
			return err
		}
	}
	f.SplitCriticalEdges()
	f.RemoveUnreachable()
	f.Compact()
	freq := frequency.Estimate(f)
	for _, b := range f.Blocks {
		b.Freq = freq.Of(b)
	}
	return nil
}
