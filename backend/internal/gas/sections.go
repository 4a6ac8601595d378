package gas

import (
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// Sections says what is done with each section that a program names. The
// assembler wants the same flags at every mention of one.
type Sections map[string]access

type access struct{ write, execute bool }

func (a access) flags() string {
	flags := "a"
	if a.write {
		flags += "w"
	}
	if a.execute {
		flags += "x"
	}
	return flags
}

// FindSections collects the needs of the symbols in m. Relocatable is as in a Writer.
func FindSections(m *ir.Module, relocatable bool) Sections {
	sections := Sections{}
	for _, s := range m.Symbols {
		if s.Section == "" {
			continue
		}
		a := sections[s.Section]
		a.execute = a.execute || s.Func != nil
		if s.Data != nil {
			// The assembler knows by its name that a section such as .rodata.x is not for writing.
			patched := relocatable && len(s.Data.Relocs) > 0 && !strings.HasPrefix(s.Section, ".rodata")
			a.write = a.write || !s.ReadOnly || patched
		}
		sections[s.Section] = a
	}
	return sections
}
