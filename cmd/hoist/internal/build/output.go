package build

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/frontend"
)

// StandardOutput is the path that stands for the standard output.
const StandardOutput = "-"

// An Output is a finished file, held in memory until all have succeeded.
type Output struct {
	Path       string
	Data       []byte
	Executable bool
}

// Write gives the user the file, whole or not at all.
func (o Output) Write(stdout io.Writer) error {
	if o.Path == StandardOutput {
		_, err := stdout.Write(o.Data)
		return err
	}
	mode := fs.FileMode(0o666)
	if o.Executable {
		mode = 0o777
	}
	return scratch.Publish(o.Path, o.Data, mode)
}

// Build takes the inputs as far as form. The output is called path, or what
// gcc would call it if path is empty.
func (b *Builder) Build(ctx context.Context, form Form, path string) ([]Output, error) {
	b.headers = &headerLog{bySource: map[string][]frontend.Header{}}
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

func (b *Builder) products(ctx context.Context, form Form, path string) ([]Output, error) {
	if form == Executable {
		return b.executable(ctx, cmp.Or(path, "a.out"))
	}
	var inputs []Input
	var outputs []Output
	for _, in := range b.Inputs {
		if in.becomes(form) {
			inputs = append(inputs, in)
			outputs = append(outputs, Output{Path: cmp.Or(path, defaultPath(in, form))})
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

func (b *Builder) executable(ctx context.Context, path string) ([]Output, error) {
	data, err := inScratch(func(dir *scratch.Dir) (string, error) {
		program, err := b.Link(ctx, dir)
		if err != nil {
			return "", err
		}
		return program.Executable, nil
	})
	return []Output{{Path: path, Data: data, Executable: b.Linker.Product != toolchain.PartialObject}}, err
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
	return StandardOutput
}

// ProtectInputs refuses an output that is one of the inputs, or a header that Build has read.
func (b *Builder) ProtectInputs(path string) error {
	output, err := os.Stat(path)
	if err != nil || !output.Mode().IsRegular() {
		return nil
	}
	inputs := slices.Concat(b.Linker.Scripts, b.ResponseFiles)
	for _, in := range b.Inputs {
		inputs = append(inputs, in.Name)
		for _, h := range b.headers.of(in.Name) {
			inputs = append(inputs, h.Path)
		}
	}
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && os.SameFile(input, output) {
			return fmt.Errorf("the output would overwrite the input file %s", name)
		}
	}
	return nil
}
