package build

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// Profiling says what a build does with profiles. The zero Profiling does nothing.
type Profiling struct {
	Mode ProfileMode
	Dir  string // that holds a profile for each C file; "" for the current one
}

// A ProfileMode is a half of the round of profiling.
type ProfileMode uint8

// The modes.
const (
	NoProfile ProfileMode = iota
	GenerateProfile
	UseProfile
)

// maxProfileName keeps a name within what file systems and semihosting allow.
const maxProfileName = 120

// path returns where the profile of a source file lies. Its name is the file's
// path, from the current folder if that holds it.
func (p Profiling) path(source string) (string, error) {
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	absolute := func(path string) string {
		if filepath.IsAbs(path) {
			return filepath.Clean(path)
		}
		return filepath.Join(here, path)
	}
	name := strings.ReplaceAll(strings.TrimPrefix(absolute(source), here+"/"), "/", "#")
	if len(name) > maxProfileName {
		name = fmt.Sprintf("%.8x%s", sha256.Sum256([]byte(name)), name[len(name)-maxProfileName/2:])
	}
	return filepath.Join(absolute(p.Dir), name+".profile"), nil
}

// profiled returns the module of a C file with its counters, or with its counts.
func (b *Builder) profiled(module *ir.Module, in Input, log io.Writer) (*ir.Module, error) {
	if b.Profiling.Mode == NoProfile || len(module.Funcs()) == 0 {
		return module, nil
	}
	path, err := b.Profiling.path(in.Name)
	if err != nil {
		return nil, err
	}
	if b.Profiling.Mode == UseProfile {
		return module, b.useProfile(module, in, path, log)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, fmt.Errorf("no folder for the profiles: %w", err)
	}
	return middle.Instrument(module, path)
}

func (b *Builder) useProfile(module *ir.Module, in Input, path string, log io.Writer) error {
	warnings := log
	if b.NoWarnings {
		warnings = io.Discard
	}
	b.read.add(path)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintf(warnings, "%s: warning: there is no profile %s, so estimates are used\n", in.Name, path)
		return nil
	} else if err != nil {
		return err
	}
	pipeline, err := b.pipeline(log)
	if err != nil {
		return err
	}
	stale, err := pipeline.UseProfile(module, b.Target.Costs, data)
	if err != nil {
		return fmt.Errorf("%s: %w; delete it, and run a build with -fprofile-generate again", path, err)
	}
	for _, s := range stale {
		fmt.Fprintf(warnings, "%v: warning: the profile of '%s' is stale, so estimates are used\n", s.Pos, s.Name)
	}
	return nil
}
