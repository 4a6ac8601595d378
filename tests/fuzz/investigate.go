package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/tests/internal/random"
)

const scriptName = "reproduces.sh"

// investigate keeps a failing program in a folder of its own, names the step
// that is to blame, and shrinks the program.
func (o *options) investigate(ctx context.Context, seed uint64, t *random.Trial, recipe random.Recipe, d *random.Difference) error {
	dir := filepath.Join(o.keep, fmt.Sprintf("%s-%d-%s%s", o.Generator.Name, seed, t.Target, recipe.Level()))
	program, err := os.ReadFile(filepath.Join(t.Dir, random.SourceName))
	if err != nil {
		return err
	}
	script, err := o.script(t.Target, recipe, d.Symptom)
	if err != nil {
		return err
	}
	report := fmt.Sprintf("%s: with %s: %s: %s\n%s\n", dir, recipe, d.Symptom, strings.TrimSpace(d.Detail), t.Bisect(ctx, recipe))
	fmt.Println(report)
	err = errors.Join(
		os.MkdirAll(dir, 0o777),
		os.WriteFile(filepath.Join(dir, "original.c"), program, 0o666),
		os.WriteFile(filepath.Join(dir, random.SourceName), program, 0o666),
		os.WriteFile(filepath.Join(dir, "report.txt"), []byte(report), 0o666),
		os.WriteFile(filepath.Join(dir, scriptName), []byte(script), 0o777),
	)
	if err == nil && o.shrink {
		shrink(ctx, dir, o.jobs)
	}
	return err
}

// script returns a shell script that succeeds while the program in the current folder shows a symptom.
func (o *options) script(target string, recipe random.Recipe, symptom random.Symptom) (string, error) {
	self, err := os.Executable()
	quote := func(path string) string { return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'" }
	return fmt.Sprintf("#!/bin/sh\nexec %s --hoist=%s --generator=%s --targets=%s --levels=%s --flags=%s --reproduces=%s\n",
		quote(self), quote(o.Hoist), o.Generator.Name, target, strings.TrimPrefix(recipe.Level(), "-O"), quote(strings.Join(recipe[1:], ",")), symptom), err
}

// shrink runs cvise in dir. Its failure is no reason to stop the search.
func shrink(ctx context.Context, dir string, jobs int) {
	cmd := exec.CommandContext(ctx, "cvise", "--tidy", "--n", strconv.Itoa(jobs), "./"+scriptName, random.SourceName)
	cmd.Dir = dir
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	log, err := cmd.CombinedOutput()
	path := filepath.Join(dir, "cvise.log")
	if err := errors.Join(err, os.WriteFile(path, log, 0o666)); err != nil {
		fmt.Printf("%s: cvise did not finish (%v); see %s\n", dir, err, path)
		return
	}
	fmt.Printf("%s: shrunk to %s\n", dir, random.SourceName)
}
