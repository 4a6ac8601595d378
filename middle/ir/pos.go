package ir

import "fmt"

// A File is a source file that positions refer to.
type File struct{ Name string }

// A Pos is a place in the source. The zero Pos is unknown.
type Pos struct {
	File      *File
	Line, Col int32
}

// String returns the position as file:line:col.
func (p Pos) String() string {
	if p.File == nil {
		return "<unknown>"
	}
	return fmt.Sprintf("%s:%d:%d", p.File.Name, p.Line, p.Col)
}
