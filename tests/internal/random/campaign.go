package random

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// A Campaign tries a generator's programs on some targets, built in some ways.
type Campaign struct {
	Hoist     string // the absolute path of the command
	Generator Generator
	Targets   []string
	Recipes   []Recipe
	// Spread gives each program just one of the targets and one of the recipes,
	// and adds random flags. That tries many more programs in the same time.
	Spread bool
	// Found is told of the first recipe with which a program fails on a target. The
	// trial can be used until it returns.
	Found func(ctx context.Context, seed uint64, t *Trial, recipe Recipe, d *Difference) error
}

// A Tally counts the programs that were tried on one target.
type Tally struct {
	Agreed, Differed, PassedOver int
	Fired                        map[string]int // the changes that each pass reported, with all recipes together
}

// Add adds the counts of u to t.
func (t *Tally) Add(u Tally) {
	t.Agreed += u.Agreed
	t.Differed += u.Differed
	t.PassedOver += u.PassedOver
	for name, n := range u.Fired {
		t.fire(name, n)
	}
}

func (t *Tally) fire(name string, n int) {
	if t.Fired == nil {
		t.Fired = map[string]int{}
	}
	t.Fired[name] += n
}

// Idle returns the passes that g should have exercised on the targets, but that never fired.
func (t *Tally) Idle(g Generator, targets ...string) []string {
	return slices.DeleteFunc(g.exercisesOn(targets), func(name string) bool { return t.Fired[name] > 0 })
}

var remarkLine = regexp.MustCompile(`(?m)^.*remark: .* \[([\w-]+)\]\n`)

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
	recipes := c.Recipes
	if c.Spread {
		dice := rand.New(rand.NewPCG(seed, 2))
		recipes = []Recipe{recipes[dice.IntN(len(recipes))].varied(dice)}
	}
	looping := false // then it would waste the whole limit on every other target too
	for i, target := range c.Targets {
		if c.Spread && seed%uint64(len(c.Targets)) != uint64(i) {
			continue
		}
		if looping {
			tallies[i].PassedOver++
			continue
		}
		t := &Trial{Hoist: c.Hoist, Generator: c.Generator, Target: target, Dir: dir}
		switch err := t.Prepare(ctx); {
		case errors.Is(err, ErrNoReference) && c.Generator.MayLoop, errors.Is(err, ErrGCCHangs):
			looping = errors.Is(err, ErrEndless)
			tallies[i].PassedOver++
		case err != nil:
			return nil, fmt.Errorf("seed %d: %w", seed, err)
		default:
			if tallies[i], err = c.tryRecipes(ctx, seed, t, recipes); err != nil {
				return nil, err
			}
		}
	}
	return tallies, ctx.Err()
}

func (c *Campaign) tryRecipes(ctx context.Context, seed uint64, t *Trial, recipes []Recipe) (Tally, error) {
	agreed := Tally{Agreed: 1}
	for _, recipe := range recipes {
		watched := recipe
		if len(c.Generator.exercisesOn(c.Targets)) > 0 {
			watched = recipe.with("-Rpass")
		}
		d, log := t.Check(ctx, watched)
		if ctx.Err() != nil {
			return Tally{}, ctx.Err()
		}
		if d != nil {
			return Tally{Differed: 1}, c.Found(ctx, seed, t, recipe, d)
		}
		for _, remark := range remarkLine.FindAllStringSubmatch(log, -1) {
			agreed.fire(remark[1], 1)
		}
	}
	return agreed, nil
}
