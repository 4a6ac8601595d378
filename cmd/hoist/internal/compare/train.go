package compare

import (
	"context"
	"fmt"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/measure"
	"github.com/hoistcc/hoist/cmd/hoist/internal/scratch"
)

// withProfile names the builds that use a profile, as a compiler.
const withProfile = "hoist-pgo"

// train makes the profiles for t, by running an instrumented build as t will be run.
func (s *session) train(ctx context.Context, t *trial) error {
	dir, err := scratch.New()
	if err != nil {
		return err
	}
	defer dir.Remove()
	t.builder.Profiling = build.Profiling{Mode: build.UseProfile, Dir: t.dir.Path("profiles")}
	trainer := t.builder
	trainer.Profiling.Mode, trainer.Applied, trainer.Missed = build.GenerateProfile, nil, nil
	program, err := trainer.Link(ctx, dir)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, s.Timeout)
	defer cancel()
	switch exit, err := measure.Try(ctx, trainer.Tools, program.Executable, s.input); {
	case err != nil:
		return fmt.Errorf("the training run failed: %w", err)
	case exit.Signal != nil:
		return fmt.Errorf("the training run crashed: %v", exit.Signal)
	}
	return nil
}
