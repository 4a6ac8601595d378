package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
)

// Build takes the inputs as far as form. The output is called path, or what
// gcc would call it if path is empty.
func (b *Builder) Build(ctx context.Context, form Form, path string) ([]output.File, error) {
	outputs, err := b.products(ctx, form, path)
	if err != nil {
		return nil, err
	}
	if form == Checked || b.Dependencies.Only {
		outputs = nil
	}
	outputs = append(b.rules(form, path), outputs...)
	for _, out := range outputs {
		if err := b.ProtectInputs(out.Path); err != nil {
			return nil, err
		}
	}
	return outputs, nil
}

func (b *Builder) products(ctx context.Context, form Form, path string) ([]output.File, error) {
	if form == Executable {
		return b.executable(ctx, cmp.Or(path, "a.out"))
	}
	var inputs []Input
	var outputs []output.File
	for _, in := range b.Inputs {
		if in.becomes(form) {
			inputs = append(inputs, in)
			outputs = append(outputs, output.File{Path: cmp.Or(path, defaultPath(in, form))})
		} else if in.Kind != LinkerOption && !b.NoWarnings {
			fmt.Fprintf(b.Log, "hoist: warning: %s is unused, since the build stops before it is needed\n", in.Name)
		}
	}
	if len(inputs) > 1 && path != "" && form != Checked {
		return nil, errors.New("-o cannot name the outputs of several files with -c, -S, -E or --emit-ir")
	}
	return outputs, b.eachInput(ctx, inputs, func(i int, log io.Writer) (err error) {
		if form == Object {
			outputs[i].Data, err = inScratch(func(dir *scratch.Dir) (string, error) {
				return b.object(ctx, inputs[i], i, dir, log)
			})
		} else {
			outputs[i].Data, err = b.translate(ctx, inputs[i], form, log)
		}
		return err
	})
}

// inScratch returns the contents of the file that produce makes in a scratch folder.
func inScratch(produce func(*scratch.Dir) (string, error)) ([]byte, error) {
	dir, err := scratch.New()
	if err != nil {
		return nil, err
	}
	defer dir.Remove()
	path, err := produce(dir)
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func defaultPath(in Input, form Form) string {
	switch {
	case form == Object:
		return in.renamed(".o")
	case form == Assembly && in.Kind != AssemblyWithMacros:
		return in.renamed(".s")
	}
	return output.Standard
}
