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
	diags := source.NewDiagnostics(opts.Warnings)
	tokens := preprocess.File(path, opts.preprocessing(), diags)
	if err := diags.Err(); err != nil {
		return err
	}
	return preprocess.Print(w, tokens, diags.Files, opts.Assembly)
}

// preprocessing returns the preprocessor's share of the options.
func (opts Options) preprocessing() preprocess.Config {
	config := preprocess.Config{
		Model:        opts.Model,
		Standard:     opts.Standard,
		IncludeDirs:  opts.IncludeDirs,
		Builtin:      support.Headers(),
		SystemDirs:   opts.SystemDirs,
		Freestanding: opts.Freestanding,
		Assembly:     opts.Assembly,
		Now:          time.Now(),
		HasAttribute: check.HasAttribute,
		HasBuiltin:   func(name string) bool { return check.HasBuiltin(types.NewUniverse(opts.Model), name) },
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
