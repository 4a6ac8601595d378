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
	PIC    bool
}

// Assemble writes an object file. The assembler's messages go to log.
func (t *Toolchain) Assemble(ctx context.Context, a Assembly, log io.Writer) error {
	as, err := t.binutil("as")
	if err != nil {
		return err
	}
	if a.PIC {
		a.Flags = slices.Concat(t.picAsFlags, a.Flags)
	}
	cmd := command(ctx, as, slices.Concat(t.asFlags, a.Flags, []string{"-o", a.Object})...)
	if a.Path != "" {
		cmd.Args = append(cmd.Args, a.Path)
	} else {
		cmd.Stdin = bytes.NewReader(a.Text)
	}
	return t.produce(ctx, cmd, a.Object, log)
}

// Ask gives one of the binutils a flag such as --version, and writes its answer to w.
func (t *Toolchain) Ask(ctx context.Context, tool, flag string, w io.Writer) error {
	path, err := t.binutil(tool)
	if err != nil {
		return err
	}
	return runTool(ctx, command(ctx, path, flag), w)
}

// command returns a command that is killed when ctx ends.
func command(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.WaitDelay = 5 * time.Second // a child of the command may hold its pipes open
	return cmd
}

// produce runs a tool that is to write the file at path.
func (t *Toolchain) produce(ctx context.Context, cmd *exec.Cmd, path string, log io.Writer) error {
	if t.Verbose {
		fmt.Fprintln(log, "", cmd)
	}
	err := runTool(ctx, cmd, log)
	if err == nil && !exists(path) {
		return fmt.Errorf("%s wrote no output", filepath.Base(cmd.Path))
	}
	return err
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
