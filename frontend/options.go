// Package frontend turns C source into IR.
package frontend

import (
	"io"

	"github.com/hoistcc/hoist/frontend/internal/dialect"
	"github.com/hoistcc/hoist/frontend/internal/preprocess"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Macro is defined or undefined before the first line of the source, as by -D or -U.
type Macro struct {
	// Name may have parameters, as in "F(x)". An empty Value defines the macro as nothing.
	Name, Value string
	Undefine    bool
}

// A Standard is an edition of C, with or without GNU's extensions. The zero Standard is gnu17.
type Standard = dialect.Standard

// ParseStandard returns the standard that -std=name selects.
func ParseStandard(name string) (Standard, error) { return dialect.Parse(name) }

// Options say how to read a source file.
type Options struct {
	// Model decides the sizes of types, and the predefined macros that describe them.
	Model ir.DataModel
	// Standard decides the keywords, and the macros that name the language.
	Standard Standard
	// Macros apply in order, after the predefined ones.
	Macros []Macro
	// Preludes are included before the first line, as by -include.
	Preludes []string
	// QuoteDirs are searched first, and only by #include "name".
	QuoteDirs []string
	// IncludeDirs and then VendorDirs are searched before the built-in freestanding
	// headers. The latter hold system headers, as with -isystem.
	IncludeDirs, VendorDirs []string
	NoBuiltinHeaders        bool
	// SystemDirs hold the C library's headers, and are searched last.
	SystemDirs []string

	WrapSigned       bool // signed overflow wraps, as with -fwrapv
	NoStrictAliasing bool // accesses of any two types may overlap
	NoBuiltin        bool // the C library's function names mean nothing special
	NoJumpTables     bool // no switch may use a table
	Freestanding     bool // there may be no C library
	Debug            bool // describe the variables and types, for backend.Options.Debug
	BoundsCheck      bool // a subscript outside an array of known size stops the program

	// Common lets other files repeat a variable that has no initializer, as with -fcommon.
	Common bool
	// Visibility is that of the definitions that ask for none.
	Visibility ir.Visibility

	// Text, if it is not nil, is read in place of the file.
	Text []byte
	// Preprocessed says that the input is the output of Preprocess, so that no macro is predefined.
	Preprocessed bool
	// Included, if it is not nil, is told of each inclusion of a file.
	Included func(Header)
	// RenameFile, if it is not nil, gives the text of __FILE__ for a path, as with -fmacro-prefix-map.
	RenameFile func(path string) string
	// NoLinemarkers makes Preprocess leave out the lines that say where the text came from.
	NoLinemarkers bool
	// Assembly tells Preprocess that the input is a .S file.
	Assembly bool
	// Warnings receives the warnings that come before the first error; nil turns all warnings off.
	Warnings io.Writer
	// WarningFlags holds what follows -W in each flag: "all", "no-unused", "error=format".
	WarningFlags []string
	// Color adds a terminal's escape sequences to the diagnostics.
	Color bool
}

func (opts Options) diagnostics() *source.Diagnostics {
	diags := source.NewDiagnostics(opts.Warnings, opts.WarningFlags...)
	diags.Color = opts.Color
	return diags
}

// A Header is a file that a source includes. System says that it belongs to a library, not to the program.
type Header = preprocess.Header

// An Error is the list of mistakes found in a source file. Its message gives
// each as file:line:col: error: text, with the source line and a caret.
type Error = source.Error
