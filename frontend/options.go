// Package frontend turns C source into IR.
package frontend

import (
	"io"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Macro is defined or undefined before the first line of the source, as by -D or -U.
type Macro struct {
	// Name may have parameters, as in "F(x)". An empty Value defines the macro as nothing.
	Name, Value string
	Undefine    bool
}

// Options say how to read a source file.
type Options struct {
	// Model decides the sizes of types, and the predefined macros that describe them.
	Model ir.DataModel
	// Macros apply in order, after the predefined ones.
	Macros []Macro
	// IncludeDirs are searched before the built-in freestanding headers.
	IncludeDirs []string
	// SystemDirs hold the C library's headers, and are searched last.
	SystemDirs []string

	WrapSigned       bool // signed overflow wraps, as with -fwrapv
	NoStrictAliasing bool // accesses of any two types may overlap
	NoBuiltin        bool // the C library's function names mean nothing special
	Freestanding     bool // there may be no C library
	BoundsCheck      bool // a subscript outside an array of known size stops the program

	// Assembly tells Preprocess that the input is a .S file.
	Assembly bool
	// Warnings receives the warnings; nil discards them.
	Warnings io.Writer
}

// An Error is the list of mistakes found in a source file. Its message gives
// each as file:line:col: error: text, with the source line and a caret.
type Error = source.Error
