package ir

import (
	"fmt"
	"slices"
	"sync"

	"github.com/hoistcc/hoist/middle/ir/debug"
)

// A Module is a translation unit, or several that are optimized as one.
type Module struct {
	Target  string
	Model   DataModel
	Symbols []*Symbol // in order of output
	// NoBuiltin says that the C library's names mean nothing special, and that
	// no loop may become a call of one.
	NoBuiltin bool
	// NoJumpTables says that no switch may use a table, which the code might not find where it runs.
	NoJumpTables bool
	Assembly     []string // from outside any function: one text for each file
	Linking

	mutex  sync.Mutex // functions are compiled in parallel, and each may declare a helper
	byName map[string]*Symbol
}

// Linkage says who else knows a symbol.
type Linkage uint8

// The kinds of linkage.
const (
	External Linkage = iota
	Internal
	Weak       // another definition may win, and with none the address is null
	InlineOnly // external, with a body here that is for inlining and is never emitted
)

// A Symbol is a function or a static object, defined here or elsewhere.
type Symbol struct {
	Name       string // as the assembler knows it
	Pos        Pos
	Linkage    Linkage
	Visibility Visibility
	// Opaque says that the definition here tells nothing about the one that runs.
	Opaque bool
	IsFunc bool
	Traits Traits
	// Footprint, of a function with a body, is nil if unknown.
	Footprint *Footprint
	Runs      int64 // how often a profile saw the function called; 0 if unknown

	// At most one of these is set; with none, the definition is elsewhere.
	Func    *Func
	Data    *Data
	AliasOf *Symbol

	Size, Align int64 // of an object; Size is 0 if unknown
	ReadOnly    bool
	ThreadLocal bool            // each thread has its own, so its address is constant only within a call
	Literal     bool            // nothing depends on its address differing from that of an equal object
	Unexposed   bool            // a private object whose address is never stored, passed or converted
	Used        bool            // keep it, and assume that unseen code reaches it
	Common      bool            // a Weak object of zeros, of which the linker keeps the largest
	Debug       *debug.Variable // nil unless debugging information is wanted
	Section     string
	Entry       Entry
	Distance    Distance
	Mode        Mode
	Start       StartKind
	Priority    int // of a constructor or a destructor; 0 for none

	// CallError and CallWarning, if not empty, are what to tell the user of a call that survives optimization.
	CallError, CallWarning string
}

// A Mode is an instruction set that a function asks for, on a machine with two.
type Mode uint8

// The modes.
const (
	DefaultMode Mode = iota
	ARMMode
	ThumbMode
)

// A StartKind says whether the C library calls a function by itself.
type StartKind uint8

// The start kinds, which may be combined. Such a function is also Used.
const (
	Constructor StartKind = 1 << iota
	Destructor
)

// Data is the initial value of an object.
type Data struct {
	Bytes  []byte  // in the target's byte order; the rest of the object is zero
	Relocs []Reloc // in ascending order; their bytes are zero, or lie beyond Bytes
	Labels []Label
}

// A Label is a name by which other modules know a part of an object, which is
// then Used. No symbol of the module has that name.
type Label struct {
	Name         string
	Offset, Size int64
}

// A Reloc puts the address of Sym, plus Addend, at Offset.
type Reloc struct {
	Offset int64
	Sym    *Symbol
	Addend int64
}

// Has reports whether s has all of the traits t.
func (s *Symbol) Has(t Traits) bool { return s.Traits&t == t }

// Object returns the symbol whose memory or code s names.
func (s *Symbol) Object() *Symbol {
	for s.AliasOf != nil {
		s = s.AliasOf
	}
	return s
}

// IsFinal reports whether the definition here is the one that the program will use.
func (s *Symbol) IsFinal() bool {
	return s.Linkage != Weak && !s.Opaque && (s.Func != nil || s.Data != nil)
}

// RunsOwnBody reports whether a call of s is sure to run s.Func. The call of an
// InlineOnly function, even in its own body, goes to the definition elsewhere.
func (s *Symbol) RunsOwnBody() bool { return s.Func != nil && s.IsFinal() && s.Linkage != InlineOnly }

// IsPrivate reports whether all that reaches s is in this module.
func (s *Symbol) IsPrivate() bool { return s.Linkage == Internal && !s.Used }

// Lookup returns the symbol with a name, or nil.
func (m *Module) Lookup(name string) *Symbol {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.byName[name]
}

// Declare returns the symbol with the name of s, and adds s if there is none.
func (m *Module) Declare(s *Symbol) *Symbol {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if old := m.byName[s.Name]; old != nil {
		return old
	}
	if m.byName == nil {
		m.byName = map[string]*Symbol{}
	}
	m.byName[s.Name] = s
	m.Symbols = append(m.Symbols, s)
	return s
}

// AddUnique adds s, with a number after its name if that is taken.
func (m *Module) AddUnique(s *Symbol) *Symbol {
	for base, n := s.Name, len(m.Symbols); m.Declare(s) != s; n++ {
		s.Name = fmt.Sprintf("%s.%d", base, n)
	}
	return s
}

// RemoveSymbols removes the symbols for which unwanted holds.
func (m *Module) RemoveSymbols(unwanted func(*Symbol) bool) {
	m.Symbols = slices.DeleteFunc(m.Symbols, func(s *Symbol) bool {
		if !unwanted(s) {
			return false
		}
		delete(m.byName, s.Name)
		return true
	})
}

// Funcs returns the function bodies, in order.
func (m *Module) Funcs() []*Func {
	var funcs []*Func
	for _, s := range m.Symbols {
		if s.Func != nil {
			funcs = append(funcs, s.Func)
		}
	}
	return funcs
}
