// Package tree is the typed form of a translation unit, which the checker
// builds and lowering reads. Names are resolved, every conversion is explicit,
// constants are folded and initializers are flat.
package tree

import (
	"cmp"

	"github.com/hoistcc/hoist/frontend/internal/source"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// A Unit is a checked translation unit.
type Unit struct {
	Symbols  []*Symbol // the functions and static objects that it needs, in order of appearance
	Assembly []string  // from outside any function
	// NoBuiltin says that some function must not gain calls of the C library.
	NoBuiltin bool
	// NoJumpTables says that the switches of some function must not use tables.
	NoJumpTables bool
}

// Linkage says where else a name means the same thing.
type Linkage uint8

// The kinds of linkage.
const (
	NoLinkage Linkage = iota
	Internal
	External
)

// A Symbol is an object or a function, with all its declarations merged.
type Symbol struct {
	Name      string // empty for a compound literal
	AsmName   string // from an asm label
	Pos       source.Pos
	Type      *types.Type
	Linkage   Linkage
	ScopeEnd  source.Pos // of a name in a block: where the last statement of that block starts
	Automatic bool
	Register  bool
	Traits

	// Ambient is the visibility that a pragma gave its first declaration.
	Ambient Visibility

	Defined bool
	// InlineOnly marks a definition that serves only for inlining: the
	// function itself belongs to another unit.
	InlineOnly bool
	Init       *Initializer
	Func       *Function
	// Address, of a variable-length array, is the variable that points to its storage.
	Address *Symbol
	// Alias is the definition for which this symbol, itself not Defined, is another name.
	Alias *Symbol
}

// LinkName returns the name by which the assembler knows s.
func (s *Symbol) LinkName() string { return cmp.Or(s.AsmName, s.Name) }

// Align returns the alignment that the object is promised. An attribute may put it below that of the type.
func (s *Symbol) Align() int64 { return cmp.Or(s.MinAlign, s.Type.PreferredAlign()) }

// IsRoot reports whether s must be emitted even if nothing in its unit refers to it.
func (s *Symbol) IsRoot() bool {
	return (s.Defined && !s.InlineOnly || s.Alias != nil) && (s.Linkage == External || s.IsKept())
}

// IsKept reports whether s may be reached other than by its name.
func (s *Symbol) IsKept() bool { return s.Has(Used) || s.Section != "" && s.Func == nil }

// Traits is what attributes and specifiers say about a symbol.
type Traits struct {
	Flags      Flags
	MinAlign   int64
	Section    string
	Visibility Visibility
	Priority   int // of a constructor or a destructor; 0 for none
	Format     Format
	// CallError and CallWarning are the messages for a call that survives optimization.
	CallError, CallWarning string
}

// A Format says that a function takes its arguments like printf or scanf. They
// count from 1; First is 0 if they come as a va_list. The zero Format says nothing.
type Format struct {
	Scans         bool
	String, First int
}

// Visibility is what the attribute of that name says, or "" if there is none.
type Visibility string

// The visibilities.
const (
	Default   Visibility = "default"
	Protected Visibility = "protected"
	Hidden    Visibility = "hidden"
)

// Has reports whether any of the flags f is set.
func (t *Traits) Has(f Flags) bool { return t.Flags&f != 0 }

// Flags is a set of yes-or-no traits.
type Flags uint64

// The flags, named after their attributes.
const (
	Weak Flags = 1 << iota
	Used
	Inline
	NoInline
	AlwaysInline
	GNUInline
	NoReturn
	ReturnsTwice
	Const
	Pure
	Cold
	ARM
	Thumb
	Constructor
	Destructor
	Common
	NoCommon
	LongCall
	ShortCall
	Interrupt         // of a kind that cuts an instruction short
	SoftwareInterrupt // the attribute interrupt, for SWI or UNDEF
	Naked
	NoStackProtector
	Unoptimized // by optimize("O0")
	Packed
	MayAlias
	ThreadLocal
	TransparentUnion
	Unused
	Deprecated
	Unavailable
	WarnUnusedResult
	Referenced // by the program's text, whether or not that is evaluated
	Decayed    // a parameter that was declared as an array
	Builtin    // named with the prefix __builtin_, so known to be the library's
)

// A Function is the body of a function definition.
type Function struct {
	Params []*Symbol
	// Passed holds the type in which each argument arrives. An old-style
	// definition receives promoted arguments.
	Passed []*types.Type
	Body   *Block
	End    source.Pos
}

// An Initializer gives values to parts of an object. The rest of it is zero.
type Initializer struct {
	Parts []Part // in ascending order, and disjoint
}

// A Part is one scalar, record or string in an initializer. The parts that
// come from one range designator share a Value, which is evaluated once.
type Part struct {
	Offset   int64
	BitField *types.Field // or nil; its first byte lies at Offset
	Value    Expr
}

// End returns the offset of the first byte after p.
func (p Part) End() int64 {
	if p.BitField != nil {
		return p.Offset + int64(p.BitField.Bit+p.BitField.Width+7)/8
	}
	return p.Offset + p.Value.Type().Size()
}
