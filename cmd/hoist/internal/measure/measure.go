// Package measure runs executables under QEMU and reports what they cost.
//
// Any compiler's executable is measured in the same way. Every run gets the
// same name, an empty environment and the same random seed, so
// that counts repeat exactly.
package measure

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

// A Meter measures the executables of one target. It is safe for concurrent use.
type Meter struct {
	tools  *toolchain.Toolchain
	plugin string // empty if QEMU's log must serve instead
	// Fallback says why counts come from QEMU's log, which is slow. It is nil if they do not.
	Fallback error
}

// NewMeter prepares to measure. It may keep files in dir for as long as it is used.
func NewMeter(ctx context.Context, tools *toolchain.Toolchain, dir *scratch.Dir) (*Meter, error) {
	if _, err := tools.Emulator(); err != nil {
		return nil, err
	}
	m := &Meter{tools: tools}
	m.plugin, m.Fallback = m.findPlugin(ctx, dir)
	return m, ctx.Err()
}

// An Input is what a run is given.
type Input struct {
	Args  []string
	Stdin string // a file's path, or "" for no input
}

// keptOutput is the bytes of output that a Run holds.
const keptOutput = 1 << 20

// A Behaviour is what two builds of one program must have in common.
type Behaviour struct {
	Exit   toolchain.Exit
	Digest [sha256.Size]byte // of the output, since a wrong program may print without end
}

// A Run is one measured run.
type Run struct {
	Behaviour
	// Output is the start of the standard output.
	Output []byte
	// Profile is nil if a signal killed the program.
	Profile *cycles.Profile
}

// Measure runs a static executable to its end, or until ctx ends. It may
// write files beside the executable.
func (m *Meter) Measure(ctx context.Context, executable string, in Input) (*Run, error) {
	count := m.countWithPlugin
	if m.plugin == "" {
		count = m.countWithLog
	}
	run, blocks, err := count(ctx, executable, in)
	if err != nil {
		return nil, err
	}
	if run.Exit.Signal == nil {
		run.Profile, err = m.tools.Machine().Price(executable, blocks)
	}
	return &run, err
}

// Time returns the shortest of a few runs of an executable that needs no QEMU.
func (m *Meter) Time(ctx context.Context, executable string, in Input) (time.Duration, error) {
	var times [3]time.Duration
	for i := range times {
		cmd, err := m.tools.Command(ctx, executable, argv(in.Args))
		if err != nil {
			return 0, err
		}
		start := time.Now()
		if _, err := observe(ctx, cmd, in); err != nil {
			return 0, err
		}
		times[i] = time.Since(start)
	}
	return slices.Min(times[:]), nil
}

// Try runs an executable as Measure would, but counts nothing.
func Try(ctx context.Context, tools *toolchain.Toolchain, executable string, in Input) (toolchain.Exit, error) {
	cmd, err := tools.Command(ctx, executable, argv(in.Args))
	if err != nil {
		return toolchain.Exit{}, err
	}
	run, err := observe(ctx, cmd, in)
	return run.Exit, err
}

func argv(args []string) []string { return append([]string{"program"}, args...) }

func (m *Meter) emulate(ctx context.Context, executable string, args []string, flags ...string) (*exec.Cmd, error) {
	return m.tools.Emulate(ctx, executable, argv(args), append(flags, "-seed", "1")...)
}

// observe returns a Run with no Profile.
func observe(ctx context.Context, cmd *exec.Cmd, in Input) (run Run, err error) {
	if in.Stdin != "" {
		file, openErr := os.Open(in.Stdin)
		if openErr != nil {
			return Run{}, openErr
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		cmd.Stdin = file
	}
	digest, start := sha256.New(), new(head)
	cmd.Env, cmd.Stdout = []string{}, io.MultiWriter(digest, start)
	exit, err := toolchain.Execute(ctx, cmd)
	if err != nil {
		return Run{}, fmt.Errorf("running the program: %w", err)
	}
	return Run{Behaviour: Behaviour{exit, [sha256.Size]byte(digest.Sum(nil))}, Output: *start}, nil
}

// A head keeps the start of what is written to it.
type head []byte

func (h *head) Write(data []byte) (int, error) {
	*h = append(*h, data[:min(len(data), keptOutput-len(*h))]...)
	return len(data), nil
}
