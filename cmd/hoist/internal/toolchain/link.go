package toolchain

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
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
		_, noLibgcc := t.libgccDir()
		_, noLibc := t.libcDir()
		if err := errors.Join(noLibgcc, noLibc); err != nil {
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
	if args, err = shortened(args, l.Executable+".args"); err != nil {
		return err
	}
	return t.produce(ctx, command(ctx, ld, args...), l.Executable, log)
}

// longestLine is a length of command line that every host allows. Windows has the least, 32,767.
const longestLine = 30000

// shortened moves too long a list of arguments into a response file at path.
func shortened(args []string, path string) ([]string, error) {
	var text strings.Builder
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	for _, arg := range args {
		text.WriteString(`"` + escape.Replace(arg) + "\"\n")
	}
	if text.Len() <= longestLine {
		return args, nil
	}
	return []string{"@" + path}, os.WriteFile(path, []byte(text.String()), 0o600)
}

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
		return arg == "-ldl" || isShared(arg) || slices.ContainsFunc(l.Candidates(arg), isShared)
	})
}

func isShared(path string) bool {
	return strings.Contains(filepath.Base(path)+".", ".so.") && exists(path)
}

// Candidates returns the files in the user's folders that an option -lNAME or -l:FILE may stand for.
func (o LinkOptions) Candidates(option string) (paths []string) {
	name, ok := strings.CutPrefix(option, "-l")
	if !ok {
		return nil
	}
	files := []string{"lib" + name + ".so", "lib" + name + ".a"}
	if file, exact := strings.CutPrefix(name, ":"); exact {
		files = []string{file}
	}
	for _, dir := range o.LibraryDirs {
		for _, file := range files {
			paths = append(paths, filepath.Join(dir, file))
		}
	}
	return paths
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
