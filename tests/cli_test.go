package tests

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestCommandLine runs the scripts in cli. They find hoist on the PATH and as $HOIST,
// and the checkout as $ROOT.
func TestCommandLine(t *testing.T) {
	t.Parallel()
	cache := t.TempDir()
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "cli",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("HOIST", hoist)
			env.Setenv("ROOT", root)
			env.Setenv("PATH", filepath.Dir(hoist)+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("XDG_CACHE_HOME", cache)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"tidy": tidy, "worker": worker},
	})
}

// tidy checks that hoist has left no temporary file behind.
func tidy(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) > 0 {
		ts.Fatalf("usage: tidy")
	}
	for _, pattern := range []string{filepath.Join(ts.Getenv("TMPDIR"), "*"), ts.MkAbs(".hoist-*")} {
		left, err := filepath.Glob(pattern)
		ts.Check(err)
		if left != nil {
			ts.Fatalf("left behind: %v", left)
		}
	}
}
