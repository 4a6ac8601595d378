package build

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// linkInputs returns what is left to link. With -flto, one object that holds all
// the C files stands in the place of the first.
func (b *Builder) linkInputs(ctx context.Context, dir *scratch.Dir) ([]Input, error) {
	isC := func(in Input) bool { return in.Kind == CFile }
	first := slices.IndexFunc(b.Inputs, isC)
	if !b.WholeProgram || b.Peer != nil || first < 0 {
		return b.Inputs, nil
	}
	others := slices.DeleteFunc(slices.Clone(b.Inputs), isC)
	sources := slices.DeleteFunc(slices.Clone(b.Inputs), func(in Input) bool { return !isC(in) })
	text, err := b.compileWhole(ctx, sources, b.linksPlainly() && !slices.ContainsFunc(others, Input.mayUseProgram))
	if err != nil {
		return nil, err
	}
	assembly := b.assembly(dir.Path("whole.o"))
	assembly.Text = text
	return slices.Insert(others, first, Input{Kind: ObjectFile, Name: assembly.Object}), b.Tools.Assemble(ctx, assembly, b.Log)
}

// compileWhole returns the assembly of several C files. Closed says that nothing else names their symbols.
func (b *Builder) compileWhole(ctx context.Context, sources []Input, closed bool) ([]byte, error) {
	module, err := b.loadAll(ctx, sources)
	if err != nil {
		return nil, err
	}
	if closed {
		middle.Internalize(module)
	}
	var text bytes.Buffer
	name := sources[0].Name
	if err := jobs.Interruptible(ctx, func() error { return b.generate(&text, name, module, Assembly, b.Log) }); err != nil {
		return nil, err
	}
	return b.Probe.edited(name, text.Bytes()), nil
}

func (b *Builder) loadAll(ctx context.Context, sources []Input) (*ir.Module, error) {
	modules := make([]*ir.Module, len(sources))
	err := b.eachInput(ctx, sources, func(i int, log io.Writer) error {
		return jobs.Interruptible(ctx, func() (err error) {
			modules[i], err = b.load(sources[i], log)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return ir.Link(modules...)
}

// linksPlainly reports whether the output is a program that only the C library enters.
func (c *Config) linksPlainly() bool {
	l := c.Linker
	return l.Product == toolchain.Program && !l.ExportAll && l.Scripts == nil && !l.NoStartFiles
}

// mayUseProgram reports whether the input may name any of the program's symbols.
func (in Input) mayUseProgram() bool {
	return in.Kind != LinkerOption || !slices.Contains([]string{"-lc", "-lm", "-lgcc"}, in.Name)
}
