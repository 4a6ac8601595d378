// Package backend turns IR into GNU assembly.
package backend

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"

	"golang.org/x/sync/errgroup"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/scheduler"
	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Optimizer decides which optional passes run, and cleans up after
// legalization. A *middle.Pipeline is one.
type Optimizer interface {
	Prepare(f *ir.Func, costs *cost.Model) error
	Runs(pass string, f *ir.Func) bool
	Remark(pass string, f *ir.Func, pos ir.Pos, missed bool, text string)
	Flush(m *ir.Module)
	Serial() bool
	Optimizing() bool
	ForSize() bool
}

// Options say how to compile a module.
type Options struct {
	Optimizer Optimizer
	Verify    bool // check the result of register allocation
}

// Compile writes m as assembly, and uses it up.
func (t *Target) Compile(w io.Writer, m *ir.Module, opts Options) error {
	if t.system.Survey != nil {
		t.system.Survey(m)
	}
	code, err := t.compileFuncs(m, opts)
	opts.Optimizer.Flush(m)
	if err != nil {
		return err
	}
	out := &gas.Writer{Relocatable: t.system.Relocatable}
	t.system.Begin(out)
	for _, text := range code {
		out.Text = append(out.Text, text...)
	}
	for _, s := range m.Symbols {
		out.Symbol(s, &m.Model)
	}
	if t.system.End != nil {
		t.system.End(out, m)
	}
	_, err = w.Write(out.Text)
	return err
}

// compileFuncs returns the assembly of each function, in source order.
func (t *Target) compileFuncs(m *ir.Module, opts Options) ([][]byte, error) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	if opts.Optimizer.Serial() {
		group.SetLimit(1)
	}
	funcs := m.Funcs()
	code, errs := make([][]byte, len(funcs)), make([]error, len(funcs))
	for i, f := range funcs {
		if f.Sym.Linkage == ir.InlineOnly {
			continue
		}
		group.Go(func() error {
			w := &gas.Writer{Unique: i}
			if err := t.compileFunc(w, f, opts); err != nil {
				errs[i] = fmt.Errorf("%v: in %s: %w", f.Sym.Pos, f.Sym.Name, err)
			}
			code[i] = w.Text
			return nil
		})
	}
	return code, cmp.Or(group.Wait(), cmp.Or(errs...))
}

func (t *Target) compileFunc(w *gas.Writer, source *ir.Func, opts Options) (err error) {
	stage := "legalization"
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error during %s: %v", stage, cause)
			if os.Getenv("HOIST_TRACE") != "" {
				err = fmt.Errorf("%w\n%s", err, debug.Stack())
			}
		}
	}()
	isa, passes := t.system.ISA(source.Sym.Mode), opts.Optimizer
	legalizer.Run(source, isa.Rules, passes.ForSize())
	if err := passes.Prepare(source, isa.Costs); err != nil {
		return err
	}

	stage = "instruction selection"
	f := isa.Select(source, passes)
	scheduler.Run(f, passes, false)

	stage = "register allocation"
	if !opts.Verify {
		allocator.Run(f, passes)
	} else if err := allocator.RunChecked(f, passes); err != nil {
		return err
	}

	allocator.PackSlots(f, passes)

	stage = "layout"
	isa.Finish(f, passes)
	layout.Simplify(f)
	layout.CrossJump(f, passes)
	if !isa.NoLatencies {
		scheduler.Run(f, passes, true)
	}
	layout.Order(f, passes)
	layout.Linearize(f)
	isa.Emit(w, f, passes)
	return nil
}
