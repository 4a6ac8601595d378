package build

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/output"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

// A Program is a linked program in a scratch folder.
type Program struct {
	Executable string
	// Objects are the program's own, without libraries.
	Objects []string
}

// Link builds the inputs into a program in dir.
func (b *Builder) Link(ctx context.Context, dir *scratch.Dir) (*Program, error) {
	return b.link(ctx, dir, dir.Path("program"))
}

// executable links under the output's own name, which ld puts in a library's versions and in the name of a map.
func (b *Builder) executable(ctx context.Context, path string) ([]output.File, error) {
	objects, err := scratch.New()
	if err != nil {
		return nil, err
	}
	defer objects.Remove()
	named := *b
	named.Inputs = withMapOf(path, b.Inputs)
	data, err := inScratch(func(dir *scratch.Dir) (string, error) {
		draft := dir.Path(filepath.Base(path))
		_, err := named.link(ctx, objects, draft)
		return draft, err
	})
	return []output.File{{Path: path, Data: data, Executable: b.Linker.Product != toolchain.PartialObject}}, err
}

// link keeps the objects in dir.
func (b *Builder) link(ctx context.Context, dir *scratch.Dir, executable string) (*Program, error) {
	inputs, err := b.linkInputs(ctx, dir)
	if err != nil {
		return nil, err
	}
	linkage := toolchain.Linkage{
		Inputs:      make([]string, len(inputs)),
		LinkOptions: b.Linker,
		Executable:  executable,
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

// withMapOf does for ld what it does with a % in -Map, since ld knows only the path of the draft.
func withMapOf(path string, inputs []Input) []Input {
	inputs = slices.Clone(inputs)
	for _, i := range operandsOf(inputs, "-Map", "--Map") {
		before, after, found := strings.Cut(inputs[i].Name, "%")
		if found {
			inputs[i].Name = before + path + cmp.Or(after, ".map")
		}
	}
	return inputs
}

// linkerReads returns the scripts, and the libraries that -l may stand for.
func (b *Builder) linkerReads() []string {
	paths := slices.Clone(b.Linker.Scripts)
	for _, i := range operandsOf(b.Inputs, "-T", "--script", "--version-script", "--dynamic-list") {
		before, after, _ := strings.Cut(b.Inputs[i].Name, "=")
		paths = append(paths, cmp.Or(after, before))
	}
	for _, in := range b.Inputs {
		if script, joined := strings.CutPrefix(in.Name, "-T"); joined {
			paths = append(paths, script)
		}
		paths = append(paths, b.Linker.Candidates(in.Name)...)
	}
	return paths
}

// operandsOf returns the indexes of the inputs that hold the operand of one of the linker's
// options: OPTION=OPERAND, or else the word after OPTION.
func operandsOf(inputs []Input, options ...string) (indexes []int) {
	for i, in := range inputs {
		switch option, _, joined := strings.Cut(in.Name, "="); {
		case in.Kind != LinkerOption || !slices.Contains(options, option):
		case joined:
			indexes = append(indexes, i)
		case i+1 < len(inputs):
			indexes = append(indexes, i+1)
		}
	}
	return indexes
}
