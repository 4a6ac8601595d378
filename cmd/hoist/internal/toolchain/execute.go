package toolchain

import (
	"cmp"
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Command returns the command that runs an executable, natively if it can.
// argv is what the program sees, and starts with its name.
func (t *Toolchain) Command(ctx context.Context, executable string, argv []string) (*exec.Cmd, error) {
	if !t.Native() {
		return t.Emulate(ctx, executable, argv)
	}
	cmd := command(ctx, executable)
	cmd.Args = argv
	return cmd, nil
}

// Emulate is like Command, but always uses QEMU, and gives it further flags.
func (t *Toolchain) Emulate(ctx context.Context, executable string, argv []string, flags ...string) (*exec.Cmd, error) {
	qemu, err := t.Emulator()
	if err != nil {
		return nil, err
	}
	if t.libc.semihosted {
		if argv, err = quoteForNewlib(argv); err != nil {
			return nil, err
		}
	}
	if dir, err := t.libcDir(); err == nil && !t.Native() && isDynamic(executable) {
		// QEMU looks here first for the loader, and for every other absolute path that the program opens.
		flags = slices.Concat([]string{"-L", cmp.Or(t.Sysroot, filepath.Dir(dir))}, flags)
	}
	args := slices.Concat(t.qemuFlags, flags, []string{"-0", argv[0], executable}, argv[1:])
	return command(ctx, qemu, args...), nil
}

// isDynamic reports whether an executable names a dynamic loader.
func isDynamic(executable string) bool {
	file, err := elf.Open(executable)
	if err != nil {
		return false // QEMU will say what is wrong
	}
	defer func() { _ = file.Close() }() // it was only read
	return slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
}

// newlibLineLimit is the longest command line that newlib's start-up code has room for.
const newlibLineLimit = 254

// quoteForNewlib protects arguments that QEMU joins into one line and newlib
// splits again. newlib knows quotes around a whole argument, and no escapes.
func quoteForNewlib(argv []string) ([]string, error) {
	quoted := slices.Clone(argv)
	for i, arg := range argv {
		switch {
		case arg != "" && !strings.Contains(arg, " ") && arg[0] != '"' && arg[0] != '\'':
		case !strings.Contains(arg, `"`):
			quoted[i] = `"` + arg + `"`
		case !strings.Contains(arg, "'"):
			quoted[i] = "'" + arg + "'"
		default:
			return nil, fmt.Errorf("newlib cannot receive the argument %q, which has both kinds of quote", arg)
		}
	}
	if len(strings.Join(quoted, " ")) > newlibLineLimit {
		return nil, fmt.Errorf("newlib cannot receive more than %d bytes of arguments", newlibLineLimit)
	}
	return quoted, nil
}

// An Exit says how a program ended.
type Exit struct {
	// Status is as a shell has it: 128 plus the number of a fatal signal.
	Status int
	// Signal killed the program, or is nil.
	Signal os.Signal
}

// Execute runs a program. It is an error only if the program did not run, or
// if ctx, which cmd was made with, ended first.
func Execute(ctx context.Context, cmd *exec.Cmd) (Exit, error) {
	err := cmd.Run()
	if ctx.Err() != nil {
		return Exit{}, ctx.Err()
	}
	failure, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		return Exit{}, err
	}
	if wait, ok := failure.Sys().(syscall.WaitStatus); ok && wait.Signaled() {
		return Exit{Status: 128 + int(wait.Signal()), Signal: wait.Signal()}, nil
	}
	return Exit{Status: failure.ExitCode()}, nil
}
