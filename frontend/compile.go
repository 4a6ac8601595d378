package frontend

import (
	"github.com/hoistcc/hoist/frontend/internal/check"
	"github.com/hoistcc/hoist/frontend/internal/lower"
	"github.com/hoistcc/hoist/frontend/internal/preprocess"
	"github.com/hoistcc/hoist/frontend/internal/syntax"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// Compile translates the C file at path to unoptimized IR. If the source has
// mistakes, it returns an *Error.
func Compile(path string, opts Options) (*ir.Module, error) {
	diags := opts.diagnostics()
	config := opts.preprocessing()
	config.PackTables = true
	tokens := preprocess.File(path, config, diags)
	if diags.Failed() {
		return nil, diags.Err()
	}
	parsed := syntax.Parse(tokens, opts.Standard, diags)
	if parsed == nil {
		return nil, diags.Err()
	}
	checked := check.Unit(parsed, types.NewUniverse(opts.Model), diags)
	if diags.Failed() {
		return nil, diags.Err()
	}
	module := lower.Unit(checked, opts.lowering(), diags)
	if err := diags.Err(); err != nil {
		return nil, err
	}
	return module, nil
}

// lowering returns lowering's share of the options.
func (opts Options) lowering() lower.Options {
	return lower.Options{
		Model:            opts.Model,
		WrapSigned:       opts.WrapSigned,
		NoStrictAliasing: opts.NoStrictAliasing,
		NoBuiltin:        opts.NoBuiltin || opts.Freestanding,
		NoJumpTables:     opts.NoJumpTables,
		Common:           opts.Common,
		Visibility:       opts.Visibility,
		Debug:            opts.Debug,
		BoundsCheck:      opts.BoundsCheck,
		RenameFile:       opts.RenameFile,
	}
}
