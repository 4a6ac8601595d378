package gas

import (
	"bytes"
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

func (w *Writer) funcSection(s *ir.Symbol) {
	switch {
	case s.Section != "":
		w.Line(`.section	%s,"%s",%%progbits`, Quoted(s.Section), w.Sections[s.Section].flags())
	case w.FunctionSections:
		w.Line(`.section	%s,"ax",%%progbits`, ownSection(".text", s))
	default:
		w.Line(".text")
	}
}

func (w *Writer) objectSection(s *ir.Symbol) {
	zero := len(s.Data.Relocs) == 0 && len(bytes.TrimLeft(s.Data.Bytes, "\x00")) == 0
	switch name := Quoted(s.Section); {
	case s.ThreadLocal && zero:
		w.Line(`.section	.tbss,"awT",%%nobits`)
	case s.ThreadLocal:
		w.Line(`.section	.tdata,"awT",%%progbits`)
	case zero && (s.Section == ".bss" || s.Section == ".noinit" || strings.HasPrefix(s.Section, ".bss.")):
		w.Line(`.section	%s,"aw",%%nobits`, name)
	case s.Section != "":
		w.Line(`.section	%s,"%s"`, name, w.Sections[s.Section].flags())
	case s.ReadOnly && w.Relocatable && len(s.Data.Relocs) > 0:
		w.dataSection(".data.rel.ro", `"aw"`, s)
	case s.ReadOnly:
		w.dataSection(".rodata", `"a"`, s)
	case zero:
		w.dataSection(".bss", `"aw",%nobits`, s)
	default:
		w.dataSection(".data", `"aw"`, s)
	}
}

func (w *Writer) dataSection(name, flags string, s *ir.Symbol) {
	if w.DataSections {
		name = ownSection(name, s)
	}
	w.Line(".section\t%s,%s", name, flags)
}

func ownSection(kind string, s *ir.Symbol) string {
	return Quoted(kind + "." + strings.TrimPrefix(s.Name, "."))
}

// BeginTables opens the section for the constants of the function s. Addresses
// in a shared one would keep the linker from dropping the function.
func (w *Writer) BeginTables(s *ir.Symbol) {
	if w.FunctionSections || s.Section != "" {
		w.Line(`.section	%s,"a"`, ownSection(".rodata", s))
	} else {
		w.Line(".section\t.rodata")
	}
}
