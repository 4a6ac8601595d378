package mips

import (
	"math/bits"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A field is a run of bits in a word.
type field struct{ start, width int64 }

// fieldOfMask returns the bits that are set in a word, if they are one run.
func fieldOfMask(mask int64) (field, bool) {
	start := bits.TrailingZeros32(uint32(mask))
	run := uint32(mask) >> start
	return field{int64(start), int64(bits.Len32(run))}, run != 0 && run&(run+1) == 0
}

// of makes the field the operand of an ext or an ins.
func (f field) of(in *mir.Instr) *mir.Instr {
	in.Imm, in.Aux = f.start, int32(f.width)
	return in
}

// maskOf returns the field that the And v keeps, or with flip -1 the one that it clears.
func maskOf(v *ir.Value, flip int64) (field, bool) {
	if v.Op != ir.And || v.Args[1].Op != ir.Const {
		return field{}, false
	}
	return fieldOfMask(v.Args[1].Int ^ flip)
}

// shiftCount returns the count of v if it is the shift op by a constant, and otherwise 0.
func shiftCount(v *ir.Value, op ir.Op) int64 {
	if v.Op != op || v.Args[1].Op != ir.Const {
		return 0
	}
	return v.Args[1].Int & 31
}

// extract selects x >> n & mask, and the masks that are too long for andi.
func (s selector) extract(v *ir.Value) bool {
	f, ok := maskOf(v, 0)
	if !ok || f.start != 0 {
		return false
	}
	x, start := s.FieldOf(v.Args[0], f.width)
	if start == 0 && f.width <= 16 {
		return false
	}
	s.Add(field{start, f.width}.of(mir.New(opExt, s.Reg(v), s.operand(x))))
	return true
}

// shiftedField selects (x & mask) >> n and x << m >> n.
func (s selector) shiftedField(v *ir.Value) bool {
	x, n := v.Args[0], shiftCount(v, ir.LShr)
	f, masks := maskOf(x, 0)
	switch up := shiftCount(x, ir.Shl); {
	case n == 0 || !s.Covers(x):
		return false
	case masks && f.start <= n && n < f.start+f.width:
		f = field{n, f.start + f.width - n}
	case up != 0 && up <= n:
		f = field{n - up, 32 - n}
	default:
		return false
	}
	s.Add(f.of(mir.New(opExt, s.Reg(v), s.operand(x.Args[0]))))
	return true
}

// clearField inserts zeros. That overwrites the operand, so a mask in a
// register is better if the operand lives on and the mask is cheap.
func (s selector) clearField(v *ir.Value) bool {
	f, ok := maskOf(v, -1)
	if !ok || s.InLoop() && !s.Covers(v.Args[0]) {
		return false
	}
	s.Add(f.of(mir.New(opIns, s.Reg(v), s.Reg(v.Args[0]), zero)))
	return true
}

// insert selects x & ^mask | y, where y lies within the mask.
func (s selector) insert(v *ir.Value) bool {
	for i, rest := range v.Args {
		hole, ok := maskOf(rest, -1)
		if !ok || !s.Covers(rest) {
			continue
		}
		if y := s.placedIn(hole, v.Args[1-i]); y != nil {
			s.Add(hole.of(mir.New(opIns, s.Reg(v), s.Reg(rest.Args[0]), s.operand(y))))
			return true
		}
	}
	return false
}

// placedIn returns the value whose low bits v has in the field f, with zeros around them; or nil.
func (s selector) placedIn(f field, v *ir.Value) *ir.Value {
	kept, masks := maskOf(v, 0)
	cut := f.start+f.width == 32
	if masks && kept == f {
		v, cut = v.Args[0], true
	}
	if f.start != 0 {
		if shiftCount(v, ir.Shl) != f.start {
			return nil
		}
		v = v.Args[0]
	}
	switch low, masks := maskOf(v, 0); {
	case masks && low == field{0, f.width}:
		return v.Args[0]
	case cut || significantBits(v) <= f.width:
		return v
	}
	return nil
}

// significantBits returns how many low bits of v can plainly be set.
func significantBits(v *ir.Value) int64 {
	switch f, masks := maskOf(v, 0); {
	case masks:
		return f.start + f.width
	case v.Op == ir.Cmp:
		return 1
	case v.Op == ir.Load && v.Mem.Type == ir.MemU8:
		return 8
	case v.Op == ir.Load && v.Mem.Type == ir.MemU16:
		return 16
	}
	return 32 - shiftCount(v, ir.LShr)
}
