package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"

	"github.com/hoistcc/hoist/tests/internal/random"
	"github.com/hoistcc/hoist/tests/internal/results"
)

type setup struct {
	hoist, target string
	flags         []string
}

// Each column is hoist over gcc at the same level, unless it says otherwise.
// The best peer is the faster of gcc -O3 and clang -O3.
var headings = [...]string{"cycles -O2", "-O3 / best peer", "-O3 / own -O2", "size -O2", "size -Os", "compile -O2"}

type ratios [len(headings)]float64

func (s setup) measure(ctx context.Context, p program) (ratios, error) {
	all, err := results.Compare(ctx, s.hoist,
		slices.Concat([]string{"--target=" + s.target, "--levels=2,3,s", "--peer=gcc,clang"}, s.flags, p.files, []string{"-lm"})...)
	if err != nil {
		return ratios{}, err
	}
	cycles, size := map[string]float64{}, map[string]float64{}
	for _, r := range all {
		cycles[r.Compiler+r.Level], size[r.Compiler+r.Level] = float64(r.Cycles), float64(r.CodeBytes)
	}
	ours, err := s.compileTime(ctx, p, s.hoist, "--target="+s.target)
	if err != nil {
		return ratios{}, err
	}
	theirs, err := s.compileTime(ctx, p, random.GCC(s.target)...)
	return ratios{
		cycles["hoist2"] / cycles["gcc2"], cycles["hoist3"] / min(cycles["gcc3"], cycles["clang3"]), cycles["hoist3"] / cycles["hoist2"],
		size["hoist2"] / size["gcc2"], size["hoists"] / size["gccs"], ours / theirs,
	}, err
}

// compileTime returns the CPU seconds that a compiler takes to turn p into assembly.
func (s setup) compileTime(ctx context.Context, p program, compiler ...string) (float64, error) {
	var seconds float64
	for _, file := range p.files {
		cmd := exec.CommandContext(ctx, compiler[0], slices.Concat(compiler[1:], s.flags, []string{"-O2", "-w", "-S", "-o", os.DevNull, file})...)
		if output, err := cmd.CombinedOutput(); err != nil {
			return 0, fmt.Errorf("%v: %w\n%s", cmd, err, output)
		}
		seconds += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	return seconds, nil
}
