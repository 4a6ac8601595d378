package flags

import (
	"errors"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/middle"
)

// tuning lists gcc's -f flags that, on or off, leave the meaning of a program alone.
var tuning = []string{
	"asynchronous-unwind-tables", "data-sections", "diagnostics-color", "expensive-optimizations", "fast-math",
	"fp-contract", "function-sections", "ident", "inline-functions", "math-errno", "message-length",
	"omit-frame-pointer", "plt", "tree-vectorize", "unroll-loops", "unwind-tables",
}

// absent lists the features of gcc that hoist lacks, so that they can only be turned off.
var absent = []string{
	"PIC", "PIE", "common", "exceptions", "pic", "pie", "stack-protector", "stack-protector-all",
	"stack-protector-strong", "trapv",
}

// feature takes what follows -f: a pass, or one of gcc's flags.
func (p *parser) feature(text string) error {
	name, off := strings.CutPrefix(text, "no-")
	stem, value, _ := strings.Cut(name, "=")
	switch source := &p.config.Source; {
	case isPass(name):
		if p.config.Optimizer.Switches == nil {
			p.config.Optimizer.Switches = map[string]bool{}
		}
		p.config.Optimizer.Switches[name] = !off
	case stem == "lto":
		p.config.WholeProgram = !off
	case stem == "profile-generate":
		p.profile(build.GenerateProfile, value, off)
	case stem == "profile-use":
		p.profile(build.UseProfile, value, off)
	case name == "bounds-check":
		source.BoundsCheck = !off
	case name == "wrapv":
		source.WrapSigned = !off
	case name == "strict-overflow":
		source.WrapSigned = off
	case name == "strict-aliasing":
		source.NoStrictAliasing = off
	case name == "builtin", off && strings.HasPrefix(name, "builtin-"):
		source.NoBuiltin = off
	case name == "freestanding":
		source.Freestanding = !off
	case name == "hosted":
		source.Freestanding = off
	case slices.Contains(tuning, stem), off && slices.Contains(absent, name):
	case slices.Contains(absent, name):
		return errUnsupported
	default:
		return errors.New("unknown option or pass; hoist passes lists the passes")
	}
	return nil
}

// profile lets the last of the flags win.
func (p *parser) profile(mode build.ProfileMode, dir string, off bool) {
	if !off {
		p.config.Profiling = build.Profiling{Mode: mode, Dir: dir}
	} else if p.config.Profiling.Mode == mode {
		p.config.Profiling = build.Profiling{}
	}
}

func isPass(name string) bool {
	return slices.ContainsFunc(middle.Passes(), func(pass middle.PassInfo) bool { return pass.Name == name })
}
