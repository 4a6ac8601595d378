package gas

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Files numbers the source files of a module from 1, by name.
type Files map[string]int

// DeclareFiles sets w.Files. It writes a .file directive for each file that the code of m
// comes from, under the name that rename gives.
func (w *Writer) DeclareFiles(m *ir.Module, rename func(string) string) {
	files := Files{}
	w.Files = files
	declare := func(pos ir.Pos) {
		if pos.File != nil && files[pos.File.Name] == 0 {
			files[pos.File.Name] = len(files) + 1
			w.Line(".file\t%d %s", len(files), Quoted(rename(pos.File.Name)))
		}
	}
	for _, f := range m.Funcs() {
		declare(f.Sym.Pos)
		for v := range f.Values() {
			declare(v.Pos)
		}
	}
	for _, s := range m.Symbols {
		if s.Debug != nil {
			declare(s.Pos)
		}
	}
}

// A Watcher follows the writing of a function.
type Watcher interface {
	Begin(*Writer)
	Reach(*Writer, *mir.Instr)
	End(*Writer)
}

// Reach says that the code of in comes next.
func (w *Writer) Reach(in *mir.Instr) {
	if w.Watcher != nil {
		w.Watcher.Reach(w, in)
	}
	w.locate(in.Pos)
}

// locate says, if w has Files, that the instructions which follow come from pos.
// Those with no position stay with the ones before them.
func (w *Writer) locate(pos ir.Pos) {
	if w.Files == nil || pos.File == nil || pos.File == w.last.File && pos.Line == w.last.Line {
		return
	}
	if file := w.Files[pos.File.Name]; file != 0 {
		w.last = pos
		w.Line(".loc\t%d %d %d", file, pos.Line, pos.Col)
	}
}
