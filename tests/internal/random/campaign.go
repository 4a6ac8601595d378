package random

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A Campaign tries a generator's programs on some targets at some levels.
type Campaign struct {
	Hoist     string // the absolute path of the command
	Generator Generator
	Targets   []string
	Levels    []string // as flags, such as -O2
	// Found is told of the first level at which a program fails on a target. The
	// trial can be used until it returns.
	Found func(ctx context.Context, seed uint64, t *Trial, level string, d *Difference) error
}

// A Tally counts the programs that were tried on one target.
type Tally struct{ Agreed, Differed, PassedOver int }

// Add adds the counts of u to t.
func (t *Tally) Add(u Tally) {
	t.Agreed += u.Agreed
	t.Differed += u.Differed
	t.PassedOver += u.PassedOver
}

// Try tests the program of one seed, and returns a tally for each target. It
// may be called for several seeds at once.
func (c *Campaign) Try(ctx context.Context, seed uint64) (tallies []Tally, err error) {
	dir, err := os.MkdirTemp("", "hoist-random-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	program, err := c.Generator.Write(ctx, seed, dir)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(dir, SourceName), program, 0o666); err != nil {
		return nil, err
	}
	tallies = make([]Tally, len(c.Targets))
	looping := false // then it would waste the whole limit on every other target too
	for i, target := range c.Targets {
		if looping {
			tallies[i].PassedOver++
			continue
		}
		t := &Trial{Hoist: c.Hoist, Generator: c.Generator, Target: target, Dir: dir}
		switch err := t.Prepare(ctx); {
		case errors.Is(err, ErrNoReference) && c.Generator.MayLoop:
			looping = errors.Is(err, context.DeadlineExceeded)
			tallies[i].PassedOver++
		case err != nil:
			return nil, fmt.Errorf("seed %d: %w", seed, err)
		default:
			if tallies[i], err = c.tryLevels(ctx, seed, t); err != nil {
				return nil, err
			}
		}
	}
	return tallies, ctx.Err()
}

func (c *Campaign) tryLevels(ctx context.Context, seed uint64, t *Trial) (Tally, error) {
	for _, level := range c.Levels {
		d, _ := t.Check(ctx, level)
		if ctx.Err() != nil {
			return Tally{}, ctx.Err()
		}
		if d != nil {
			return Tally{Differed: 1}, c.Found(ctx, seed, t, level, d)
		}
	}
	return Tally{Agreed: 1}, nil
}
