package ir

// Linking says how the code of a module will be placed and linked.
// The zero Linking is for an executable at a fixed address.
type Linking struct {
	Position Position
	// FunctionSections and DataSections give each definition a section of its
	// own, which the linker can place or drop.
	FunctionSections, DataSections bool
	// LongCalls makes each function that is defined elsewhere Far, unless it is Near.
	LongCalls bool
	// ChainsFrames links each frame to its caller's, where the ABI has a way, for profilers to follow.
	ChainsFrames bool
}

// A Position says where code must be able to run.
type Position uint8

// The positions, from the least demanding.
const (
	Fixed Position = iota
	PIE            // in an executable that is loaded at any address
	PIC            // in a shared library, whose definitions another's may replace
)

// Visibility says what a symbol is to the other libraries of a running program.
type Visibility uint8

// The visibilities.
const (
	Visible   Visibility = iota // they see it, and may replace it
	Protected                   // they see it
	Hidden
)

// A Distance says how far from its callers a function may lie, on a machine whose calls have a limit.
type Distance uint8

// The distances.
const (
	AnyDistance Distance = iota
	Near
	Far
)

// An Entry says how a function is entered and left.
type Entry uint8

// The entries. A function with any but Called is also Used and Opaque.
const (
	Called    Entry = iota
	Naked           // its body is assembly, which makes its own frame and returns by itself
	Interrupt       // by the processor, which resumes the instruction that was cut short
	Trap            // by an instruction, after which the processor goes on
)

// IsDefined reports whether the module emits a definition of s.
func (s *Symbol) IsDefined() bool {
	return s.Linkage != InlineOnly && (s.Func != nil || s.Data != nil || s.AliasOf != nil)
}

// BindsLocally reports whether s is sure to lie in the same executable or
// library as the code of m, and at a known distance from it.
func (m *Module) BindsLocally(s *Symbol) bool {
	switch {
	case s.Linkage == Internal:
		return true
	case !s.IsDefined():
		return s.Visibility == Hidden && s.Linkage != Weak
	case m.Position != PIC:
		return true
	}
	// An executable may copy a protected variable, or give a protected function another address.
	return s.Visibility == Hidden
}

// AllowInterposition makes Opaque the definitions of a shared library that
// another's may replace with something else. As in gcc, constants and inline
// functions are taken to be the same everywhere.
func (m *Module) AllowInterposition() {
	for _, s := range m.Symbols {
		if m.Position == PIC && s.Linkage == External && s.Visibility == Visible && s.IsDefined() &&
			!s.ReadOnly && s.Traits&(InlineHint|AlwaysInline) == 0 {
			s.Opaque = true
		}
	}
}

// IsFar reports whether calls of s must go through a register.
func (m *Module) IsFar(s *Symbol) bool {
	return s.Distance == Far || m.LongCalls && s.Distance != Near && (!s.IsFinal() || !s.IsDefined() || s.Section != "")
}
