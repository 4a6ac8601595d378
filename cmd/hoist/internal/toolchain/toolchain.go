// Package toolchain finds and runs what a target needs beside the compiler:
// the C library, the assembler, the linker, QEMU, and the compilers that hoist
// is compared with.
//
// Everything is found by looking at files, and only when it is needed, so
// that writing assembly works on a machine with nothing installed.
package toolchain

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
)

// A Toolchain is the outside tools of one target.
type Toolchain struct {
	system
	Setup
	// roots are the installation prefixes to search, such as /usr.
	roots []string
}

// For returns the toolchain of the named target.
func For(target string, setup Setup) (*Toolchain, error) {
	i := slices.IndexFunc(systems, func(s system) bool { return s.target == target })
	if i < 0 {
		return nil, fmt.Errorf("no toolchain is known for target %q", target)
	}
	setup.Prefix = cmp.Or(setup.Prefix, os.Getenv(PrefixVariable))
	if err := setup.check(systems[i]); err != nil {
		return nil, err
	}
	t := &Toolchain{system: systems[i], Setup: setup}
	if t.Prefix != "" {
		t.roots = []string{t.Prefix}
	}
	if t.Native() {
		t.binutilsPackage, t.gccPackage, t.libcPackage = "binutils", "gcc", "libc6-dev"
	}
	// The libraries that belong to an assembler are installed beside it.
	if as, err := t.binutil("as"); err == nil {
		if resolved, err := filepath.EvalSymlinks(as); err == nil {
			t.roots = append(t.roots, filepath.Dir(filepath.Dir(resolved)))
		}
		t.roots = append(t.roots, filepath.Dir(filepath.Dir(as)))
	}
	t.roots = slices.Compact(append(t.roots, "/usr"))
	return t, nil
}

// Machine returns the processor whose cycles are modelled for this target.
func (t *Toolchain) Machine() cycles.Machine { return t.machine }

// Native reports whether this computer runs the target's programs without QEMU.
func (t *Toolchain) Native() bool { return runtime.GOOS == "linux" && runtime.GOARCH == t.host }

// A MissingError says that a tool or library is not installed.
type MissingError struct {
	What    string
	Package string // the Debian package that has it
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("cannot find %s; install it with: %s", e.What, InstallCommand(e.Package))
}

// InstallCommand returns the shell command that installs Debian packages.
func InstallCommand(packages ...string) string {
	return "sudo apt-get install --no-install-recommends " + strings.Join(packages, " ")
}

// program returns the path of the first of names that is on the PATH.
func program(debianPackage string, names ...string) (string, error) {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", &MissingError{What: names[0], Package: debianPackage}
}

// gnuTool finds one of the programs whose name starts with the target's triple.
func (t *Toolchain) gnuTool(name, debianPackage string) (string, error) {
	var names, paths []string
	for _, triple := range t.triples() {
		names = append(names, triple+"-"+name)
	}
	if t.Native() {
		names = append(names, name)
	}
	dirs := slices.Clone(t.ProgramDirs)
	if t.Prefix != "" {
		dirs = append(dirs, filepath.Join(t.Prefix, "bin"))
	}
	for i, dir := range dirs {
		dir, _ = filepath.Abs(dir) // fails only without a current folder, where nothing is found
		for _, name := range names {
			paths = append(paths, filepath.Join(dir, name))
		}
		if i < len(t.ProgramDirs) {
			paths = append(paths, filepath.Join(dir, name))
		}
	}
	if path, err := program(debianPackage, append(paths, names...)...); err == nil {
		return path, nil
	}
	return "", &MissingError{What: names[0], Package: debianPackage}
}

// Program returns the path of one of the target's GNU tools, or else its name.
func (t *Toolchain) Program(name string) string {
	path, _ := t.gnuTool(name, "") // it is empty after an error
	return cmp.Or(path, name)
}

func (t *Toolchain) binutil(name string) (string, error) { return t.gnuTool(name, t.binutilsPackage) }

// Emulator finds the QEMU that runs the target's programs.
func (t *Toolchain) Emulator() (string, error) { return program("qemu-user", t.qemu) }

// find returns the first folder that matches a pattern under a root and holds file.
// In a pattern, @ stands for the triple. Of its matches, the latest version is preferred.
func (t *Toolchain) find(roots []string, file string, patterns ...string) (dir string, ok bool) {
	for _, root := range roots {
		for _, pattern := range patterns {
			for _, triple := range t.triples() {
				dirs, _ := filepath.Glob(filepath.Join(root, strings.ReplaceAll(pattern, "@", triple))) // fails only on a malformed pattern
				slices.SortFunc(dirs, func(a, b string) int { return slices.Compare(version(b), version(a)) })
				if i := slices.IndexFunc(dirs, func(dir string) bool { return exists(filepath.Join(dir, file)) }); i >= 0 {
					return dirs[i], true
				}
			}
		}
	}
	return "", false
}

// version returns the numbers in the name of a folder such as 12.2.1.
func version(dir string) []int {
	var numbers []int
	for part := range strings.SplitSeq(filepath.Base(dir), ".") {
		n, _ := strconv.Atoi(part) // anything else sorts as 0
		numbers = append(numbers, n)
	}
	return numbers
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// HeaderDirs returns the folders of the C library's headers, in the order to
// search them. There are none if the library is not installed.
func (t *Toolchain) HeaderDirs() []string {
	var dirs []string
	if t.Sysroot != "" || t.Native() {
		for _, dir := range []string{"/usr/local/include", "/usr/include/" + t.Multiarch(), "/usr/include", "/include"} {
			dirs = append(dirs, filepath.Join(t.Sysroot, dir))
		}
	} else if dir, ok := t.find(t.roots, "stdio.h", "@/include", "lib/@/include", "@/sysroot/usr/include", "@/libc/usr/include"); ok {
		dirs = []string{dir}
	}
	dirs = slices.Compact(slices.DeleteFunc(dirs, func(dir string) bool { return !exists(dir) }))
	if nano, ok := t.find(dirs, "newlib.h", "nano", "newlib-nano"); ok && t.nano {
		return slices.Concat([]string{nano}, dirs)
	}
	return dirs
}

// libcDir returns the folder of the C library and its start files.
func (t *Toolchain) libcDir() (string, error) {
	roots, patterns := t.roots, []string{"@/lib", "lib/@/lib", "@/sysroot/usr/lib", "@/libc/usr/lib"}
	if t.Sysroot != "" {
		roots = []string{filepath.Join(t.Sysroot, "usr"), t.Sysroot}
	}
	if t.Sysroot != "" || t.Native() {
		patterns = []string{"lib/" + t.Multiarch(), "lib64", "lib"}
	}
	dir, ok := t.find(roots, filepath.Join(t.multilib, t.libc.landmark), patterns...)
	if !ok {
		return "", &MissingError{What: t.libc.name + " for " + t.triple, Package: t.libcPackage}
	}
	return filepath.Join(dir, t.multilib), nil
}

// libgccDir returns the folder of libgcc, which has soft float and long division.
func (t *Toolchain) libgccDir() (string, error) {
	dir, ok := t.find(t.roots, filepath.Join(t.multilib, "libgcc.a"), "lib/gcc/@/*", "lib/gcc-cross/@/*", "lib64/gcc/@/*")
	if !ok {
		return "", &MissingError{What: "libgcc for " + t.triple, Package: t.gccPackage}
	}
	return filepath.Join(dir, t.multilib), nil
}

// Missing lists what must still be installed to link, run and measure the target's programs.
func (t *Toolchain) Missing() []*MissingError {
	var missing []*MissingError
	note := func(_ string, err error) {
		if m, ok := errors.AsType[*MissingError](err); ok {
			missing = append(missing, m)
		}
	}
	note(t.binutil("as"))
	note(t.binutil("ld"))
	note(t.libgccDir())
	note(t.libcDir())
	note(t.Emulator())
	return missing
}
