package toolchain

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// PrefixVariable names the environment variable that stands in for an empty Setup.Prefix.
const PrefixVariable = "HOIST_TOOLCHAIN"

// A Setup is what the user says about the tools. With the zero Setup they are found by the PATH.
type Setup struct {
	// Prefix is where a toolchain is installed: the folder that holds its bin and lib.
	Prefix string
	// ProgramDirs are searched first for the assembler, the linker and the start files.
	ProgramDirs []string
	// HostLibraryDirs hold libraries for this computer, so only a native target searches them.
	HostLibraryDirs []string
	// Sysroot holds the C library, laid out as on the target.
	Sysroot string
	// Verbose prints each command before it runs.
	Verbose bool

	nano  bool   // newlib's small variant
	gloss string // the library of newlib's system calls
}

// AddSpecs does what one of newlib's specs files would have gcc do.
func (s *Setup) AddSpecs(path string) error {
	switch name := filepath.Base(path); name {
	case "nano.specs":
		s.nano = true
	case "nosys.specs", "rdimon.specs":
		if s.gloss != "rdimon" {
			s.gloss = strings.TrimSuffix(name, ".specs")
		}
	default:
		return errors.New("only newlib's nano.specs, nosys.specs and rdimon.specs are supported")
	}
	return nil
}

// check refuses a Setup that cannot serve a system.
func (s *Setup) check(on system) error {
	if (s.nano || s.gloss != "") && !on.Bare() {
		return errors.New("--specs needs --target=arm7 or --target=thumb")
	}
	for _, dir := range []string{s.Prefix, s.Sysroot} {
		if info, err := os.Stat(dir); dir != "" && (err != nil || !info.IsDir()) {
			return fmt.Errorf("%s, given for the toolchain or its sysroot, is not a folder", dir)
		}
	}
	return nil
}

// TargetOf returns the target that has a name, or a GNU triple.
func TargetOf(name string) (target string, ok bool) {
	i := slices.IndexFunc(systems, func(s system) bool { return s.target == name || slices.Contains(s.triples(), name) })
	if i < 0 {
		return "", false
	}
	return systems[i].target, true
}

// triples returns the names that distributions give the system, Debian's first.
func (s system) triples() []string {
	cpu, _, _ := strings.Cut(s.triple, "-")
	if s.Bare() {
		return []string{s.triple, "arm-unknown-eabi", "arm-eabi"}
	}
	triples := []string{s.triple}
	for _, rest := range []string{"unknown-linux-gnu", "pc-linux-gnu", "buildroot-linux-gnu", "redhat-linux", "suse-linux"} {
		triples = append(triples, cpu+"-"+rest)
	}
	return triples
}

// Bare reports whether the target has no operating system.
func (s system) Bare() bool { return s.libc.semihosted }

// Triple returns the GNU name of the target.
func (s system) Triple() string { return s.triple }

// Multilib returns the subfolder that holds the target's variant of the libraries.
func (s system) Multilib() string { return filepath.ToSlash(filepath.Clean(s.multilib)) }

// Multiarch returns the name of Debian's folders for the target's own libraries, if it has any.
func (s system) Multiarch() string {
	if s.Bare() {
		return ""
	}
	return strings.Replace(s.triple, "i686", "i386", 1)
}
