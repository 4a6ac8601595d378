package toolchain

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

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

// LibraryDirs returns the folders of the Setup, and those of libgcc and of the C library if they are installed.
func (t *Toolchain) LibraryDirs() []string {
	dirs := slices.Clone(t.ProgramDirs)
	if t.Native() {
		dirs = append(dirs, t.HostLibraryDirs...)
	}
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
