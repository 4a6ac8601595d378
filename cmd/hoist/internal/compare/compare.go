// Package compare builds one program in several ways, measures each build,
// and checks that they behave alike.
package compare

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/cmd/hoist/internal/measure"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/middle"
)

// Options say which builds to make, and how to run them.
type Options struct {
	Levels []middle.Level
	// Peers are other compilers, each used at every level.
	Peers []string
	Args  []string
	// Timeout limits each run.
	Timeout time.Duration
	// Functions adds each function's cost to the results.
	Functions bool
	// PGO adds a build at each level that uses the profile of a run with the same arguments.
	PGO bool
}

// A Result is the measurement of one build. Its JSON names are a stable interface.
type Result struct {
	Program  string `json:"program"`
	Target   string `json:"target"`
	Compiler string `json:"compiler"`
	Level    string `json:"level"`
	cycles.Cost
	CodeBytes uint64 `json:"code_bytes"`
	// Agrees says that the output and status are those of the first build that ran to its end.
	Agrees bool `json:"agrees"`
	Status int  `json:"status"`
	// Failure says why the program did not run to its end. It then has no cost.
	Failure       string            `json:"failure,omitempty"`
	NativeSeconds float64           `json:"native_seconds,omitempty"`
	Functions     []cycles.Function `json:"functions,omitempty"`
}

// Name returns the compiler and level, as in "hoist -O2".
func (r *Result) Name() string { return r.Compiler + " -O" + r.Level }

// A trial is one build on its way to a Result.
type trial struct {
	Result
	builder    build.Builder
	log        bytes.Buffer
	dir        *scratch.Dir
	executable string
	behaviour  measure.Behaviour
}

// Run returns a result for hoist at each level, then for each peer at each level.
func Run(ctx context.Context, b *build.Builder, opts Options) ([]Result, error) {
	trials, err := plan(b, opts)
	if err != nil {
		return nil, err
	}
	for _, t := range trials {
		if t.dir, err = scratch.New(); err != nil {
			return nil, err
		}
		defer t.dir.Remove()
	}
	if err := buildAll(ctx, b, trials, opts); err != nil {
		return nil, err
	}

	meter, err := measure.NewMeter(ctx, b.Tools, trials[0].dir)
	if err != nil {
		return nil, err
	}
	if meter.Fallback != nil {
		fmt.Fprintf(b.Log, "hoist: warning: counting from QEMU's log, which is slow: %v\n", meter.Fallback)
	}
	for _, err := range jobs.Each(len(trials), func(i int) error { return trials[i].measure(ctx, meter, opts) }) {
		if err != nil {
			return nil, err
		}
	}
	if b.Tools.Native() {
		for _, t := range trials { // one at a time, so that they do not slow each other
			if err := t.time(ctx, meter, opts); err != nil {
				return nil, err
			}
		}
	}
	return judge(trials), nil
}

func plan(b *build.Builder, opts Options) ([]*trial, error) {
	var trials []*trial
	own := []string{"hoist"}
	if opts.PGO {
		own = append(own, withProfile)
	}
	for i, compiler := range slices.Concat(own, opts.Peers) {
		builder := *b
		builder.Static = true // the dynamic loader's work would be counted too
		if i >= len(own) {
			var err error
			if builder.Peer, err = b.Tools.Peer(compiler); err != nil {
				return nil, err
			}
		}
		for _, level := range opts.Levels {
			t := &trial{builder: builder}
			t.Result = Result{Program: b.FirstFile(), Target: b.Target.Name, Compiler: compiler, Level: level.String()}
			t.builder.Optimizer.Level, t.builder.Log = level, &t.log
			t.builder.NoWarnings = b.NoWarnings || len(trials) > 0 // once is enough
			trials = append(trials, t)
		}
	}
	return trials, nil
}

// buildAll reports the first build that fails, since the others mostly fail alike.
func buildAll(ctx context.Context, b *build.Builder, trials []*trial, opts Options) error {
	errs := jobs.Each(len(trials), func(i int) error {
		t := trials[i]
		if t.Compiler == withProfile {
			if err := t.train(ctx, opts); err != nil {
				return err
			}
		}
		program, err := t.builder.Link(ctx, t.dir)
		if err != nil {
			return err
		}
		t.executable = program.Executable
		t.CodeBytes, err = measure.CodeBytes(program.Objects)
		return err
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	for i, t := range trials {
		fmt.Fprint(b.Log, t.log.String())
		switch {
		case errs[i] != nil && i > 0:
			return errors.Join(errs[i], fmt.Errorf("the build with %s failed", t.Name()))
		case errs[i] != nil:
			return errs[i]
		}
	}
	return nil
}

func (t *trial) measure(ctx context.Context, meter *measure.Meter, opts Options) error {
	ctx, cancel := context.WithTimeout(ctx, opts.Timeout)
	defer cancel()
	run, err := meter.Measure(ctx, t.executable, opts.Args)
	if err != nil {
		return t.excuseTimeout(err, opts)
	}
	t.behaviour, t.Status = run.Behaviour, run.Exit.Status
	if run.Exit.Signal != nil {
		t.Failure = fmt.Sprintf("crashed: %v", run.Exit.Signal)
		return nil
	}
	t.Cost = run.Profile.Cost
	if opts.Functions {
		t.Functions = run.Profile.Functions
	}
	return nil
}

func (t *trial) time(ctx context.Context, meter *measure.Meter, opts Options) error {
	if t.Failure != "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, opts.Timeout)
	defer cancel()
	elapsed, err := meter.Time(ctx, t.executable, opts.Args)
	t.NativeSeconds = elapsed.Seconds()
	return t.excuseTimeout(err, opts)
}

// excuseTimeout makes a timeout a result, and returns any other error.
func (t *trial) excuseTimeout(err error, opts Options) error {
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	t.Failure, t.Cost, t.Functions = fmt.Sprintf("timed out after %v", opts.Timeout), cycles.Cost{}, nil
	return nil
}

func judge(trials []*trial) []Result {
	reference := slices.IndexFunc(trials, func(t *trial) bool { return t.Failure == "" })
	results := make([]Result, len(trials))
	for i, t := range trials {
		results[i] = t.Result
		results[i].Agrees = t.Failure == "" && t.behaviour == trials[reference].behaviour
	}
	return results
}
