package build

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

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
	config, generator := b.Config, backend.Options{Verify: b.Optimizer.Verify}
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
	if b.Source.Debug {
		dir, err := os.Getwd()
		if err != nil {
			return err
		}
		generator.Debug = &backend.Debug{Source: file, Dir: dir}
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
	if b.headers != nil {
		opts.Included = func(h frontend.Header) { b.headers.add(in.Name, h) }
	}
	opts.Assembly = in.Kind == AssemblyWithMacros
	if !b.NoWarnings {
		opts.Warnings = log
	}
	opts.Macros = nil
	for _, definition := range slices.Concat(b.Target.Macros, levelMacros(b.Optimizer.Level), positionMacros(b.Linking.Position)) {
		if definition[0] == '_' || !opts.Standard.Strict { // a name such as linux belongs to a conforming program
			opts.Macros = append(opts.Macros, Define(definition))
		}
	}
	opts.Macros = append(opts.Macros, b.Source.Macros...)
	return opts
}

// levelMacros are gcc's, by which glibc's headers decide whether to offer inline functions.
func levelMacros(level middle.Level) []string {
	switch level {
	case middle.O0:
		return []string{"__NO_INLINE__"}
	case middle.Os:
		return []string{"__OPTIMIZE__", "__OPTIMIZE_SIZE__"}
	}
	return []string{"__OPTIMIZE__"}
}

func positionMacros(position ir.Position) []string {
	return [...][]string{
		ir.Fixed: nil, ir.PIE: {"__PIC__=2", "__pic__=2", "__PIE__=2", "__pie__=2"}, ir.PIC: {"__PIC__=2", "__pic__=2"},
	}[position]
}

// Define returns the macro of a definition written as for -D.
func Define(definition string) frontend.Macro {
	name, value, ok := strings.Cut(definition, "=")
	if !ok {
		value = "1"
	}
	return frontend.Macro{Name: name, Value: value}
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

// RunPasses runs the named passes on a file of IR, and returns the new text.
// Their costs are those of the target that the file names, unless it names
// none or retarget is set.
func (c *Config) RunPasses(ctx context.Context, path string, passes []string, retarget bool, log io.Writer) ([]byte, error) {
	var text string
	err := jobs.Interruptible(ctx, func() error {
		module, err := readIR(path)
		if err != nil {
			return err
		}
		target := c.Target
		if module.Target != "" && !retarget {
			if target, err = backend.Lookup(module.Target); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		pipeline, err := c.pipeline(log)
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
