package dse

import (
	mathbits "math/bits"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxSteps bounds the values that are looked at after one write.
const maxSteps = 300

// A search follows the bytes of one write forward. It divides them into at
// most 64 units, so that a mask holds a set of them.
type search struct {
	alias *alias.Analysis
	dom   *ir.DomTree
	marks []mark // by block ID

	write   *ir.Value
	written alias.Location
	unit    int64
	needed  uint64
	steps   int
}

// A mark holds the units of a write that have entered a block.
type mark struct {
	write *ir.Value
	units uint64
}

func newSearch(f *ir.Func, a *alias.Analysis) *search {
	return &search{alias: a, dom: f.Dominators(), marks: make([]mark, f.NumBlocks())}
}

// neededPart returns a part of what v writes, outside of which nothing is read.
func (s *search) neededPart(v *ir.Value) alias.Location {
	s.write, s.written, s.needed, s.steps = v, alias.Of(v), 0, 0
	if s.written.Size == 0 {
		return s.written
	}
	s.unit = (s.written.Size + 63) / 64
	s.follow(v.Next(), bits.Mask(int((s.written.Size+s.unit-1)/s.unit)))
	return s.hull(s.needed)
}

// hull returns the smallest location that holds some units.
func (s *search) hull(units uint64) alias.Location {
	l := s.written
	end := min(int64(mathbits.Len64(units))*s.unit, l.Size)
	start := min(int64(mathbits.TrailingZeros64(units))*s.unit, end)
	l.Offset, l.Size = l.Offset+start, end-start
	return l
}

// follow finds out which of the units that are intact before v are needed.
func (s *search) follow(v *ir.Value, intact uint64) {
	b := v.Block
	for ; v != nil && intact&^s.needed != 0; v = v.Next() {
		// Offsets cannot be compared once the base has a new value.
		if s.steps++; s.steps > maxSteps || v == s.written.Base {
			s.needed |= intact
		} else if v.Op >= ir.Load {
			s.needed |= s.read(v, intact)
			intact &^= s.overwritten(v)
		}
	}
	for _, e := range b.Succs {
		m := &s.marks[e.Block.ID]
		if m.write != s.write {
			*m = mark{write: s.write}
		}
		if s.dom.Rank(e.Block) <= s.dom.Rank(b) && s.alias.IsShared(s.written) {
			s.needed |= intact
		}
		if fresh := intact &^ s.needed &^ m.units; fresh != 0 {
			m.units |= fresh
			s.follow(e.Block.First(), fresh)
		}
	}
}

func (s *search) read(v *ir.Value, intact uint64) uint64 {
	if !s.alias.Reads(v, s.hull(intact)) {
		return 0
	}
	if v.Op == ir.Load && !v.Mem.Volatile {
		if l := alias.Of(v); l.Base == s.written.Base {
			return intact & s.units(l.Offset-s.written.Offset-s.unit+1, l.End()-s.written.Offset+s.unit-1)
		}
	}
	return intact
}

func (s *search) overwritten(v *ir.Value) uint64 {
	if v.Op != ir.Store && v.Op != ir.Fill && v.Op != ir.Copy {
		return 0
	}
	if l := alias.Of(v); l.Base == s.written.Base {
		return s.units(l.Offset-s.written.Offset, l.End()-s.written.Offset)
	}
	return 0
}

// units returns those that lie wholly between two offsets into the write.
func (s *search) units(start, end int64) uint64 {
	if start >= s.written.Size || end <= 0 {
		return 0
	}
	below := bits.Mask(int((max(start, 0) + s.unit - 1) / s.unit))
	if end >= s.written.Size {
		return ^below
	}
	return bits.Mask(int(end/s.unit)) &^ below
}
