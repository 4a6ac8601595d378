package middle

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Pipeline runs passes as one set of Options asks.
type Pipeline struct {
	opts    Options
	enabled map[string]bool

	mutex   sync.Mutex
	steps   int                   // optional steps so far, when bisecting
	pending map[*ir.Func][]Remark // under nil, those of a module pass
	told    map[Remark]bool       // passes run several times, and would repeat themselves

	// For Options.Watch.
	names     map[*ir.Func]*ir.Names
	unwatched map[string][]Remark // by function
}

// NewPipeline fails if opts names a pass that does not exist.
func NewPipeline(opts Options) (*Pipeline, error) {
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(opts.Switches)), opts.PrintAfter) {
		if _, err := lookup(name); err != nil {
			return nil, err
		}
	}
	if opts.Log == nil {
		opts.Log = io.Discard
	}
	p := &Pipeline{opts: opts, enabled: map[string]bool{}, pending: map[*ir.Func][]Remark{}, told: map[Remark]bool{}}
	p.names, p.unwatched = map[*ir.Func]*ir.Names{}, map[string][]Remark{}
	for _, e := range table {
		p.enabled[e.def.Name] = e.levels.has(opts.Level)
	}
	maps.Copy(p.enabled, opts.Switches)
	return p, nil
}

// Optimize runs the passes of the level. Costs may be nil, for a generic machine.
func (p *Pipeline) Optimize(m *ir.Module, costs func(*ir.Func) *cost.Model) error {
	return p.runAll(m, costs, p.chosen(sequence))
}

// RunPasses runs the named passes in that order, whether or not the level has them.
func (p *Pipeline) RunPasses(m *ir.Module, costs func(*ir.Func) *cost.Model, names []string) error {
	var defs []pass.Def
	for _, name := range names {
		e, err := lookup(name)
		if err != nil {
			return err
		}
		if e.family == machine {
			return fmt.Errorf("pass %q works on machine code, not on the IR", name)
		}
		defs = append(defs, e.def)
	}
	return p.runAll(m, costs, defs)
}

// chosen returns those of defs that are switched on.
func (p *Pipeline) chosen(defs []pass.Def) []pass.Def {
	return slices.DeleteFunc(slices.Clone(defs), func(d pass.Def) bool { return !d.Required && !p.enabled[d.Name] })
}

// runAll takes each function through a whole run of function passes at once,
// and brings the functions together again for each module pass.
func (p *Pipeline) runAll(m *ir.Module, costs func(*ir.Func) *cost.Model, defs []pass.Def) error {
	if costs == nil {
		generic := cost.Generic()
		costs = func(*ir.Func) *cost.Model { return generic }
	}
	if p.opts.Verify {
		if err := m.Verify(); err != nil {
			return fmt.Errorf("internal error: invalid IR before the first pass: %w", err)
		}
	}
	for _, f := range m.Funcs() {
		f.RemoveUnreachable()
	}
	p.watch("", false, m.Funcs()...)
	for len(defs) > 0 {
		var err error
		count := slices.IndexFunc(defs, func(d pass.Def) bool { return d.RunModule != nil })
		if count < 0 {
			count = len(defs)
		}
		if count == 0 {
			count, err = 1, p.runOnModule(m, costs, defs[0])
		} else {
			err = p.eachFunc(m, func(f *ir.Func) error { return p.newRunner(f, costs).run(defs[:count]) })
		}
		p.Flush(m)
		if err != nil {
			return err
		}
		defs = defs[count:]
	}
	for _, f := range m.Funcs() {
		f.Compact()
	}
	return nil
}

// eachFunc returns the error of the first function, in source order, that has one.
func (p *Pipeline) eachFunc(m *ir.Module, work func(*ir.Func) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	funcs, known := m.Funcs(), len(m.Symbols)
	errs := make([]error, len(funcs))
	for i, f := range funcs {
		if p.Serial() {
			errs[i] = work(f)
			continue
		}
		group.Go(func() error {
			errs[i] = work(f)
			return nil
		})
	}
	errs = append(errs, group.Wait())
	// The order in which the workers added symbols is a matter of chance.
	slices.SortFunc(m.Symbols[known:], func(a, b *ir.Symbol) int { return cmp.Compare(a.Name, b.Name) })
	return cmp.Or(errs...)
}

// allow numbers one optional step, and reports whether it is within the limit.
func (p *Pipeline) allow(name string, f *ir.Func) bool {
	if !p.opts.Bisect {
		return true
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.steps++
	allowed, verb := p.steps <= p.opts.BisectLimit, "running"
	if !allowed {
		verb = "skipping"
	}
	fmt.Fprintf(p.opts.Log, "bisect: %s step %d: %s on %s\n", verb, p.steps, name, subject(f))
	return allowed
}

func subject(f *ir.Func) string {
	if f == nil {
		return "the module"
	}
	return f.Sym.Name
}

// keep holds r back until Flush.
func (p *Pipeline) keep(f *ir.Func, r Remark) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.pending[f] = append(p.pending[f], r)
	if p.opts.Watch != nil {
		p.unwatched[r.Func] = append(p.unwatched[r.Func], r)
	}
}

// Flush delivers the remarks about m that have been kept, in the order of its functions.
func (p *Pipeline) Flush(m *ir.Module) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, f := range append([]*ir.Func{nil}, m.Funcs()...) {
		for _, r := range p.pending[f] {
			words := r
			if words.Space = nil; !p.told[words] {
				p.told[words] = true
				p.opts.Remark(r)
			}
		}
		delete(p.pending, f)
	}
}
