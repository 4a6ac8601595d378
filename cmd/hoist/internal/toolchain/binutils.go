package toolchain

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// An Assembly is one run of the assembler.
type Assembly struct {
	// Path names the source. If it is empty, the source is Text.
	Path   string
	Text   []byte
	Flags  []string
	Object string
}

// Assemble writes an object file. The assembler's messages go to log.
func (t *Toolchain) Assemble(ctx context.Context, a Assembly, log io.Writer) error {
	as, err := t.binutil("as")
	if err != nil {
		return err
	}
	cmd := command(ctx, as, slices.Concat(t.asFlags, a.Flags, []string{"-o", a.Object})...)
	if a.Path != "" {
		cmd.Args = append(cmd.Args, a.Path)
	} else {
		cmd.Stdin = bytes.NewReader(a.Text)
	}
	return runTool(ctx, cmd, log)
}

// A Linkage is one run of the linker.
type Linkage struct {
	// Inputs are objects, archives, -l options and other linker options, in order.
	Inputs      []string
	LibraryDirs []string
	// Static keeps shared libraries out, on the targets that would use them.
	Static     bool
	Executable string
}

// Link writes an executable. The linker's messages go to log.
func (t *Toolchain) Link(ctx context.Context, l Linkage, log io.Writer) error {
	ld, err := t.binutil("ld")
	if err != nil {
		return err
	}
	libgccDir, err := t.libgccDir()
	if err != nil {
		return err
	}
	libcDir, err := t.libcDir()
	if err != nil {
		return err
	}
	startFiles := func(names []string) (paths []string) {
		for _, name := range names {
			path := filepath.Join(libgccDir, name)
			if !exists(path) {
				path = filepath.Join(libcDir, name)
			}
			paths = append(paths, path)
		}
		return paths
	}

	libc, mode := t.libc, []string{"-static"}
	if t.Native() && !l.Static {
		libc, mode = sharedGlibc, []string{"--eh-frame-hdr", "-dynamic-linker", t.interpreter}
	}
	args := slices.Concat(t.ldFlags, mode, []string{"-o", l.Executable}, startFiles(libc.first))
	for _, dir := range slices.Concat(l.LibraryDirs, []string{libgccDir, libcDir}) {
		args = append(args, "-L"+dir)
	}
	args = slices.Concat(args, l.Inputs, libc.libraries, startFiles(libc.last))
	return runTool(ctx, command(ctx, ld, args...), log)
}

// command returns a command that is killed when ctx ends.
func command(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.WaitDelay = 5 * time.Second // a child of the command may hold its pipes open
	return cmd
}

func runTool(ctx context.Context, cmd *exec.Cmd, log io.Writer) error {
	cmd.Stdout, cmd.Stderr = log, log
	err := cmd.Run()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%s failed: %w", filepath.Base(cmd.Path), err)
	}
	return nil
}
