// Package gas writes the parts of GNU assembly that all targets share:
// sections, symbols and data.
package gas

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Writer collects assembly text.
type Writer struct {
	Text []byte
	// Unique tells the labels of this function from those of all others.
	Unique int
	// Relocatable says that the loader may have to change addresses in constant data.
	Relocatable bool
	ir.Linking
	Sections Sections
	// Files, unless it is nil, makes Reach write .loc directives.
	Files Files
	last  ir.Pos
	// Watcher, unless it is nil, may add directives to a function as it is written.
	Watcher Watcher
}

// Part returns an empty writer like w, for the function with a number.
func (w *Writer) Part(unique int) *Writer {
	return &Writer{Unique: unique, Relocatable: w.Relocatable, Linking: w.Linking, Sections: w.Sections, Files: w.Files}
}

// Line writes one instruction or directive.
func (w *Writer) Line(format string, args ...any) {
	w.Text = append(fmt.Appendf(append(w.Text, '\t'), format, args...), '\n')
}

// Instr writes an instruction under a mnemonic, with the operands that
// mir.Instr.Format gives.
func (w *Writer) Instr(mnemonic string, in *mir.Instr, m *mir.Machine, verb func([]byte, byte) []byte) {
	w.Reach(in)
	w.Text = append(append(w.Text, '\t'), mnemonic...)
	if in.Op.Format != "" {
		w.Text = in.Format(append(w.Text, '\t'), m, verb)
	}
	w.Text = append(w.Text, '\n')
}

// Define writes a label.
func (w *Writer) Define(label string) { w.Text = append(append(w.Text, label...), ":\n"...) }

// Label returns local label number n of a kind, which is a lower-case letter.
func (w *Writer) Label(kind byte, n int) string {
	return ".L" + strconv.Itoa(w.Unique) + string(kind) + strconv.Itoa(n)
}

// Block returns the label of b.
func (w *Writer) Block(b *mir.Block) string { return w.Label('b', b.ID) }

// Name returns the name of s, in quotes if the assembler needs them.
func Name(s *ir.Symbol) string {
	odd := func(r rune) bool {
		return r < 0x80 && !strings.ContainsRune("_.$", r) && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
	}
	if strings.ContainsFunc(s.Name, odd) {
		return Quoted(s.Name)
	}
	return s.Name
}

// Address returns the expression for the address of s plus an offset.
func Address(s *ir.Symbol, offset int64) string {
	if offset == 0 {
		return Name(s)
	}
	return fmt.Sprintf("%s%+d", Name(s), offset)
}

// Quoted returns text as a string for the assembler.
func Quoted(text string) string {
	out := []byte{'"'}
	for _, c := range []byte(text) {
		switch {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c == '\n':
			out = append(out, `\n`...)
		case c >= ' ' && c <= '~':
			out = append(out, c)
		default:
			out = append(out, '\\', '0'+c>>6, '0'+c>>3&7, '0'+c&7)
		}
	}
	return string(append(out, '"'))
}

// BeginFunc opens the section of the function s, aligns it to 1<<log bytes at
// least, and declares it. The target writes the label.
func (w *Writer) BeginFunc(s *ir.Symbol, log int) {
	w.Text = append(w.Text, '\n')
	w.funcSection(s)
	w.Line(".balign\t%d", max(1<<log, s.Align))
	w.bind(s)
	w.Line(".type\t%s, %%function", Name(s))
	w.locate(s.Pos)
	if w.Watcher != nil {
		w.Watcher.Begin(w)
	}
}

// EndFunc closes the function s.
func (w *Writer) EndFunc(s *ir.Symbol) {
	if w.Watcher != nil {
		w.Watcher.End(w)
	}
	w.Line(".size\t%s, .-%[1]s", Name(s))
}

func (w *Writer) bind(s *ir.Symbol) {
	switch s.Linkage {
	case ir.External:
		w.Line(".globl\t%s", Name(s))
	case ir.Weak:
		w.Line(".weak\t%s", Name(s))
	}
	w.restrict(s)
}

func (w *Writer) restrict(s *ir.Symbol) {
	if s.Linkage != ir.Internal && s.Visibility != ir.Visible {
		w.Line("%s\t%s", [...]string{ir.Protected: ".protected", ir.Hidden: ".hidden"}[s.Visibility], Name(s))
	}
}
