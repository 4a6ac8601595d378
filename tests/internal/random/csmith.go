package random

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strconv"
)

// csmith runs Csmith with options that depend on the seed. Leaving features out
// makes the rest denser, and so reaches what the default mix seldom does.
func csmith(ctx context.Context, seed uint64, dir string) ([]byte, error) {
	dice := rand.New(rand.NewPCG(seed, 0))
	args := []string{"--seed", strconv.FormatUint(seed, 10), "--no-argc", "--concise"}
	for _, limit := range []struct {
		option    string
		low, high int
	}{
		{"--max-funcs", 2, 7},
		{"--max-block-depth", 2, 5},
		{"--max-block-size", 3, 6},
		{"--max-expr-complexity", 3, 10},
		{"--max-array-dim", 1, 3},
		{"--max-struct-fields", 2, 10},
	} {
		args = append(args, limit.option, strconv.Itoa(limit.low+dice.IntN(limit.high-limit.low+1)))
	}
	for _, option := range []string{
		"--no-volatiles", "--no-pointers", "--no-structs", "--no-unions", "--no-bitfields", "--no-packed-struct",
		"--no-consts", "--no-jumps", "--no-math64", "--no-divs", "--no-embedded-assigns", "--inline-function",
	} {
		if dice.IntN(4) == 0 {
			args = append(args, option)
		}
	}
	cmd := exec.CommandContext(ctx, "csmith", args...)
	cmd.Dir = dir
	program, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("csmith, from the packages csmith and libcsmith-dev: %w", err)
	}
	return program, nil
}
