// Package source holds the text of a translation unit, compact positions in
// it, and the diagnostics that point at them.
package source

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/hoistcc/hoist/middle/ir"
)

// A Pos is a byte of one of a Set's files, or a token of an Expansion. The zero Pos is unknown.
type Pos uint32

// A Set numbers the bytes of all the files in a translation unit.
// The zero Set is empty and ready to use.
type Set struct {
	// Trigraphs makes ??= and its kin stand for other characters in the files to come.
	Trigraphs bool

	files []*File
	names map[string]*ir.File
	size  int

	expansions []Expansion
	expanded   Pos // how many positions they have taken
}

// A File is one inclusion of a source file.
type File struct {
	Name string
	// Text has had its encoding and line ends normalized and its lines spliced.
	Text string
	// System marks a header of the C library, where warnings stay quiet.
	System bool
	// IncludedAt is the directive that brought the file in, if any.
	IncludedAt Pos

	base       Pos
	lineStarts []int32 // of physical lines, as offsets in Text
	renamings  []renaming
}

// A renaming is the effect of a #line directive.
type renaming struct {
	from   int // the first physical line affected
	delta  int
	name   string
	system bool
}

// Add enters the contents of a file in the set.
func (s *Set) Add(name string, contents []byte) *File {
	f := &File{Name: name, base: Pos(s.size + 1)}
	text := normalize(contents)
	if s.Trigraphs {
		text = trigraphs.Replace(text)
	}
	f.Text, f.lineStarts = splice(text)
	s.size += len(f.Text) + 1
	s.files = append(s.files, f)
	return f
}

// Size returns the number of bytes in all the set's files.
func (s *Set) Size() int { return s.size }

// File returns the file that holds pos, or nil if pos is unknown.
func (s *Set) File(pos Pos) *File {
	pos = s.inFile(pos)
	i := sort.Search(len(s.files), func(i int) bool { return s.files[i].base > pos })
	if i == 0 {
		return nil
	}
	return s.files[i-1]
}

// Position returns the file, line and column of pos, honouring #line. What
// comes from the body of a macro stands where the outermost macro was used.
func (s *Set) Position(pos Pos) ir.Pos {
	pos = s.inFile(pos)
	f := s.File(pos)
	if f == nil {
		return ir.Pos{}
	}
	line, col := f.physical(pos)
	name := f.Name
	if i := sort.Search(len(f.renamings), func(i int) bool { return f.renamings[i].from > line }); i > 0 {
		name = f.renamings[i-1].name
		line += f.renamings[i-1].delta
	}
	return ir.Pos{File: s.named(name), Line: int32(line), Col: int32(col)}
}

// Compare orders two positions as the preprocessor met them.
func (s *Set) Compare(a, b Pos) int {
	x, y := s.path(a), s.path(b)
	if len(x) > 0 && len(y) > 0 && s.File(x[0]) != s.File(y[0]) {
		return cmp.Compare(y[0], x[0]) // the command line is added after the main file, but read before it
	}
	return slices.Compare(x, y)
}

// path lists the places that led to pos, from the main file inwards.
func (s *Set) path(pos Pos) []Pos {
	var path []Pos
	for ; pos != 0; pos = s.cause(pos) {
		path = append(path, pos)
	}
	slices.Reverse(path)
	return path
}

func (s *Set) named(name string) *ir.File {
	file := s.names[name]
	if file == nil {
		if s.names == nil {
			s.names = map[string]*ir.File{}
		}
		file = &ir.File{Name: name}
		s.names[name] = file
	}
	return file
}

// Pos returns the position of the byte at an offset in f.Text.
func (f *File) Pos(offset int) Pos { return f.base + Pos(offset) }

// Renumber gives a name and a number to the line after the one that holds pos.
// Calls must come in source order.
func (f *File) Renumber(pos Pos, name string, number int) {
	line, _ := f.physical(pos)
	f.renamings = append(f.renamings, renaming{from: line + 1, delta: number - line - 1, name: name})
}

// MarkSystem says that the lines of the last Renumber come from a system header.
func (f *File) MarkSystem() { f.renamings[len(f.renamings)-1].system = true }

// IsSystem reports whether pos lies in a system header, or came from one before preprocessing.
func (s *Set) IsSystem(pos Pos) bool {
	pos = s.inFile(pos)
	f := s.File(pos)
	if f == nil {
		return false
	}
	line, _ := f.physical(pos)
	i := sort.Search(len(f.renamings), func(i int) bool { return f.renamings[i].from > line })
	return f.System || i > 0 && f.renamings[i-1].system
}

// physical returns the line and column of pos as an editor shows them.
func (f *File) physical(pos Pos) (line, col int) {
	offset := int32(pos - f.base)
	line, _ = slices.BinarySearch(f.lineStarts, offset+1)
	return line, int(offset-f.lineStarts[line-1]) + 1
}

// lineText returns a physical line without its line end.
func (f *File) lineText(line int) string {
	end := len(f.Text)
	if line < len(f.lineStarts) {
		end = int(f.lineStarts[line])
	}
	return strings.TrimSuffix(f.Text[f.lineStarts[line-1]:end], "\n")
}
