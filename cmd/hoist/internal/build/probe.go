package build

import (
	"context"
	"io"
	"slices"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/middle"
)

// A Probe looks into the compilation of each module, which is known by its
// first file. Modules compile in parallel. The zero Probe does nothing.
type Probe struct {
	// Tune may change the options of the middle and back ends.
	Tune func(file string, optimizer *middle.Options, generator *backend.Options)
	// Edit returns what to assemble in place of the module's assembly.
	Edit func(file string, assembly []byte) []byte
}

func (p Probe) edited(file string, assembly []byte) []byte {
	if p.Edit == nil {
		return assembly
	}
	return p.Edit(file, assembly)
}

// DefinesMain reports whether an input is a source file with a function main.
// One that does not compile has none; building it will tell why.
func (b *Builder) DefinesMain(ctx context.Context, in Input) bool {
	if in.Kind != CFile && in.Kind != IRFile {
		return false
	}
	var names []string
	err := jobs.Interruptible(ctx, func() error {
		module, err := b.load(in, io.Discard)
		if err == nil {
			for _, f := range module.Funcs() {
				names = append(names, f.Sym.Name)
			}
		}
		return err
	})
	return err == nil && slices.Contains(names, "main")
}

// Examine compiles the inputs to assembly for the Probe alone. It needs no outside tool.
func (b *Builder) Examine(ctx context.Context) error {
	if b.WholeProgram {
		_, err := b.compileWhole(ctx, b.Inputs, true)
		return err
	}
	return b.eachInput(ctx, b.Inputs, func(i int, log io.Writer) error {
		text, err := b.translate(ctx, b.Inputs[i], Assembly, log)
		if err == nil {
			b.Probe.edited(b.Inputs[i].Name, text)
		}
		return err
	})
}
