package build

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// translate returns the text of an input in a form up to Assembly. It needs no outside tool.
func (b *Builder) translate(ctx context.Context, in Input, form Form, log io.Writer) ([]byte, error) {
	var text bytes.Buffer
	err := jobs.Interruptible(ctx, func() error {
		if b.ListMacros {
			return frontend.ListMacros(&text, in.Name, b.sourceOptions(in, log))
		}
		if form == Preprocessed || in.Kind == AssemblyWithMacros {
			return frontend.Preprocess(&text, in.Name, b.sourceOptions(in, log))
		}
		return b.compile(&text, in, form, log)
	})
	if err != nil {
		return nil, err
	}
	return text.Bytes(), nil
}

func (b *Builder) compile(w io.Writer, in Input, form Form, log io.Writer) error {
	module, err := b.load(in, log)
	if err != nil || form == Checked {
		return err
	}
	return b.generate(w, in.Name, module, form, log)
}

// generate optimizes a module, and writes it as IR or as assembly.
func (b *Builder) generate(w io.Writer, file string, module *ir.Module, form Form, log io.Writer) error {
	config := b.Config
	generator := backend.Options{Verify: b.Optimizer.Verify, StackProtector: b.StackProtector, NoUnwindTables: b.NoUnwindTables}
	if b.Probe.Tune != nil {
		b.Probe.Tune(file, &config.Optimizer, &generator)
	}
	pipeline, err := config.pipeline(log)
	if err != nil {
		return err
	}
	module.Linking = cmp.Or(b.Linking, module.Linking)
	if !b.NoInterposition {
		module.AllowInterposition()
	}
	if err := pipeline.Optimize(module, b.Target.Costs); err != nil {
		return err
	}
	if form == IR {
		_, err := io.WriteString(w, module.String())
		return err
	}
	if err := frontend.CheckCalls(module, b.sourceOptions(Input{Name: file}, log)); err != nil {
		return err
	}
	if b.Source.Debug {
		dir, err := os.Getwd()
		if err != nil {
			return err
		}
		generator.Debug, generator.RenameFile = &backend.Debug{Source: file, Dir: dir}, b.DebugPrefixes.apply
	}
	generator.Optimizer = pipeline
	return b.Target.Compile(w, module, generator)
}

// load returns the unoptimized IR of a C or IR file.
func (b *Builder) load(in Input, log io.Writer) (*ir.Module, error) {
	if in.Kind == CFile {
		module, err := frontend.Compile(in.Name, b.sourceOptions(in, log))
		if err != nil {
			return nil, err
		}
		module.Target = b.Target.Name
		return b.profiled(module, in, log)
	}
	module, err := readIR(in.Name)
	if err != nil {
		return nil, err
	}
	if module.Target != "" && module.Target != b.Target.Name {
		return nil, fmt.Errorf("%s was made for %s, so it needs --target=%[2]s", in.Name, module.Target)
	}
	if m, want := module.Model, b.Target.Model; m.PointerSize != want.PointerSize || m.BigEndian != want.BigEndian {
		return nil, fmt.Errorf("%s has another pointer size or byte order than %s", in.Name, b.Target.Name)
	}
	return module, nil
}

func readIR(path string) (*ir.Module, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return ir.Parse(path, text)
}

func (b *Builder) sourceOptions(in Input, log io.Writer) frontend.Options {
	opts := b.HeaderSearch(b.Tools)
	opts.Model = b.Target.Model
	opts.Preprocessed = in.Preprocessed
	if in.Piped {
		opts.Text = []byte(in.Text)
	}
	opts.Included = func(h frontend.Header) { b.read.addHeader(in.Name, h) }
	opts.Assembly = in.Kind == AssemblyWithMacros
	if !b.NoWarnings {
		opts.Warnings = log
	}
	opts.Macros, opts.RenameFile = b.macros(in), b.MacroPrefixes.apply
	return opts
}

// pipeline returns a pipeline for one file, so that each file numbers its own steps.
func (c *Config) pipeline(log io.Writer) (*middle.Pipeline, error) {
	opts := c.Optimizer
	if opts.Log == nil {
		opts.Log = log
	}
	if c.Applied != nil || c.Missed != nil {
		opts.Remark = func(r middle.Remark) {
			wanted := c.Applied
			if r.Missed {
				wanted = c.Missed
			}
			if wanted != nil && wanted.MatchString(r.Pass) {
				fmt.Fprintf(log, "%v: remark: %s [%s]\n", r.Pos, r.Text, r.Pass)
			}
		}
	}
	return middle.NewPipeline(opts)
}

// RunPasses runs the named passes on the input, a file of IR, and returns the new text.
// Their costs are those of the target that the file names, unless it names
// none or retarget is set.
func (b *Builder) RunPasses(ctx context.Context, passes []string, retarget bool) ([]byte, error) {
	var text string
	path := b.FirstFile()
	err := jobs.Interruptible(ctx, func() error {
		module, err := readIR(path)
		if err != nil {
			return err
		}
		target := b.Target
		if module.Target != "" && !retarget {
			if target, err = backend.Lookup(module.Target); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		pipeline, err := b.pipeline(b.Log)
		if err != nil {
			return err
		}
		if err := pipeline.RunPasses(module, target.Costs, passes); err != nil {
			return err
		}
		text = module.String()
		return nil
	})
	if err != nil {
		return nil, err
	}
	return []byte(text), nil
}
