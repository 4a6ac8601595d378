// Package results reads what hoist compare measures.
package results

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
)

// A Result is one build of one program.
type Result struct {
	Compiler     string `json:"compiler"`
	Level        string `json:"level"`
	Instructions int64  `json:"instructions"`
	Cycles       int64  `json:"cycles"`
	CodeBytes    int64  `json:"code_bytes"`
}

// Compare runs hoist compare. It fails unless all the builds agree.
func Compare(ctx context.Context, hoist string, args ...string) ([]Result, error) {
	cmd := exec.CommandContext(ctx, hoist, append([]string{"compare", "--json"}, args...)...)
	text, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, fmt.Errorf("%v: %w\n%s", cmd, err, exit.Stderr)
	} else if err != nil {
		return nil, err
	}
	var report struct {
		Results []Result `json:"results"`
	}
	err = json.Unmarshal(text, &report)
	return report.Results, err
}
