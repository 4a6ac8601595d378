package record

import (
	"slices"

	"github.com/hoistcc/hoist/middle"
	"github.com/hoistcc/hoist/middle/ir"
)

// Counts says how many instructions of each kind a function's IR has.
type Counts struct {
	Operations, Loads, Stores, Branches, Products, Calls int
}

// isOperation leaves out what usually takes no instruction.
func (l Line) isOperation() bool { return !l.Label && l.Op != ir.Phi && l.Op != ir.Jump }

// Count counts one of the function's steps.
func (f *Function) Count(s *Step) (c Counts) {
	for _, i := range s.Lines {
		if !f.Lines[i].isOperation() {
			continue
		}
		c.Operations++
		switch f.Lines[i].Op {
		case ir.Load:
			c.Loads++
		case ir.Store:
			c.Stores++
		case ir.Branch, ir.Switch:
			c.Branches++
		case ir.Mul, ir.SDiv, ir.UDiv, ir.SRem, ir.URem, ir.FMul, ir.FDiv:
			c.Products++
		case ir.Call:
			c.Calls++
		}
	}
	return c
}

// Instructions returns the number of the function's machine instructions.
func (f *Function) Instructions() (n int) {
	for _, c := range f.Code {
		if !c.Label && c.Text[0] != '.' {
			n++
		}
	}
	return n
}

// OperationsByLine counts each source line's operations before and after the
// passes. Those that were inlined or copied count for the line that they came from.
func (r *Record) OperationsByLine() (before, after map[Place]int) {
	before, after = map[Place]int{}, map[Place]int{}
	count := func(counts map[Place]int, f *Function, s *Step) {
		for _, i := range s.Lines {
			if f.Lines[i].isOperation() {
				counts[f.Lines[i].Place]++
			}
		}
	}
	for _, f := range slices.Concat(r.Functions, r.hidden) {
		if f.Steps[0].Pass == "" {
			count(before, f, &f.Steps[0])
		}
		if f.Code != nil {
			count(after, f, f.Optimized())
		}
	}
	return before, after
}

// A Note is the remarks at one line that say the same.
type Note struct {
	Place
	Pass, Text, Advice string
	Missed             bool
	Times              int
}

// Notes returns the notes in the order in which they were first made.
func Notes(remarks []middle.Remark) (notes []Note) {
	index := map[Note]int{}
	for _, m := range remarks {
		n := Note{Place: PlaceOf(m.Pos), Pass: m.Pass, Text: m.Text, Advice: m.Advice, Missed: m.Missed}
		if _, ok := index[n]; !ok {
			index[n], notes = len(notes), append(notes, n)
		}
		notes[index[n]].Times++
	}
	return notes
}
