// Package scratch keeps unfinished files out of the user's sight.
package scratch

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
)

// A Dir is a private temporary folder.
type Dir struct{ path string }

// New creates a Dir. Its name always has the same length, since glibc's
// start-up code takes longer for a program with a longer path.
func New() (*Dir, error) {
	path, err := filepath.Abs(filepath.Join(os.TempDir(), "hoist-"+rand.Text()[:12]))
	if err == nil {
		err = os.Mkdir(path, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot create a temporary folder (TMPDIR says where): %w", err)
	}
	return &Dir{path}, nil
}

// Path returns the path of a file in the folder.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, name) }

// Remove deletes the folder and all that it holds.
func (d *Dir) Remove() {
	_ = os.RemoveAll(d.path) // the work itself is done, or has its own error
}
