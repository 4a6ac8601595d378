package x86

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

const (
	vectorSize = 16
	// inlineBytes is the size up to which a copy or a fill is faster without a call.
	inlineBytes = 256
)

// isInline reports whether the copy or the fill v is done with vector moves.
func isInline(v *ir.Value) bool {
	return v.Int >= vectorSize && v.Int <= inlineBytes && !v.Mem.Volatile && (v.Op == ir.Copy || v.Args[1].Op == ir.Const)
}

// A chunk is a part of a copy or a fill.
type chunk struct {
	offset int64
	size   int32
}

// chunks covers n bytes, at least a vector's worth. The last chunk may overlap the one before.
func chunks(n int64) []chunk {
	var all []chunk
	for offset := int64(0); offset < n; offset += vectorSize {
		size := int32(vectorSize)
		for size > 4 && int64(size/2) >= n-offset {
			size /= 2
		}
		all = append(all, chunk{min(offset, n-int64(size)), size})
	}
	return all
}

// moveChunk loads or stores the vector register at a chunk of a. No virtual
// register can serve, as a spill would keep only a double's worth.
func (s *selector) moveChunk(a address, c chunk, storing bool) {
	f := movFloat
	if c.size == vectorSize {
		f = movVector
	}
	in := sized(f.rm, c.size, s.vector)
	if storing {
		in = sized(f.mr, c.size, mir.NoReg, s.vector)
	}
	a.Offset += c.offset
	s.Add(s.at(in, a))
}

func (s *selector) copyBytes(v *ir.Value) bool {
	to, from := s.memory(v.Args[0]), s.memory(v.Args[1])
	for _, c := range chunks(v.Int) {
		s.moveChunk(from, c, false)
		s.moveChunk(to, c, true)
	}
	return true
}

func (s *selector) fillBytes(v *ir.Value) bool {
	const everyByte = 0x01010101
	pattern := int64(uint8(v.Args[1].Int)) * everyByte
	in := s.Add(s.floatConstant(ir.F32, pattern))
	in.Defs = append(in.Defs, s.vector)
	if pattern != 0 {
		s.Emit(pshufd, s.vector, s.vector)
	}
	to := s.memory(v.Args[0])
	for _, c := range chunks(v.Int) {
		s.moveChunk(to, c, true)
	}
	return true
}
