package random

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/middle"
)

// A Recipe is one way to build a program: hoist's flags, the level first. With
// -fprofile-use, a counting build runs beforehand.
type Recipe []string

const useProfile = "-fprofile-use"

// Level returns the -O flag.
func (r Recipe) Level() string { return r[0] }

func (r Recipe) String() string { return strings.Join(r, " ") }

func (r Recipe) with(flags ...string) Recipe { return slices.Concat(r, flags) }

// varied returns the recipe with random flags added, none of which may change
// what a program prints. Switching passes off, or on below their level, lets
// the others meet code that they otherwise never see.
func (r Recipe) varied(dice *rand.Rand) Recipe {
	for _, flag := range []string{
		"-flto", useProfile, "-g", "-fwrapv", "-fno-strict-aliasing", "-fbounds-check", "-fstack-protector-strong", "-fno-omit-frame-pointer",
	} {
		if dice.IntN(6) == 0 {
			r = r.with(flag)
		}
	}
	share := []float64{0, 0.03, 0.1, 0.3}[dice.IntN(4)]
	for _, p := range middle.Passes() {
		runs := slices.ContainsFunc(p.Levels, func(l middle.Level) bool { return "-O"+l.String() == r.Level() })
		switch {
		case dice.Float64() >= share:
		case runs:
			r = r.with("-fno-" + p.Name)
		default:
			r = r.with("-f" + p.Name)
		}
	}
	return r
}
