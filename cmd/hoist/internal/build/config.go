// Package build takes source files through the compiler, the assembler and the linker.
package build

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/frontend"
	"github.com/hoistcc/hoist/middle"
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
	LibraryDirs    []string
	Static         bool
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
	IR
	Assembly
	Object
	Executable
)

// A Kind says what an input holds.
type Kind uint8

// The kinds of input.
const (
	CFile Kind = iota
	IRFile
	AssemblyWithMacros
	AssemblyFile
	ObjectFile
	LibraryFile
	LinkerOption
)

// An Input is a file, or an option whose place among the files matters to the linker.
type Input struct {
	Kind Kind
	Name string
}

// File returns the input that a file's suffix stands for.
func File(path string) (Input, error) {
	switch filepath.Ext(path) {
	case ".c", ".i":
		return Input{CFile, path}, nil
	case ".ir":
		return Input{IRFile, path}, nil
	case ".S":
		return Input{AssemblyWithMacros, path}, nil
	case ".s":
		return Input{AssemblyFile, path}, nil
	case ".o":
		return Input{ObjectFile, path}, nil
	case ".a", ".so":
		return Input{LibraryFile, path}, nil
	}
	return Input{}, fmt.Errorf("%s: unknown kind of file; hoist takes .c, .i, .ir, .s, .S, .o, .a and .so files", path)
}

// becomes reports whether a build that stops at a form has work to do on the input.
func (in Input) becomes(form Form) bool {
	switch in.Kind {
	case CFile:
		return true
	case IRFile:
		return form >= IR
	case AssemblyWithMacros:
		return form == Preprocessed || form >= Assembly
	case AssemblyFile:
		return form >= Object
	}
	return false
}

// renamed returns the input's name without its folder, and with another suffix.
func (in Input) renamed(suffix string) string {
	return strings.TrimSuffix(filepath.Base(in.Name), filepath.Ext(in.Name)) + suffix
}
