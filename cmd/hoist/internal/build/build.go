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

	headers *headerLog // nil unless Build is at work
}

// New returns a Builder, once it has seen that the passes and the input files exist.
func New(c Config, log io.Writer) (*Builder, error) {
	if _, err := c.pipeline(log); err != nil {
		return nil, err
	}
	isLibrary := func(in Input) bool { return strings.HasPrefix(in.Name, "-l") }
	if c.FirstFile() == "" && !slices.ContainsFunc(c.Inputs, isLibrary) {
		return nil, errors.New("no input files")
	}
	c.Inputs = slices.Clone(c.Inputs)
	for i := range c.Inputs {
		if err := c.Inputs[i].open(); err != nil {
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
	var err error
	switch {
	case in.Kind == CFile && b.Peer != nil:
		return assembly.Object, b.Peer.Compile(ctx, in.Name, assembly.Object, b.peerFlags(), log)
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
	return toolchain.Assembly{Flags: b.AssemblerFlags, Object: object, PIC: b.Linking.Position != ir.Fixed}
}

// peerFlags spells, for gcc and clang, the level and all that bears on the meaning of the source.
func (b *Builder) peerFlags() []string {
	flags := []string{"-O" + b.Optimizer.Level.String(), "-w", "-std=" + b.Source.Standard.String()}
	each := func(flag string, paths []string) {
		for _, path := range paths {
			flags = append(flags, flag, path)
		}
	}
	each("-iquote", b.Source.QuoteDirs)
	each("-I", b.Source.IncludeDirs)
	each("-isystem", b.Source.VendorDirs)
	each("-idirafter", b.Source.SystemDirs)
	each("-include", b.Source.Preludes)
	for _, m := range b.Source.Macros {
		if m.Undefine {
			flags = append(flags, "-U", m.Name)
		} else {
			flags = append(flags, "-D", m.Name+"="+m.Value)
		}
	}
	add := func(flag string, wanted bool) {
		if wanted {
			flags = append(flags, flag)
		}
	}
	add("-fsigned-char", !b.Target.Model.UnsignedChar)
	add("-funsigned-char", b.Target.Model.UnsignedChar)
	add("-fshort-enums", b.Target.Model.ShortEnums)
	add("-fno-short-enums", !b.Target.Model.ShortEnums)
	add("-fcommon", b.Source.Common)
	add("-fPIC", b.Linking.Position == ir.PIC)
	add("-fPIE", b.Linking.Position == ir.PIE)
	add("-ffunction-sections", b.Linking.FunctionSections)
	add("-fdata-sections", b.Linking.DataSections)
	add("-fwrapv", b.Source.WrapSigned)
	add("-fno-strict-aliasing", b.Source.NoStrictAliasing)
	add("-fno-builtin", b.Source.NoBuiltin)
	add("-ffreestanding", b.Source.Freestanding)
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
