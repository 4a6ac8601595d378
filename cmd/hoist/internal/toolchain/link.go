package toolchain

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// A Product is a kind of file that the linker writes.
type Product uint8

// The products.
const (
	Program Product = iota
	SharedLibrary
	PartialObject
)

// LinkOptions are the user's choices for the linker, named as gcc's flags are.
type LinkOptions struct {
	Product                   Product
	LibraryDirs, Scripts      []string
	Static, PIE               bool
	ExportAll                 bool // to the libraries that the program loads
	NoStartFiles, NoLibraries bool
	Threads                   bool
}

// A Linkage is one run of the linker.
type Linkage struct {
	LinkOptions
	// Inputs are objects, archives, -l options and other linker options, in order.
	Inputs     []string
	Executable string
}

// Link writes an executable, or another product. The linker's messages go to log.
func (t *Toolchain) Link(ctx context.Context, l Linkage, log io.Writer) error {
	ld, err := t.binutil("ld")
	if err != nil {
		return err
	}
	mode, libc, err := t.linkMode(l)
	if err != nil {
		return err
	}
	if l.NoStartFiles {
		libc.first, libc.last = nil, nil
	}
	if l.NoLibraries {
		libc.libraries = nil
	} else if l.Threads {
		libc.libraries = slices.Concat([]string{"-lpthread"}, libc.libraries)
	}
	if libc.first != nil || libc.libraries != nil {
		if err := errors.Join(second(t.libgccDir()), second(t.libcDir())); err != nil {
			return err
		}
	}
	args := slices.Concat(t.ldFlags, mode, []string{"-o", l.Executable}, t.startFiles(libc.first))
	if t.Sysroot != "" {
		args = append(args, "--sysroot="+t.Sysroot)
	}
	for _, dir := range slices.Concat(l.LibraryDirs, t.LibraryDirs()) {
		args = append(args, "-L"+dir)
	}
	for _, arg := range slices.Concat(l.Inputs, libc.libraries, t.startFiles(libc.last)) {
		if t.nano && slices.Contains([]string{"-lc", "-lg", "-lrdimon"}, arg) {
			arg += "_nano"
		}
		args = append(args, arg)
	}
	for _, script := range l.Scripts {
		args = append(args, "-T", script)
	}
	return t.produce(ctx, command(ctx, ld, args...), l.Executable, log)
}

func second(_ string, err error) error { return err }

// linkMode returns the linker's flags for the kind of file, and what surrounds the user's objects.
func (t *Toolchain) linkMode(l Linkage) ([]string, libc, error) {
	switch {
	case l.Product == PartialObject:
		return []string{"-r"}, libc{}, nil
	case t.Bare() && (l.Product == SharedLibrary || l.PIE || l.Threads):
		return nil, libc{}, fmt.Errorf("-shared, -pie and -pthread are not supported for %s, which has no operating system", t.target)
	case t.Bare():
		return []string{"-static"}, t.newlib(l), nil
	case l.Static && (l.PIE || l.Product == SharedLibrary):
		return nil, libc{}, errors.New("-static cannot be combined with -shared or -pie")
	case l.Product == SharedLibrary:
		return slices.Concat([]string{"--eh-frame-hdr", "-shared"}, t.needed()), glibcForLibrary, nil
	case l.Static || !t.Native() && !l.wantsLoader():
		return []string{"-static"}, staticGlibc, nil
	}
	mode := slices.Concat([]string{"--eh-frame-hdr", "-dynamic-linker", t.interpreter}, t.needed())
	if l.ExportAll {
		mode = append(mode, "--export-dynamic")
	}
	if l.PIE {
		return append(mode, "-pie"), glibcForPIE, nil
	}
	return mode, sharedGlibc, nil
}

// needed lets a cross linker find the libraries that other libraries name.
func (t *Toolchain) needed() []string {
	if dir, err := t.libcDir(); err == nil && !t.Native() {
		return []string{"-rpath-link", dir}
	}
	return nil
}

// wantsLoader reports whether the user's choices call for a dynamic program.
func (l Linkage) wantsLoader() bool {
	return l.PIE || l.ExportAll || slices.ContainsFunc(l.Inputs, func(arg string) bool {
		name, isOption := strings.CutPrefix(arg, "-l")
		if !isOption {
			return strings.Contains(filepath.Base(arg)+".", ".so.") && exists(arg)
		}
		return name == "dl" ||
			slices.ContainsFunc(l.LibraryDirs, func(dir string) bool { return exists(filepath.Join(dir, "lib"+name+".so")) })
	})
}

// newlib returns the C library as the specs have it. Without any, a program is
// semihosted, unless its own script or start-up code says that it is firmware.
func (t *Toolchain) newlib(l Linkage) libc {
	c := newlib
	if t.gloss == "rdimon" || t.gloss == "" && l.Scripts == nil && !l.NoStartFiles {
		return c
	}
	c.first, c.libraries = []string{"crti.o", "crtbegin.o", "crt0.o"}, []string{"--start-group", "-lgcc", "-lc", "--end-group"}
	if t.gloss != "" {
		c.libraries = slices.Insert(c.libraries, 3, "-l"+t.gloss)
	}
	return c
}

func (t *Toolchain) startFiles(names []string) (paths []string) {
	for _, name := range names {
		paths = append(paths, t.LibraryFile(name))
	}
	return paths
}

// LibraryDirs returns the folders of libgcc and of the C library, if they are installed.
func (t *Toolchain) LibraryDirs() []string {
	dirs := slices.Clone(t.ProgramDirs)
	for _, find := range []func() (string, error){t.libgccDir, t.libcDir} {
		if dir, err := find(); err == nil {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// LibraryFile returns the path of a file in one of the LibraryDirs, or else its name.
func (t *Toolchain) LibraryFile(name string) string {
	for _, dir := range t.LibraryDirs() {
		if path := filepath.Join(dir, name); exists(path) {
			return path
		}
	}
	return name
}
