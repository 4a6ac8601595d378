package backend

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/hoistcc/hoist/backend/internal/allocator"
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/layout"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/backend/internal/scheduler"
	"github.com/hoistcc/hoist/middle/ir"
)

// A crash is a panic turned into an error.
type crash struct {
	error
	stack []byte
}

// Stack returns the Go stack of the panic, for a caller that wants to show it.
func (c crash) Stack() []byte { return c.stack }

// largestFrame leaves room for the incoming arguments within reach of a signed 32-bit offset.
const largestFrame = 1<<31 - 1<<20

// compileFunc takes one function through every stage.
func (t *Target) compileFunc(u *unit, all units, w *gas.Writer, opts Options) (err error) {
	source := u.source
	stage := "legalization"
	defer func() {
		if cause := recover(); cause != nil {
			err = crash{fmt.Errorf("internal error during %s: %v", stage, cause), debug.Stack()}
		}
	}()
	isa, passes := t.system.ISA(source.Sym.Mode), opts.Optimizer
	legalizer.Run(source, isa.Rules, passes.ForSize())
	if err := passes.Prepare(source, isa.Costs); err != nil {
		return err
	}
	if opts.Verify {
		if err := legalizer.VerifyAlignment(source, isa.Rules); err != nil {
			return err
		}
	}

	stage = "instruction selection"
	if source.Sym.Entry != ir.Called { // it has its own way to return
		for v := range source.Values() {
			v.Tail = false
		}
	}
	f := isa.Select(source, passes)
	scheduler.BeforeAllocation(f, passes)
	if passes.Optimizing() {
		all.narrowCalls(f)
	}

	stage = "register allocation"
	if !opts.Verify {
		allocator.Run(f, passes)
	} else if err := allocator.RunChecked(f, passes); err != nil {
		return err
	}

	allocator.PackSlots(f, passes)

	stage = "layout"
	if source.Sym.Entry == ir.Naked && f.NeedsStack() {
		return errors.New("a naked function needs a stack frame here; keep to assembly in it")
	}
	isa.Finish(f, passes)
	if f.FrameBytes > largestFrame {
		return fmt.Errorf("a stack frame of %d bytes is too large; it must be under 2 GB", f.FrameBytes)
	}
	layout.Simplify(f)
	layout.CrossJump(f, passes)
	if !isa.NoLatencies {
		scheduler.AfterAllocation(f, passes)
		scheduler.Pipeline(f, passes)
		scheduler.Trace(f, passes)
	}
	layout.Order(f, passes)
	layout.Linearize(f)
	if opts.Debug != nil {
		u.described = dwarf.Watch(f, isa.Unwinder)
		w.Watcher = u.described
	} else if t.unwindsAtRunTime(opts) {
		w.Watcher = dwarf.WatchFrame(f, isa.Unwinder)
	}
	isa.Emit(w, f, passes)
	u.text, u.changes, u.frame = w.Text, changedBy(f), f.FrameBytes
	return nil
}
