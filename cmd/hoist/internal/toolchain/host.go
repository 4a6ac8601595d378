package toolchain

import (
	"context"
	"io"
	"os"
	"path/filepath"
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
	cmd.Env = append(os.Environ(), "TMPDIR="+filepath.Dir(library)) // where an interrupt leaves nothing
	killChildrenToo(cmd)
	return runTool(ctx, cmd, io.Discard)
}
