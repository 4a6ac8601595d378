// Package backend turns IR into GNU assembly.
package backend

import (
	"fmt"
	"io"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/hoistcc/hoist/backend/internal/canary"
	"github.com/hoistcc/hoist/backend/internal/dwarf"
	"github.com/hoistcc/hoist/backend/internal/gas"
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
	Lines     bool // write .file and .loc directives, from which the assembler makes a line table
	// Debug, if not nil, has DWARF written, lines included. It changes no instruction.
	Debug *Debug
	// Frame, if not nil, is told the size of each function's stack frame, in source order.
	Frame func(function string, bytes int64)
	// StackProtector says which functions check that their frame has not been overrun.
	StackProtector StackProtector
	// NoUnwindTables leaves out the .eh_frame section, which x86 has by default.
	NoUnwindTables bool
	// RenameFile, if not nil, rewrites each path that is recorded, as with -fdebug-prefix-map.
	RenameFile func(path string) string
}

func (o Options) renamed(path string) string {
	if o.RenameFile == nil {
		return path
	}
	return o.RenameFile(path)
}

// A StackProtector is a choice of functions, as made by gcc's -fstack-protector flags.
type StackProtector = canary.Policy

// The stack protectors.
const (
	ProtectNone    = canary.None
	ProtectBuffers = canary.Buffers // those with an exposed local of 8 bytes or more, or with alloca
	ProtectExposed = canary.Exposed // those with any local that is indexed, or whose address is passed on
	ProtectAll     = canary.All
)

// Debug says where a module came from.
type Debug struct {
	Source string // the file
	Dir    string // the folder in which the compiler runs
}

// Compile writes m as assembly, and uses it up.
func (t *Target) Compile(w io.Writer, m *ir.Module, opts Options) error {
	if m.Position != ir.Fixed && t.system.FixedOnly {
		return fmt.Errorf("position-independent code is not supported for %s", t.Name)
	}
	canary.Protect(m, opts.StackProtector, t.system.StackGuard)
	if t.system.Survey != nil {
		t.system.Survey(m)
	}
	if err := t.placeAssembly(m); err != nil {
		return err
	}
	out := &gas.Writer{Relocatable: t.system.Relocatable || m.Position != ir.Fixed, Linking: m.Linking}
	out.Sections = gas.FindSections(m, out.Relocatable)
	if opts.Lines || opts.Debug != nil {
		out.DeclareFiles(m, opts.renamed)
	}
	code, err := t.compileFuncs(m, out, opts)
	opts.Optimizer.Flush(m)
	if err != nil {
		return err
	}
	t.system.Begin(out)
	if opts.Debug != nil && !t.unwindsAtRunTime(opts) {
		out.Line(".cfi_sections\t.debug_frame")
	}
	for _, text := range m.Assembly {
		out.Line(".text")
		t.system.ISA(t.system.AssemblerMode).Dialect(m).Write(out, text)
	}
	var described []*dwarf.Function
	for _, u := range code {
		out.Text, described = append(out.Text, u.text...), append(described, u.described)
	}
	for _, s := range m.Symbols {
		out.Symbol(s, &m.Model)
	}
	if opts.Debug != nil && len(out.Files) > 0 {
		dwarf.Write(out, m, described, opts.renamed(opts.Debug.Source), opts.renamed(opts.Debug.Dir))
	}
	if t.system.End != nil {
		t.system.End(out, m)
	}
	_, err = w.Write(out.Text)
	return err
}

func (t *Target) unwindsAtRunTime(opts Options) bool {
	return t.system.UnwindTables && !opts.NoUnwindTables
}

// placeAssembly resolves inline assembly and thread-local objects, where the program may be at fault.
func (t *Target) placeAssembly(m *ir.Module) error {
	for _, s := range m.Symbols {
		if s.ThreadLocal && t.system.ISA(ir.DefaultMode).Dialect(m).ThreadLocal == nil {
			return fmt.Errorf("%v: error: thread-local storage is not supported on %s, whose C library has no threads", s.Pos, t.Name)
		}
	}
	for _, f := range m.Funcs() {
		if f.Sym.Linkage == ir.InlineOnly {
			continue
		}
		if err := t.system.ISA(f.Sym.Mode).Dialect(m).Place(f); err != nil {
			return err
		}
	}
	return nil
}

// compileFuncs returns the compiled functions, in source order.
func (t *Target) compileFuncs(m *ir.Module, out *gas.Writer, opts Options) ([]*unit, error) {
	var group errgroup.Group
	group.SetLimit(2 * runtime.GOMAXPROCS(0)) // some wait for a callee
	if opts.Optimizer.Serial() {
		group.SetLimit(1)
	}
	order, all := calleesFirst(m)
	for _, u := range order {
		group.Go(func() error {
			defer close(u.done)
			u.err = t.compileFunc(u, all, out.Part(u.rank), opts)
			return nil
		})
	}
	_ = group.Wait() // the errors are in the units
	var code []*unit
	for _, s := range m.Symbols {
		if u := all[s]; u != nil && u.err != nil {
			return nil, fmt.Errorf("%v: in %s: %w", s.Pos, s.Name, u.err)
		} else if u != nil {
			code = append(code, u)
			if opts.Frame != nil {
				opts.Frame(s.Name, u.frame)
			}
		}
	}
	return code, nil
}
