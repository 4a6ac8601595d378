package build

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/middle/ir"
)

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
