package compare

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
)

type program struct {
	name   string
	inputs []build.Input
}

// programs makes a program of each file that defines main, with all the inputs that do not.
func programs(ctx context.Context, b *build.Builder) []program {
	whole := []program{{b.FirstFile(), b.Inputs}}
	if len(b.Inputs) < 2 {
		return whole
	}
	isMain := make([]bool, len(b.Inputs))
	jobs.Each(len(b.Inputs), func(i int) error {
		isMain[i] = b.DefinesMain(ctx, b.Inputs[i])
		return nil
	})
	var list []program
	for i, main := range b.Inputs {
		if !isMain[i] || slices.Index(b.Inputs, main) < i {
			continue
		}
		p := program{name: main.Name}
		for j, in := range b.Inputs {
			if j == i || !isMain[j] {
				p.inputs = append(p.inputs, in)
			}
		}
		list = append(list, p)
	}
	if len(list) < 2 {
		return whole
	}
	return list
}

// prepareInput copies the standard input to a file, so that every run reads it in the same pieces.
func (s *session) prepareInput(ctx context.Context) error {
	s.input.Args = s.Args
	var data []byte
	if err := jobs.Interruptible(ctx, func() (err error) { data, err = readInput(s.Stdin); return err }); err != nil {
		return err
	}
	if len(data) == 0 {
		return nil
	}
	dir, err := s.newDir()
	if err != nil {
		return err
	}
	s.input.Stdin = dir.Path("stdin")
	return os.WriteFile(s.input.Stdin, data, 0o600)
}

// readInput takes our own input unasked only if that is a file. A pipe may never end.
func readInput(path string) ([]byte, error) {
	switch path {
	case "-":
		return io.ReadAll(os.Stdin)
	case "":
		if info, err := os.Stdin.Stat(); err != nil || !info.Mode().IsRegular() {
			return nil, nil
		}
		at, err := os.Stdin.Seek(0, io.SeekCurrent)
		if err != nil {
			return nil, err
		}
		return io.ReadAll(io.NewSectionReader(os.Stdin, at, math.MaxInt64-at)) // a shell's loop may be reading it too
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	return data, nil
}
