package middle

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// A runner takes one function through function passes.
type runner struct {
	*Pipeline
	f         *ir.Func
	costs     func(*ir.Func) *cost.Model
	legalized bool
	shelf     *ir.Func        // under which the remarks are kept
	settled   map[string]bool // the tidying passes that have run since the last change
	compacted int             // the number of IDs after the last Compact
}

func (p *Pipeline) newRunner(f *ir.Func, costs func(*ir.Func) *cost.Model) *runner {
	return &runner{Pipeline: p, f: f, costs: costs, shelf: f, settled: map[string]bool{}}
}

func (p *Pipeline) newContext(name string, costs func(*ir.Func) *cost.Model, shelf *ir.Func) *pass.Context {
	c := &pass.Context{Pass: name, Goal: p.opts.Level.goal(), CostOf: costs, Pictures: p.opts.Watch != nil}
	c.Enabled = func(other string) bool { return p.enabled[other] }
	if p.opts.Bisect {
		c.Allow = func() bool { return p.allow(name, c.Func) }
	}
	if p.opts.Remark != nil {
		c.Report = func(r pass.Remark) { p.keep(shelf, Remark(r)) }
	}
	return c
}

func (r *runner) run(defs []pass.Def) error {
	for _, def := range defs {
		if !r.settled[def.Name] {
			if err := r.runOne(def); err != nil {
				return err
			}
		}
		r.dump(def.Name, r.f)
	}
	return nil
}

func (r *runner) runOne(def pass.Def) (err error) {
	c := r.newContext(def.Name, r.costs, r.shelf)
	c.Func, c.Cost, c.Legalized = r.f, r.costs(r.f), r.legalized
	defer explainPanic(c, &err)
	blocks := r.f.NumBlocks() // making loops canonical adds blocks without a Step
	def.Run(c, r.f)
	if r.f.RemoveUnreachable() || c.Changed || r.f.NumBlocks() != blocks {
		clear(r.settled)
		r.watch(def.Name, r.legalized, r.f)
	}
	r.settled[def.Name] = slices.ContainsFunc(tidy, func(d pass.Def) bool { return d.Name == def.Name })
	// Passes allocate tables by ID, so IDs should not get too sparse.
	if ids := r.f.NumValues() + r.f.NumBlocks(); ids > r.compacted+r.compacted/2 {
		r.f.Compact()
		r.compacted = r.f.NumValues() + r.f.NumBlocks()
	}
	if err = r.check(def.Name, r.f.Verify); err != nil || !c.Changed {
		return err
	}
	return r.run(r.chosen(def.Then))
}

func (p *Pipeline) runOnModule(m *ir.Module, costs func(*ir.Func) *cost.Model, def pass.Def) (err error) {
	c := p.newContext(def.Name, costs, nil)
	cleaning := p.chosen(slices.Concat(tidy, def.Then))
	c.Tidy = func(f *ir.Func) {
		f.RemoveUnreachable()
		p.watch(def.Name, false, f)
		r := p.newRunner(f, costs)
		r.shelf = nil // the function may be gone by the time of Flush
		err := p.check(def.Name, f.Verify)
		if err == nil {
			err = r.run(cleaning)
		}
		if err != nil {
			panic(tidyError{err})
		}
	}
	defer explainPanic(c, &err)
	def.RunModule(c, m)
	for _, f := range m.Funcs() {
		f.RemoveUnreachable()
	}
	if c.Changed || def.Required {
		p.watch(def.Name, false, m.Funcs()...)
	}
	p.dump(def.Name, m)
	return p.check(def.Name, m.Verify)
}

func (p *Pipeline) check(name string, verify func() error) error {
	if p.opts.Verify {
		if err := verify(); err != nil {
			return fmt.Errorf("internal error: invalid IR after pass %s: %w", name, err)
		}
	}
	return nil
}

func (p *Pipeline) dump(name string, code fmt.Stringer) {
	if slices.Contains(p.opts.PrintAfter, name) {
		fmt.Fprintf(p.opts.Log, "; after %s\n%v\n", name, code)
	}
}

// A tidyError unwinds a module pass when one of the passes that it called has failed.
type tidyError struct{ error }

// explainPanic, deferred, turns a panic into an error that names the pass and the function.
func explainPanic(c *pass.Context, err *error) {
	switch cause := recover().(type) {
	case nil:
	case tidyError:
		*err = cause.error
	default:
		*err = fmt.Errorf("internal error in pass %s on %s: %v%s", c.Pass, subject(c.Func), cause, panicSite())
	}
}

// panicSite names the innermost line of a pass on the stack.
func panicSite() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		if strings.Contains(frame.Function, "/middle/internal/") {
			return fmt.Sprintf(" (%s:%d)", path.Base(frame.File), frame.Line)
		}
	}
	return ""
}
