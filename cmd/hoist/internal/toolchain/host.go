package toolchain

import (
	"context"
	"io"
	"strings"
)

// HostCompiler finds the C compiler for this computer.
func HostCompiler() (string, error) { return program("gcc", "cc", "gcc", "clang") }

// BuildHostLibrary builds a shared library for this computer from C text that is part of hoist.
func BuildHostLibrary(ctx context.Context, source, library string, flags ...string) error {
	cc, err := HostCompiler()
	if err != nil {
		return err
	}
	cmd := command(ctx, cc, append(flags, "-O2", "-shared", "-fPIC", "-pipe", "-o", library, "-x", "c", "-")...)
	cmd.Stdin = strings.NewReader(source)
	return runTool(ctx, cmd, io.Discard)
}
