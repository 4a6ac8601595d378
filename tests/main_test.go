// Package tests checks the hoist command from outside, as its users meet it.
package tests

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// hoist is the path of the command, which TestMain builds.
var hoist string

func TestMain(m *testing.M) {
	if err := withHoist(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withHoist(m *testing.M) error {
	dir, err := os.MkdirTemp("", "hoist-tests-")
	if err != nil {
		return err
	}
	hoist = filepath.Join(dir, "hoist")
	output, err := exec.Command("go", "build", "-buildvcs=false", "-o", hoist, "../cmd/hoist").CombinedOutput()
	if err != nil {
		return errors.Join(fmt.Errorf("building hoist: %w\n%s", err, output), os.RemoveAll(dir))
	}
	m.Run()
	return os.RemoveAll(dir)
}

// hangLimit is far beyond what any command here needs; it makes a hang a failure with a name.
const hangLimit = 3 * time.Minute

// run returns the standard output of a command, which must succeed.
func run(t *testing.T, name string, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) } // so that hoist stops QEMU
	cmd.WaitDelay = 10 * time.Second
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	return string(stdout)
}

// glob returns the files that match a pattern, of which there must be some.
func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || paths == nil {
		t.Fatalf("no files match %s: %v", pattern, err)
	}
	return paths
}
