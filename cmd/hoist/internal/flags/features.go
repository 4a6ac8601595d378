package flags

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend"
	"github.com/hoistcc/hoist/cmd/hoist/internal/build"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// tuning has patterns for gcc's -f flags that, on or off, leave the meaning of a program alone in hoist.
const tuning = `align-* unwind-tables dwarf2-cfi-asm diagnostics-* message-length
	show-column max-errors track-macro-expansion ident verbose-asm pch-* fat-lto-objects use-linker-plugin lto-* whole-program
	fast-math finite-math-only unsafe-math-optimizations associative-math reciprocal-math signed-zeros trapping-math math-errno
	fp-contract excess-precision plt pretty-templates
	aggressive-loop-optimizations branch-* caller-saves code-hoisting conserve-stack cprop-registers crossjumping cse-* defer-pop
	delayed-branch delete-null-pointer-checks early-inlining expensive-optimizations forward-propagate gcse* graphite*
	guess-branch-probability if-conversion* indirect-inlining inline-* ipa-* ira-* isolate-erroneous-paths-* ivopts
	loop-* merge-constants modulo-sched* move-loop-* optimize-* partial-inlining peel-loops peephole2 predictive-commoning
	prefetch-loop-arrays rename-registers reorder-* rerun-* sched* section-anchors split-loops split-paths split-wide-types
	ssa-* store-merging strength-reduce thread-jumps tracer tree-* unit-at-a-time unroll-* unswitch-loops var-tracking*
	vect-* vectorize slp-vectorize web debug-types-section eliminate-unused-debug-*`

// absent has patterns for the features of gcc that hoist lacks, so that they can only be turned off.
const absent = `exceptions non-call-exceptions rtti stack-protector-explicit stack-check stack-clash-protection split-stack cf-protection
	trapv sanitize* instrument-functions profile-arcs test-coverage openmp* short-wchar pack-struct unsigned-bitfields
	single-precision-constant rounding-math signaling-nans float-store ms-extensions plan9-extensions leading-underscore
	pcc-struct-return reg-struct-return fixed-* call-used-* call-saved-* keep-inline-functions`

// always lists the features that hoist has, and that cannot be turned off.
const always = `signed-bitfields toplevel-reorder zero-initialized-in-bss asm dollars-in-identifiers extended-identifiers`

// restraints are gcc's flags on which code relies, and the passes that they turn off. Start-up code may
// run before memset can, and a function may count on its caller's frame.
var restraints = map[string]string{"tree-loop-distribute-patterns": "idiom", "optimize-sibling-calls": "tailrec"}

// feature takes what follows -f: a pass, or one of gcc's flags.
func (p *parser) feature(text string) error {
	name, off := strings.CutPrefix(text, "no-")
	stem, value, _ := strings.Cut(name, "=")
	switch source := &p.config.Source; {
	case isPass(name):
		p.switchPass(name, !off)
	case restraints[name] != "" && off:
		p.switchPass(restraints[name], false)
	case restraints[name] != "":
		delete(p.config.Optimizer.Switches, restraints[name]) // the level decides
	case stem == "diagnostics-color", name == "color-diagnostics":
		return p.color(strings.TrimPrefix(name, stem), off)
	case stem == "lto":
		p.config.WholeProgram = !off
	case stem == "profile-generate":
		p.profile(build.GenerateProfile, value, off)
	case stem == "profile-use":
		p.profile(build.UseProfile, value, off)
	case matchesAny("file-prefix-map debug-prefix-map macro-prefix-map", stem) && !off:
		return p.prefixMap(stem, value)
	case matchesAny("stack-protector stack-protector-strong stack-protector-all", name):
		p.stackProtector(name, off)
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
	case name == "jump-tables":
		source.NoJumpTables = off
	case name == "freestanding":
		source.Freestanding = !off
	case name == "hosted":
		source.Freestanding = off
	case name == "common":
		source.Common = !off
	case stem == "visibility" && !off:
		return p.visibility(value)
	case name == "signed-char", name == "unsigned-char", name == "short-enums":
		p.modelFlags = append(p.modelFlags, text)
	case name == "function-sections":
		p.config.Linking.FunctionSections = !off
	case name == "data-sections":
		p.config.Linking.DataSections = !off
	case name == "pic", name == "PIC":
		p.position(ir.PIC, off)
	case name == "pie", name == "PIE":
		p.position(ir.PIE, off)
	case name == "asynchronous-unwind-tables", name == "unwind-tables" && !off:
		p.config.NoUnwindTables = off
	case name == "omit-frame-pointer":
		p.config.Linking.ChainsFrames = off
	case name == "semantic-interposition":
		p.config.NoInterposition = off
	case matchesAny(tuning, stem), matchesAny(absent, stem) && (off || value == "none"), matchesAny(always, name) && !off:
	case matchesAny(absent, stem), matchesAny(always, name):
		return errUnsupported
	default:
		return errors.New("unknown option or pass; hoist passes lists the passes")
	}
	return nil
}

func (p *parser) switchPass(name string, on bool) {
	if p.config.Optimizer.Switches == nil {
		p.config.Optimizer.Switches = map[string]bool{}
	}
	p.config.Optimizer.Switches[name] = on
}

// prefixMap takes OLD=NEW. As in gcc, only OLD may have an equals sign.
func (p *parser) prefixMap(flag, value string) error {
	i := strings.LastIndexByte(value, '=')
	if i < 0 {
		return errors.New("want OLD=NEW")
	}
	prefix := build.Prefix{Old: value[:i], New: value[i+1:]}
	if flag != "debug-prefix-map" {
		p.config.MacroPrefixes = append(p.config.MacroPrefixes, prefix)
	}
	if flag != "macro-prefix-map" {
		p.config.DebugPrefixes = append(p.config.DebugPrefixes, prefix)
	}
	return nil
}

func (p *parser) stackProtector(name string, off bool) {
	p.config.StackProtector = map[string]backend.StackProtector{
		"stack-protector": backend.ProtectBuffers, "stack-protector-strong": backend.ProtectExposed, "stack-protector-all": backend.ProtectAll,
	}[name]
	if off {
		p.config.StackProtector = backend.ProtectNone
	}
}

func (p *parser) position(position ir.Position, off bool) {
	if !off {
		p.config.Linking.Position = position
	} else if position == ir.PIC || p.config.Linking.Position == ir.PIE {
		p.config.Linking.Position = ir.Fixed
	}
}

func (p *parser) visibility(name string) error {
	visibility, ok := map[string]ir.Visibility{
		"default": ir.Visible, "protected": ir.Protected, "hidden": ir.Hidden, "internal": ir.Hidden,
	}[name]
	if !ok {
		return errors.New("want default, protected, hidden or internal")
	}
	p.config.Source.Visibility = visibility
	return nil
}

// applyDataModel changes a target's types as the flags say.
func (p *parser) applyDataModel(target *backend.Target) {
	for _, flag := range p.modelFlags {
		if name, off := strings.CutPrefix(flag, "no-"); name == "short-enums" {
			target.SetShortEnums(!off)
		} else {
			target.Model.UnsignedChar = (name == "unsigned-char") != off
		}
	}
}

// profile lets the last of the flags win.
func (p *parser) profile(mode build.ProfileMode, dir string, off bool) {
	if !off {
		p.config.Profiling = build.Profiling{Mode: mode, Dir: dir}
	} else if p.config.Profiling.Mode == mode {
		p.config.Profiling = build.Profiling{}
	}
}

// color takes what follows -fdiagnostics-color.
func (p *parser) color(when string, off bool) error {
	switch source := &p.config.Source; when {
	case "", "=always":
		source.Color = !off
	case "=never":
		source.Color = false
	case "=auto":
		source.Color = wantsColor()
	default:
		return errors.New("want always, never or auto")
	}
	return nil
}

// wantsColor reports whether the standard error is a terminal whose user has not refused colour.
func wantsColor() bool {
	info, err := os.Stderr.Stat()
	term := os.Getenv("TERM")
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && term != "" && term != "dumb" && os.Getenv("NO_COLOR") == ""
}

func isPass(name string) bool {
	return slices.ContainsFunc(middle.Passes(), func(pass middle.PassInfo) bool { return pass.Name == name })
}
