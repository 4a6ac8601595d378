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
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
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
