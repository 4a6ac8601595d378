package compare

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/cmd/hoist/internal/measure"
	"github.com/hoistcc/hoist/cmd/hoist/internal/record"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/middle"
)

// A trial is one build on its way to a Result.
type trial struct {
	Result
	builder build.Builder
	log     bytes.Buffer
	dir     *scratch.Dir

	executable string
	digest     [sha256.Size]byte // of the executable
	timeout    time.Duration     // 0 for the session's
	run        *measure.Run      // nil after a timeout
	elapsed    time.Duration
}

func (st *study) newTrial(compiler string, level middle.Level) *trial {
	t := &trial{builder: st.builder}
	t.Build = Build{Program: st.Program, Target: st.Target, Compiler: compiler, Level: level.String()}
	t.builder.Optimizer.Level, t.builder.Log = level, &t.log
	return t
}

// variant returns a fresh trial with the settings of t, whose messages nobody reads.
func (t *trial) variant() *trial {
	v := &trial{builder: t.builder, Result: Result{Build: t.Build}}
	v.builder.Log, v.builder.Probe = &v.log, build.Probe{}
	v.builder.Applied, v.builder.Missed, v.builder.Optimizer.PrintAfter = nil, nil, nil
	return v
}

// inScratch gives t a folder for as long as work takes.
func (t *trial) inScratch(work func() error) (err error) {
	if t.dir, err = scratch.New(); err != nil {
		return err
	}
	defer t.dir.Remove()
	return work()
}

func (t *trial) build(ctx context.Context, withDefinitions bool) error {
	var frames *frames
	if withDefinitions {
		frames = watchFrames(&t.builder)
	}
	program, err := t.builder.Link(ctx, t.dir)
	if err != nil {
		return err
	}
	t.executable = program.Executable
	data, err := os.ReadFile(t.executable)
	if err != nil {
		return err
	}
	t.digest = sha256.Sum256(data)
	sizes, err := measure.Sizes(program.Objects)
	if err != nil {
		return err
	}
	if t.CodeBytes = sizes.Code; withDefinitions {
		t.Definitions = frames.definitions(sizes, program.Objects)
	}
	return nil
}

func (s *session) measure(ctx context.Context, t *trial) (err error) {
	if t.timeout == 0 {
		t.timeout = s.Timeout
	}
	ctx, cancel := context.WithTimeout(ctx, t.timeout)
	defer cancel()
	start := time.Now()
	if t.run, err = s.meters[t.Target].Measure(ctx, t.executable, s.input); err != nil {
		return t.excuseTimeout(err)
	}
	t.elapsed, t.Status = time.Since(start), t.run.Exit.Status
	if t.run.Exit.Signal != nil {
		t.Failure = fmt.Sprintf("crashed: %v", t.run.Exit.Signal)
		return nil
	}
	t.Cost = t.run.Profile.Cost
	if s.Functions {
		t.Functions = t.run.Profile.Functions
	}
	return nil
}

func (s *session) buildAndMeasure(ctx context.Context, t *trial, withDefinitions bool) error {
	if err := t.build(ctx, withDefinitions); err != nil {
		return err
	}
	return s.measure(ctx, t)
}

func (s *session) time(ctx context.Context, t *trial) error {
	if t.Failure != "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, t.timeout)
	defer cancel()
	elapsed, err := s.meters[t.Target].Time(ctx, t.executable, s.input)
	t.NativeSeconds = elapsed.Seconds()
	return t.excuseTimeout(err)
}

// excuseTimeout makes a timeout a result, and returns any other error.
func (t *trial) excuseTimeout(err error) error {
	if !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	t.Failure, t.Cost, t.Functions, t.run = fmt.Sprintf("timed out after %v", t.timeout), cycles.Cost{}, nil, nil
	return nil
}

// behavesLike is false if either timed out.
func (t *trial) behavesLike(other *trial) bool {
	return t.run != nil && other.run != nil && t.run.Behaviour == other.run.Behaviour
}

// record builds the program once more at the focus, with a Recorder watching.
func (s *session) record(ctx context.Context, st *study) error {
	if !s.Record {
		return nil
	}
	s.bar.Start("recording the passes", 1)
	t := st.focus.variant()
	recorder := record.Attach(&t.builder)
	return t.inScratch(func() error {
		err := t.build(ctx, false)
		if err == nil && st.focus.Failure == "" { // the code is the same, so the run need not be repeated
			err = recorder.Charge(t.executable, st.focus.run.Profile.ByAddress)
		}
		if err == nil {
			st.Record = recorder.Record()
		}
		return err
	})
}
