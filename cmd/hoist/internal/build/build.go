package build

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Builder carries out a Config.
type Builder struct {
	Config
	Tools *toolchain.Toolchain
	// Peer, if it is set, compiles the C files in place of hoist.
	Peer *toolchain.Peer
	// Log receives warnings, remarks, dumps and the messages of outside tools.
	Log   io.Writer
	Probe Probe
}

// New returns a Builder, once it has seen that the passes and the input files exist.
func New(ctx context.Context, c Config, log io.Writer) (*Builder, error) {
	if _, err := c.pipeline(log); err != nil {
		return nil, err
	}
	isLibrary := func(in Input) bool { return strings.HasPrefix(in.Name, "-l") }
	if c.FirstFile() == "" && !slices.ContainsFunc(c.Inputs, isLibrary) {
		return nil, errors.New("no input files")
	}
	if c.read == nil {
		c.read = newReadLog()
	}
	c.Inputs = slices.Clone(c.Inputs)
	for i := range c.Inputs {
		if err := c.Inputs[i].open(ctx); err != nil {
			return nil, err
		}
	}
	tools, err := toolchain.For(c.Target.Name, c.Setup)
	if err != nil {
		return nil, err
	}
	return &Builder{Config: c, Tools: tools, Log: log}, nil
}

// A Program is a linked program in a scratch folder.
type Program struct {
	Executable string
	// Objects are the program's own, without libraries.
	Objects []string
}

// Link builds the inputs into a program in dir.
func (b *Builder) Link(ctx context.Context, dir *scratch.Dir) (*Program, error) {
	inputs, err := b.linkInputs(ctx, dir)
	if err != nil {
		return nil, err
	}
	linkage := toolchain.Linkage{
		Inputs:      make([]string, len(inputs)),
		LinkOptions: b.Linker,
		Executable:  dir.Path("program"),
	}
	err = b.eachInput(ctx, inputs, func(i int, log io.Writer) (err error) {
		linkage.Inputs[i] = inputs[i].Name
		if inputs[i].becomes(Object) {
			linkage.Inputs[i], err = b.object(ctx, inputs[i], i, dir, log)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	program := &Program{Executable: linkage.Executable}
	for i, in := range inputs {
		if in.becomes(Object) || in.Kind == ObjectFile {
			program.Objects = append(program.Objects, linkage.Inputs[i])
		}
	}
	return program, b.Tools.Link(ctx, linkage, b.Log)
}

// object builds the nth input into an object file in dir, and returns its path.
func (b *Builder) object(ctx context.Context, in Input, n int, dir *scratch.Dir, log io.Writer) (string, error) {
	assembly := b.assembly(dir.Path(fmt.Sprint(n, "-", in.renamed(".o"))))
	if in.Kind == AssemblyFile || in.Kind == AssemblyWithMacros {
		assembly.Flags = slices.Concat(b.assemblerDebugFlags(), assembly.Flags)
	}
	var err error
	switch {
	case in.Kind == CFile && b.Peer != nil:
		return assembly.Object, b.compileWithPeer(ctx, in, assembly.Object, log)
	case in.Kind == AssemblyFile && in.Piped:
		assembly.Text = []byte(in.Text)
	case in.Kind == AssemblyFile:
		assembly.Path = in.Name
	default:
		if assembly.Text, err = b.translate(ctx, in, Assembly, log); err != nil {
			return "", err
		}
		assembly.Text = b.Probe.edited(in.Name, assembly.Text)
	}
	if err := b.Tools.Assemble(ctx, assembly, log); err != nil {
		return "", fmt.Errorf("%s: %w", in.Name, err)
	}
	return assembly.Object, nil
}

func (b *Builder) assembly(object string) toolchain.Assembly {
	var flags []string
	for _, dir := range b.Source.IncludeDirs { // for .include and .incbin
		flags = append(flags, "-I", dir)
	}
	return toolchain.Assembly{Flags: append(flags, b.AssemblerFlags...), Object: object, PIC: b.Linking.Position != ir.Fixed}
}

// assemblerDebugFlags have the assembler describe the lines of the user's own assembly, under -g.
func (b *Builder) assemblerDebugFlags() []string {
	if !b.Source.Debug {
		return nil
	}
	flags := []string{"--gdwarf-2"}
	for _, p := range b.DebugPrefixes {
		flags = append(flags, "--debug-prefix-map", p.Old+"="+p.New)
	}
	return flags
}

// eachInput works on inputs in parallel. Their messages and errors come in the order of the inputs.
func (b *Builder) eachInput(ctx context.Context, inputs []Input, work func(i int, log io.Writer) error) error {
	logs := make([]bytes.Buffer, len(inputs))
	errs := jobs.Each(len(inputs), func(i int) error {
		if i == 0 {
			return work(i, b.Log) // nothing precedes its messages, so they need not wait
		}
		return work(i, &logs[i])
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	for i := range logs {
		fmt.Fprint(b.Log, logs[i].String())
	}
	return errors.Join(errs...)
}
