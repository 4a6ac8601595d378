// Package warn names the warnings, and follows the flags that choose among them.
package warn

import (
	"slices"
	"strings"
)

// A Kind is a class of warnings that can be turned on and off.
type Kind uint8

// The kinds of warning.
const (
	Attributes Kind = iota
	AttributeWarning
	Cpp
	Deprecated
	DiscardedQualifiers
	DistinctPointerTypes
	DivByZero
	Escape
	ExcessInitializers
	ExtraTokens
	Format
	FormatExtraArgs
	ImplicitFunction
	ImplicitInt
	IncompatiblePointers
	IntConversion
	MacroRedefined
	Multichar
	OddDeclaration
	Overflow
	ReturnLocalAddr
	ReturnMismatch
	ShiftCount
	SizeofArrayArgument
	UnusedResult
	Varargs
	Address
	ArrayBounds
	MaybeUninitialized
	Parentheses
	ReturnType
	Uninitialized
	UnusedFunction
	UnusedLabel
	UnusedValue
	UnusedVariable
	EmptyBody
	SignCompare
	UnusedParameter
	numKinds
)

// The groups that turn a warning on.
const (
	always = ""
	all    = "all"
	extra  = "extra"
)

var kinds = [numKinds]struct {
	name, group string
	aliases     string // clang's names and wider ones; no-NAME can only turn the warning off
}{
	Attributes:           {"attributes", always, "unknown-attributes ignored-attributes"},
	AttributeWarning:     {"attribute-warning", always, ""},
	Cpp:                  {"cpp", always, "#warnings"},
	Deprecated:           {"deprecated-declarations", always, "deprecated"},
	DiscardedQualifiers:  {"discarded-qualifiers", always, "incompatible-pointer-types-discards-qualifiers"},
	DistinctPointerTypes: {"compare-distinct-pointer-types", always, ""},
	DivByZero:            {"div-by-zero", always, "division-by-zero"},
	Escape:               {"unknown-escape-sequence", always, ""},
	ExcessInitializers:   {"excess-initializers", always, ""},
	ExtraTokens:          {"endif-labels", always, "extra-tokens"},
	Format:               {"format", always, ""},
	FormatExtraArgs:      {"format-extra-args", always, "format"},
	ImplicitFunction:     {"implicit-function-declaration", always, "implicit"},
	ImplicitInt:          {"implicit-int", always, "implicit"},
	IncompatiblePointers: {"incompatible-pointer-types", always, ""},
	IntConversion:        {"int-conversion", always, ""},
	MacroRedefined:       {"macro-redefined", always, "builtin-macro-redefined"},
	Multichar:            {"multichar", always, ""},
	OddDeclaration:       {"odd-declaration", always, "visibility missing-declarations"},
	Overflow:             {"overflow", always, "constant-conversion"},
	ReturnLocalAddr:      {"return-local-addr", always, "return-stack-address"},
	ReturnMismatch:       {"return-mismatch", always, "return-type"},
	ShiftCount:           {"shift-count-overflow", always, "shift-count-negative"},
	SizeofArrayArgument:  {"sizeof-array-argument", always, ""},
	UnusedResult:         {"unused-result", always, ""},
	Varargs:              {"varargs", always, ""},
	Address:              {"address", all, "string-compare"},
	ArrayBounds:          {"array-bounds", all, ""},
	MaybeUninitialized:   {"maybe-uninitialized", all, "uninitialized sometimes-uninitialized"},
	Parentheses:          {"parentheses", all, ""},
	ReturnType:           {"return-type", all, ""},
	Uninitialized:        {"uninitialized", all, ""},
	UnusedFunction:       {"unused-function", all, "unused"},
	UnusedLabel:          {"unused-label", all, "unused"},
	UnusedValue:          {"unused-value", all, "unused unused-comparison"},
	UnusedVariable:       {"unused-variable", all, "unused"},
	EmptyBody:            {"empty-body", extra, ""},
	SignCompare:          {"sign-compare", extra, ""},
	UnusedParameter:      {"unused-parameter", extra, "no-unused"},
}

// String returns the name that follows -W.
func (k Kind) String() string { return kinds[k].name }

// IsDefault reports whether k is on without any flag.
func (k Kind) IsDefault() bool { return kinds[k].group == always }

// An Action is what becomes of a warning.
type Action uint8

// The actions.
const (
	Ignore Action = iota
	Report
	Fail
)

// A choice is what the flags have said of a question, if anything.
type choice struct{ made, yes bool }

func (c choice) or(otherwise bool) bool { return c.yes || !c.made && otherwise }

// A Policy says what becomes of each warning. The zero Policy is the default.
// As in gcc, a flag that names a warning overrules a group, whichever comes first.
type Policy struct {
	named, grouped, fatal [numKinds]choice
	allFatal              bool
}

// NewPolicy returns the policy that follows from what comes after -W in some flags.
func NewPolicy(flags []string) Policy {
	var p Policy
	for _, flag := range flags {
		p.Apply(flag)
	}
	return p
}

// Action returns what becomes of warnings of a kind.
func (p *Policy) Action(k Kind) Action {
	switch {
	case !p.named[k].or(p.grouped[k].or(k.IsDefault())):
		return Ignore
	case p.fatal[k].or(p.allFatal):
		return Fail
	}
	return Report
}

// Apply obeys what follows -W in a flag. It ignores the warnings that only other compilers have.
func (p *Policy) Apply(flag string) {
	name, off := strings.CutPrefix(flag, "no-")
	name, level, _ := strings.Cut(name, "=")
	switch {
	case name != "error":
		p.turn(name, !off && level != "0")
	case level == "":
		p.allFatal = !off
	case off:
		p.SetFatal(level, false)
	default:
		p.Apply(level)
		p.SetFatal(level, true)
	}
}

func (p *Policy) turn(name string, on bool) {
	for k := range numKinds {
		if k.isNamed(name) || !on && k.isNamed("no-"+name) {
			p.named[k] = choice{true, on}
		} else if k.isIn(name) {
			p.grouped[k] = choice{true, on}
		}
	}
}

// SetFatal says whether the warnings with a name, or in a group, are errors.
func (p *Policy) SetFatal(name string, fatal bool) {
	name, _, _ = strings.Cut(name, "=")
	for k := range numKinds {
		if k.isNamed(name) || k.isIn(name) {
			p.fatal[k] = choice{true, fatal}
		}
	}
}

func (k Kind) isNamed(name string) bool {
	return name == kinds[k].name || slices.Contains(strings.Fields(kinds[k].aliases), name)
}

func (k Kind) isIn(group string) bool {
	if group == "" { // plain -W
		group = extra
	}
	return group == kinds[k].group || group == "everything"
}
