// Package compare builds programs in several ways, measures each build, and
// checks that they behave alike.
package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
	"github.com/hoistcc/hoist/cmd/hoist/internal/measure"
	"github.com/hoistcc/hoist/cmd/hoist/internal/progress"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
	"github.com/hoistcc/hoist/middle"
)

// Options say which builds to make, and how to run them.
type Options struct {
	// Targets, if there are any, stand in for the Config's.
	Targets []*backend.Target
	Levels  []middle.Level
	// Focus is the level to look into. If it is not among the levels, -O2 or else the last serves.
	Focus *middle.Level
	// Peers are other compilers, each used at every level.
	Peers []string
	Args  []string
	// Stdin names the file that every run reads, or is "-" for our own standard input.
	Stdin string
	// Timeout limits each run.
	Timeout time.Duration
	// Functions adds each function's cost to the results.
	Functions bool
	// PGO adds a build at each level that uses the profile of a run with the same arguments.
	PGO bool
	// Ablate adds a build without each pass.
	Ablate bool
	// Record keeps the story of the build at the focus.
	Record bool
}

func (o *Options) focus() middle.Level {
	switch {
	case o.Focus != nil && slices.Contains(o.Levels, *o.Focus):
		return *o.Focus
	case slices.Contains(o.Levels, middle.O2):
		return middle.O2
	}
	return slices.Max(o.Levels)
}

// A session is one comparison under way.
type session struct {
	Options
	bar    *progress.Bar
	input  measure.Input
	meters map[string]*measure.Meter // by target
	dirs   []*scratch.Dir
}

// A study is a Subject in the making.
type study struct {
	*Subject
	builder build.Builder
	trials  []*trial // one for each result
	focus   *trial
}

// Run returns a Subject for each program on each target. Messages and progress go to log.
func Run(ctx context.Context, config build.Config, opts Options, log io.Writer) ([]*Subject, error) {
	s := &session{Options: opts, bar: progress.New(log), meters: map[string]*measure.Meter{}}
	defer s.close()
	studies, err := s.plan(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := s.prepareInput(ctx); err != nil {
		return nil, err
	}
	if err := s.measureAll(ctx, studies); err != nil {
		return nil, err
	}
	var subjects []*Subject
	for _, st := range studies {
		subjects = append(subjects, st.Subject)
		for _, stage := range []func(context.Context, *study) error{s.diagnose, s.ablate, s.record} {
			if err := stage(ctx, st); err != nil {
				return nil, err
			}
		}
	}
	markBest(subjects)
	return subjects, s.compareStates(ctx, studies)
}

func (s *session) close() {
	s.bar.Clear()
	for _, dir := range s.dirs {
		dir.Remove()
	}
}

// newDir returns a folder that lasts as long as the session.
func (s *session) newDir() (*scratch.Dir, error) {
	dir, err := scratch.New()
	if err == nil {
		s.dirs = append(s.dirs, dir)
	}
	return dir, err
}

// each runs the jobs of a stage in parallel, and returns their errors in order.
func (s *session) each(stage string, n int, work func(i int) error) []error {
	s.bar.Start(stage, n)
	return jobs.Each(n, func(i int) error {
		defer s.bar.Advance()
		return work(i)
	})
}

func (s *session) plan(ctx context.Context, config build.Config) (studies []*study, err error) {
	targets := s.Targets
	if targets == nil {
		targets = []*backend.Target{config.Target}
	}
	config.Linker.Static = true // the dynamic loader's work would be counted too
	whole, err := build.New(ctx, config, s.bar)
	if err != nil {
		return nil, err
	}
	for _, p := range programs(ctx, whole) {
		for i, target := range targets {
			own := config
			own.Target, own.Inputs = target, p.inputs
			own.NoWarnings = config.NoWarnings || i > 0 // once is enough
			st, err := s.newStudy(ctx, p.name, own)
			if err != nil {
				return nil, err
			}
			studies = append(studies, st)
		}
	}
	return studies, nil
}

func (s *session) newStudy(ctx context.Context, program string, config build.Config) (*study, error) {
	b, err := build.New(ctx, config, s.bar)
	if err != nil {
		return nil, err
	}
	st := &study{builder: *b, Subject: &Subject{Program: program, Target: b.Target.Name, Machine: b.Tools.Machine(), Focus: s.focus()}}
	own := []string{Hoist}
	if s.PGO {
		own = append(own, withProfile)
	}
	for i, compiler := range slices.Concat(own, s.Peers) {
		for _, level := range s.Levels {
			t := st.newTrial(compiler, level)
			t.builder.NoWarnings = b.NoWarnings || len(st.trials) > 0
			if i >= len(own) {
				if t.builder.Peer, err = b.Tools.Peer(compiler); err != nil {
					return nil, err
				}
			}
			if t.dir, err = s.newDir(); err != nil {
				return nil, err
			}
			if i == 0 && level == st.Focus {
				st.focus = t
			}
			st.trials = append(st.trials, t)
		}
	}
	return st, nil
}

func (s *session) measureAll(ctx context.Context, studies []*study) error {
	var trials []*trial
	for _, st := range studies {
		trials = append(trials, st.trials...)
	}
	if err := s.buildAll(ctx, trials); err != nil {
		return err
	}
	for _, st := range studies {
		if err := s.prepareMeter(ctx, &st.builder); err != nil {
			return err
		}
	}
	if err := cmp.Or(s.each("running", len(trials), func(i int) error { return s.measure(ctx, trials[i]) })...); err != nil {
		return err
	}
	native := slices.DeleteFunc(trials, func(t *trial) bool { return !t.builder.Tools.Native() })
	s.bar.Start("timing", len(native))
	for _, t := range native { // one at a time, so that they do not slow each other
		if err := s.time(ctx, t); err != nil {
			return err
		}
		s.bar.Advance()
	}
	for _, st := range studies {
		reference := st.reference()
		for _, t := range st.trials {
			t.Agrees = t.Failure == "" && t.behavesLike(reference)
			st.Results = append(st.Results, t.Result)
		}
	}
	return nil
}

// reference returns the first build that ran to its end, or nil.
func (st *study) reference() *trial {
	if i := slices.IndexFunc(st.trials, func(t *trial) bool { return t.Failure == "" }); i >= 0 {
		return st.trials[i]
	}
	return nil
}

// buildAll reports the first build that fails, since the others mostly fail alike.
func (s *session) buildAll(ctx context.Context, trials []*trial) error {
	errs := s.each("building", len(trials), func(i int) error {
		if trials[i].Compiler == withProfile {
			if err := s.train(ctx, trials[i]); err != nil {
				return err
			}
		}
		return trials[i].build(ctx, s.Functions)
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	for i, t := range trials {
		fmt.Fprint(s.bar, t.log.String())
		switch {
		case errs[i] != nil && i > 0:
			return errors.Join(errs[i], fmt.Errorf("the build of %s for %s with %s failed", t.Program, t.Target, t.Name()))
		case errs[i] != nil:
			return errs[i]
		}
	}
	return nil
}

func (s *session) prepareMeter(ctx context.Context, b *build.Builder) error {
	if s.meters[b.Target.Name] != nil {
		return nil
	}
	dir, err := s.newDir()
	if err != nil {
		return err
	}
	meter, err := measure.NewMeter(ctx, b.Tools, dir)
	if err != nil {
		return err
	}
	if meter.Fallback != nil && len(s.meters) == 0 {
		fmt.Fprintf(s.bar, "hoist: warning: counting from QEMU's log, which is slow: %v\n", meter.Fallback)
	}
	s.meters[b.Target.Name] = meter
	return nil
}
