// Package output gives the user finished files, all whole or none at all.
package output

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
)

// Standard is the path that stands for the standard output.
const Standard = "-"

// A File is held in memory until all the work has succeeded.
type File struct {
	Path       string
	Data       []byte
	Executable bool
}

// A draft is a File under a temporary name, beside the place that it is to take.
type draft struct {
	File
	name, place string
}

// Write replaces no file until all are ready. A symbolic link stays, and what it
// leads to is replaced. Devices, pipes and open descriptors are written in place.
func Write(ctx context.Context, files ...File) error {
	var drafts []draft
	var streams []File
	defer func() {
		for _, d := range drafts {
			_ = os.Remove(d.name) // it is gone if all went well
		}
	}()
	taken := map[string][]byte{}
	for _, f := range files {
		place, err := regularPlace(f.Path)
		switch earlier, twice := taken[place]; {
		case err != nil:
			return f.failure(err)
		case place == "":
			streams = append(streams, f)
			continue
		case twice && !bytes.Equal(earlier, f.Data):
			return fmt.Errorf("two outputs would both be written to %s", f.Path)
		}
		d := draft{f, filepath.Join(filepath.Dir(place), ".hoist-"+rand.Text()), place}
		taken[place], drafts = f.Data, append(drafts, d)
		if err := os.WriteFile(d.name, f.Data, f.mode()); err != nil {
			return f.failure(err)
		}
	}
	for _, f := range streams {
		if err := jobs.Interruptible(ctx, f.stream); err != nil { // a pipe may block for ever
			return f.failure(err)
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, d := range drafts {
		if err := os.Rename(d.name, d.place); err != nil {
			return d.failure(err)
		}
	}
	return nil
}

// Print writes text to the standard output.
func Print(ctx context.Context, text string) error {
	return Write(ctx, File{Path: Standard, Data: []byte(text)})
}

// maxLinks is the longest chain of symbolic links that Linux follows.
const maxLinks = 40

// regularPlace returns the absolute path, free of links, of the regular file that
// path names or would create. It is empty if path names something else.
func regularPlace(path string) (string, error) {
	if path == Standard {
		return "", nil
	}
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		switch info, err := os.Lstat(path); {
		case strings.HasPrefix(path, "/proc/"), strings.HasPrefix(path, "/dev/fd/"): // as /dev/stdout leads to
			return "", nil
		case err != nil, info.Mode().IsRegular():
			return absolute(path)
		case info.Mode()&fs.ModeSymlink == 0:
			return "", nil
		}
		if path, err = os.Readlink(path); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = dir + string(filepath.Separator) + path
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

// absolute differs from filepath.Abs where $PWD has a link in it, and path starts with "..".
func absolute(path string) (string, error) {
	if filepath.IsAbs(path) {
		return path, nil
	}
	here, err := os.Getwd()
	if err == nil {
		here, err = filepath.EvalSymlinks(here)
	}
	return filepath.Join(here, path), err
}

func (f File) stream() error {
	if f.Path == Standard {
		_, err := os.Stdout.Write(f.Data)
		return err
	}
	w, err := os.OpenFile(f.Path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	if _, err = w.Write(f.Data); err != nil {
		_ = w.Close() // the first error tells more
		return err
	}
	return w.Close()
}

func (f File) mode() fs.FileMode {
	if f.Executable {
		return 0o777
	}
	return 0o666
}

// failure names the file as the user did, and never by its draft.
func (f File) failure(err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	if f.Path == Standard {
		return fmt.Errorf("cannot write the standard output: %w", err)
	}
	return fmt.Errorf("cannot write %s: %w", f.Path, err)
}
