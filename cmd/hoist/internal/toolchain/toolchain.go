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
