package build

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/jobs"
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
	LibraryFile // or anything else that the linker reads, such as a script
	LinkerOption
)

// StandardInput is the path that stands for the standard input.
const StandardInput = "-"

// standardInputName is what messages call it.
const standardInputName = "<stdin>"

// An Input is a file, or an option whose place among the files matters to the linker.
type Input struct {
	Kind Kind
	Name string
	// Preprocessed marks a CFile that is the output of -E.
	Preprocessed bool
	// Piped marks the standard input, once its Text has been read.
	Piped bool
	Text  string
}

// foreignSuffixes are those of the sources that gcc would compile and we cannot.
var foreignSuffixes = strings.Fields(".h .cc .cp .cxx .cpp .c++ .C .CPP .ii .hh .hpp .m .mm .f .f90 .F .F90 .d .go .adb")

// FileIn returns the input for a file in a language that -x knows. In the language "none", the suffix decides.
func FileIn(language, path string) (Input, error) {
	suffix, known := map[string]string{
		"none": filepath.Ext(path), "c": ".c", "cpp-output": ".i", "assembler": ".s", "assembler-with-cpp": ".S",
	}[language]
	switch {
	case !known:
		return Input{}, errors.New("the languages are c, cpp-output, assembler, assembler-with-cpp and none")
	case path == StandardInput && language == "none":
		return Input{}, errors.New("the standard input needs -E or -x")
	case slices.Contains(foreignSuffixes, suffix):
		return Input{}, fmt.Errorf("%s: unknown kind of file; hoist compiles .c, .i, .ir, .s and .S files", path)
	}
	kind, known := map[string]Kind{
		".c": CFile, ".i": CFile, ".ir": IRFile, ".S": AssemblyWithMacros, ".sx": AssemblyWithMacros, ".s": AssemblyFile,
		".o": ObjectFile, ".obj": ObjectFile,
	}[suffix]
	if !known {
		kind = LibraryFile
	}
	return Input{Kind: kind, Name: path, Preprocessed: suffix == ".i"}, nil
}

// open reads the standard input, or sees that a file exists.
func (in *Input) open(ctx context.Context) error {
	switch {
	case in.Kind == LinkerOption || in.Piped:
		return nil
	case in.Name == StandardInput:
		var text []byte
		if err := jobs.Interruptible(ctx, func() (err error) { text, err = io.ReadAll(os.Stdin); return err }); err != nil {
			return err
		}
		in.Name, in.Piped, in.Text = standardInputName, true, string(text)
		return nil
	}
	if info, err := os.Stat(in.Name); err != nil {
		return fmt.Errorf("%s: %w", in.Name, errors.Unwrap(err))
	} else if info.IsDir() {
		return fmt.Errorf("%s: is a directory", in.Name)
	}
	return nil
}

// becomes reports whether a build that stops at a form has work to do on the input.
func (in Input) becomes(form Form) bool {
	switch in.Kind {
	case CFile:
		return true
	case IRFile:
		return form >= Checked
	case AssemblyWithMacros:
		return form == Preprocessed || form >= Assembly
	case AssemblyFile:
		return form >= Object
	}
	return false
}

// renamed returns the input's name without its folder, and with another suffix.
func (in Input) renamed(suffix string) string {
	if in.Piped {
		return StandardInput + suffix
	}
	return strings.TrimSuffix(filepath.Base(in.Name), filepath.Ext(in.Name)) + suffix
}
