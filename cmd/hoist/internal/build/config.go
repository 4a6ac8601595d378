// Package build takes source files through the compiler, the assembler and the linker.
package build

import (
	"regexp"
	"slices"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/toolchain"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Config says what to build, and how.
type Config struct {
	Target *backend.Target
	Inputs []Input

	// Source and Optimizer hold the user's choices. A build adds what follows
	// from the target, and the places for messages.
	Source    frontend.Options
	Optimizer middle.Options
	// WholeProgram makes a link optimize its C files as one.
	WholeProgram bool
	Profiling    Profiling

	// Applied and Missed select remarks by the name of their pass; nil selects none.
	Applied, Missed *regexp.Regexp
	NoWarnings      bool

	AssemblerFlags []string
	Linker         toolchain.LinkOptions
	Setup          toolchain.Setup
	NoLibcHeaders  bool

	Linking ir.Linking
	// NoInterposition promises that whatever replaces a shared library's definition does the same.
	NoInterposition bool
	StackProtector  backend.StackProtector
	NoUnwindTables  bool
	// MacroPrefixes rewrite the paths in __FILE__, and DebugPrefixes those in debugging information.
	MacroPrefixes, DebugPrefixes PrefixMap

	Dependencies Dependencies
	// ListMacros makes the preprocessor write its macros in place of the text.
	ListMacros bool
	// ResponseFiles held a part of the command line.
	ResponseFiles []string

	read *readLog // shared by all the builds that derive from one Builder's Config
}

// BuiltinHeaders is the name by which -isystem can ask for the headers that are a part of hoist.
const BuiltinHeaders = "hoist-builtin-headers"

// HeaderSearch returns the options for the source, with all the folders of headers.
func (c *Config) HeaderSearch(tools *toolchain.Toolchain) frontend.Options {
	opts := c.Source
	if !c.NoLibcHeaders {
		opts.SystemDirs = slices.Concat(tools.HeaderDirs(), opts.SystemDirs)
	}
	opts.NoBuiltinHeaders = opts.NoBuiltinHeaders && !slices.Contains(opts.VendorDirs, BuiltinHeaders)
	return opts
}

// FirstFile returns the name of the file that the program is known by, or "" if there is none.
func (c *Config) FirstFile() string {
	for _, in := range c.Inputs {
		if in.Kind != LinkerOption {
			return in.Name
		}
	}
	return ""
}

// A Form is a state of a program on its way from source to executable.
type Form uint8

// The forms, in the order that a program takes them.
const (
	Preprocessed Form = iota
	Checked           // nothing is written
	IR
	Assembly
	Object
	Executable
)
