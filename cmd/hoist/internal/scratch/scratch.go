// Package scratch keeps unfinished files out of the user's sight.
package scratch

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A Dir is a private temporary folder.
type Dir struct{ path string }

// New creates a Dir. Its name always has the same length, since glibc's
// start-up code takes longer for a program with a longer path.
func New() (*Dir, error) {
	path, err := filepath.Abs(filepath.Join(os.TempDir(), "hoist-"+randomName()))
	if err == nil {
		err = os.Mkdir(path, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot create a temporary folder: %w", err)
	}
	return &Dir{path}, nil
}

// Path returns the path of a file in the folder.
func (d *Dir) Path(name string) string { return filepath.Join(d.path, name) }

// Remove deletes the folder and all that it holds.
func (d *Dir) Remove() {
	_ = os.RemoveAll(d.path) // the work itself is done, or has its own error
}

// Publish writes a file that appears whole or not at all. A path that names
// no regular file, such as /dev/null or /dev/stdout, is written in place.
func Publish(path string, data []byte, mode fs.FileMode) error {
	var err error
	if info, statErr := os.Lstat(path); statErr == nil && !info.Mode().IsRegular() {
		err = os.WriteFile(path, data, mode)
	} else {
		draft := filepath.Join(filepath.Dir(path), ".hoist-"+randomName())
		if err = os.WriteFile(draft, data, mode); err == nil {
			err = os.Rename(draft, path)
		}
		if err != nil {
			_ = os.Remove(draft) // it may not exist
		}
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return nil
}

func randomName() string { return rand.Text()[:12] }
