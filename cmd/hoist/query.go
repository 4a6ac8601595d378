package main

import (
	_ "embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/cmd/hoist/internal/flags"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
)

// gccVersion is that of __GNUC__ and its kin, which is what a script that asks wants to know.
const gccVersion = "4.2.1"

//go:embed share/hoist.cmake
var cmakeToolchain string

// release is set by the linker, for make dist.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// answer returns what gcc would print for one of its -dump and -print flags.
func answer(q flags.Query, tools *toolchain.Toolchain) string {
	switch q.Flag {
	case "dumpmachine":
		return tools.Triple()
	case "dumpversion", "dumpfullversion":
		return gccVersion
	case "print-file-name":
		if q.Argument == "include" {
			return build.BuiltinHeaders
		}
		return tools.LibraryFile(q.Argument)
	case "print-libgcc-file-name":
		return tools.LibraryFile("libgcc.a")
	case "print-prog-name":
		return tools.Program(q.Argument)
	case "print-search-dirs":
		programs, list := filepath.Dir(tools.Program("ld")), string(os.PathListSeparator)
		return fmt.Sprintf("install: %s\nprograms: =%s\nlibraries: =%s",
			filepath.Dir(tools.LibraryFile("libgcc.a")), programs, strings.Join(tools.LibraryDirs(), list))
	case "print-cmake-toolchain":
		return strings.TrimSpace(cmakeToolchain)
	case "print-sysroot":
		return tools.Sysroot
	case "print-multiarch":
		return tools.Multiarch()
	case "print-multi-directory", "print-multi-os-directory":
		return tools.Multilib()
	case "print-multi-lib":
		if tools.Bare() {
			return ".;\nthumb/nofp;@mthumb"
		}
		return ".;"
	}
	return "hoist " + version()
}

// introduce writes what -v says before the commands, in the form that CMake and editors read.
func introduce(w io.Writer, c *build.Config, tools *toolchain.Toolchain) {
	// Hand-written configure scripts look for the word gcc before they dare to pass -fPIC.
	fmt.Fprintf(w, "hoist version %s (takes the flags of gcc)\nTarget: %s\n", version(), tools.Triple())
	if !slices.ContainsFunc(c.Inputs, func(in build.Input) bool { return in.Kind == build.CFile }) {
		return
	}
	list := func(title string, dirs []string) {
		fmt.Fprintln(w, "#include", title, "search starts here:")
		for _, dir := range dirs {
			fmt.Fprintln(w, "", dir)
		}
	}
	search := c.HeaderSearch(tools)
	list(`"..."`, search.QuoteDirs)
	list("<...>", slices.Concat(search.IncludeDirs, search.VendorDirs, search.SystemDirs))
	fmt.Fprintln(w, "End of search list.")
}
