// Package record keeps what happens to a program on its way through the
// compiler: each function after each pass, the remarks, and the assembly.
package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoistcc/hoist/cmd/hoist/internal/cycles"
	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Record is the story of one build.
type Record struct {
	Files     []File
	Functions []*Function // by file, in source order
	Remarks   []middle.Remark
	// Measured says that the assembly has the costs of a run.
	Measured bool
	// Narrowed says that some functions have been set aside.
	Narrowed bool
	// Hosts are those of them into which the others were inlined.
	Hosts []*Function

	hidden []*Function // all that were set aside
}

// A File is a source file. It has no lines if it could not be read.
type File struct {
	Name  string
	Lines []string
}

// A Place is a line of a source file. The zero Place is unknown.
type Place struct {
	File string
	Line int
}

// PlaceOf returns the line that holds pos.
func PlaceOf(pos ir.Pos) Place {
	if pos.File == nil {
		return Place{}
	}
	return Place{pos.File.Name, int(pos.Line)}
}

// A Function is the story of one function.
type Function struct {
	Name string
	Place
	// Lines holds each line of IR that any step has. Steps refer to them by index.
	Lines []Line
	// Steps starts with the function as the front end, or the pass that copied it, made it.
	Steps []Step
	// Code is empty if the function was inlined everywhere, or is not needed.
	Code       []Code
	FrameBytes int64
}

// A Line is an instruction of the IR, or a block's label.
type Line struct {
	Text string
	Place
	Op    ir.Op
	Label bool
}

// A Step is a function after a pass that changed it.
type Step struct {
	Pass      string
	Legalized bool
	Lines     []int32
	Blocks    []Block // one for each label among the lines
	Remarks   []middle.Remark
}

// A Block is a node of a flow graph.
type Block struct {
	Runs  float64
	Succs []middle.SnapshotEdge
}

// A Code is a line of assembly.
type Code struct {
	Text string
	Place
	Label bool
	Runs  uint64
	cycles.Cost
}

// Optimized returns the last step that does not yet depend on the machine's registers.
func (f *Function) Optimized() *Step {
	if i := slices.IndexFunc(f.Steps, func(s Step) bool { return s.Legalized }); i > 0 {
		return &f.Steps[i-1]
	}
	return &f.Steps[len(f.Steps)-1]
}

// Narrow drops all but one function, its copies and the remarks about them.
// It does nothing for an empty name.
func (r *Record) Narrow(name string) error {
	if name == "" {
		return nil
	}
	kept := map[string]bool{}
	for _, f := range r.Functions {
		kept[f.Name] = kept[f.Name] || f.Name == name || f.Origin() == name
	}
	r.Narrowed, r.hidden = true, slices.DeleteFunc(slices.Clone(r.Functions), func(f *Function) bool { return kept[f.Name] })
	r.Functions = slices.DeleteFunc(r.Functions, func(f *Function) bool { return !kept[f.Name] })
	if len(r.Functions) == 0 {
		return fmt.Errorf("the program defines no function %q", name)
	}
	lines := map[Place]bool{}
	for _, f := range r.Functions {
		for line, last := f.Line, f.LastLine(); line <= last; line++ {
			lines[Place{f.File, line}] = true
		}
	}
	for _, f := range r.hidden {
		if slices.ContainsFunc(f.Code, func(c Code) bool { return lines[c.Place] }) {
			r.Hosts = append(r.Hosts, f)
		}
	}
	// What happens to a function once it is inlined is told at its lines, under its caller's name.
	r.Remarks = slices.DeleteFunc(r.Remarks, func(m middle.Remark) bool { return !kept[m.Func] && !lines[PlaceOf(m.Pos)] })
	return nil
}

// Origin returns the name that the function has in the source. A copy's own name has a suffix.
func (f *Function) Origin() string {
	name, _, _ := strings.Cut(f.Name, ".")
	return name
}

// LastLine returns the last line of the function's source that has any code.
func (f *Function) LastLine() int {
	last := f.Line
	if first := f.Steps[0]; first.Pass == "" { // a copy may hold other functions' lines
		for _, i := range first.Lines {
			if f.Lines[i].File == f.File {
				last = max(last, f.Lines[i].Line)
			}
		}
	}
	return last
}
