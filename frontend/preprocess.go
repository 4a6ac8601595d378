package frontend

import (
	"io"
	"os"
	"strconv"
	"time"

	"github.com/hoistcc/hoist/frontend/internal/check"
	"github.com/hoistcc/hoist/frontend/internal/preprocess"
	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/types"
	support "github.com/hoistcc/hoist/runtime"
)

// Preprocess writes the file at path with its directives obeyed and its macros
// expanded, as cc -E does. If the source has mistakes, it writes nothing and returns an *Error.
func Preprocess(w io.Writer, path string, opts Options) error {
	diags := opts.diagnostics()
	var headers []string
	config := opts.preprocessing()
	config.Included = func(h Header) {
		if headers = append(headers, h.Path); opts.Included != nil {
			opts.Included(h)
		}
	}
	tokens := preprocess.File(path, config, diags)
	if err := diags.Err(); err != nil {
		return err
	}
	if opts.NoLinemarkers {
		return preprocess.PrintPlain(w, tokens, diags.Files, opts.Assembly)
	}
	if err := preprocess.PrintHeaders(w, path, headers); err != nil {
		return err
	}
	return preprocess.Print(w, tokens, diags.Files, opts.Assembly)
}

// ListMacros writes the definitions that are in force at the end of the file at path, as cc -E -dM does.
func ListMacros(w io.Writer, path string, opts Options) error {
	var text []byte
	diags, config := source.NewDiagnostics(opts.Warnings), opts.preprocessing()
	config.Defined = func(directive string) { text = append(append(text, directive...), '\n') }
	if preprocess.File(path, config, diags); diags.Failed() {
		return diags.Err()
	}
	_, err := w.Write(text)
	return err
}

// preprocessing returns the preprocessor's share of the options.
func (opts Options) preprocessing() preprocess.Config {
	config := preprocess.Config{
		Model:        opts.Model,
		Standard:     opts.Standard,
		IncludeDirs:  opts.IncludeDirs,
		QuoteDirs:    opts.QuoteDirs,
		VendorDirs:   opts.VendorDirs,
		Preludes:     opts.Preludes,
		Text:         opts.Text,
		Preprocessed: opts.Preprocessed,
		Included:     opts.Included,
		RenameFile:   opts.RenameFile,
		SystemDirs:   opts.SystemDirs,
		Freestanding: opts.Freestanding,
		Assembly:     opts.Assembly,
		Now:          time.Now(),
		HasAttribute: check.HasAttribute,
		HasBuiltin:   func(name string) bool { return check.HasBuiltin(types.NewUniverse(opts.Model), name) },
	}
	if !opts.NoBuiltinHeaders {
		config.Builtin = support.Headers()
	}
	for _, m := range opts.Macros {
		config.Macros = append(config.Macros, preprocess.Macro(m))
	}
	// Reproducible builds fix __DATE__ and __TIME__ through this variable.
	if seconds, err := strconv.ParseInt(os.Getenv("SOURCE_DATE_EPOCH"), 10, 64); err == nil {
		config.Now = time.Unix(seconds, 0).UTC()
	}
	return config
}
