package flags

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
)

// A Query is a question about hoist or its tools, which is answered in place of a build.
type Query struct {
	Flag, Argument string
	// Tool, if it is not empty, is the one to give the Flag to.
	Tool string
}

func (p *parser) defineQueries(c *Compile) {
	for name := range strings.FieldsSeq(`version dumpmachine dumpversion dumpfullversion print-libgcc-file-name print-search-dirs
		print-sysroot print-multiarch print-multi-directory print-multi-os-directory print-multi-lib print-cmake-toolchain`) {
		p.gccAction(name, func() { c.Query.Flag = name })
	}
	for _, name := range []string{"print-file-name", "print-prog-name"} {
		p.gccList(name, func(argument string) { c.Query = Query{Flag: name, Argument: argument} })
	}
}

// findToolQuery notices a flag such as -Wl,--version, with which build systems find out about the binutils.
func (c *Compile) findToolQuery() {
	for _, flag := range []string{"--help", "--version"} {
		switch {
		case c.Form >= build.Object && slices.Contains(c.AssemblerFlags, flag):
			c.Query = Query{Tool: "as", Flag: flag}
		case c.Form == build.Executable && slices.Contains(c.Inputs, build.Input{Kind: build.LinkerOption, Name: flag}):
			c.Query = Query{Tool: "ld", Flag: flag}
		}
	}
}
