package mips

import (
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

var hiLoOpcodes = map[ir.Op]*mir.Opcode{
	ir.SMulHi: opMult, ir.SMulWide: opMult, ir.UMulHi: opMultu, ir.UMulWide: opMultu,
	ir.SDiv: opDiv, ir.SRem: opDiv, ir.UDiv: opDivu, ir.URem: opDivu,
}

func isRemainder(v *ir.Value) bool { return v.Op == ir.SRem || v.Op == ir.URem }

// pairDivisions finds the quotients and remainders of the same operands where
// one dominates the other, and moves the second to just after the first.
func pairDivisions(f *ir.Func) map[*ir.Value]*ir.Value {
	type division struct {
		op   *mir.Opcode
		x, y *ir.Value
	}
	partners, waiting := map[*ir.Value]*ir.Value{}, map[division]*ir.Value{}
	for v := range f.Values() {
		if !v.Op.IsDivision() {
			continue
		}
		key := division{hiLoOpcodes[v.Op], v.Args[0], v.Args[1]}
		first := waiting[key]
		if first == nil || first.Op == v.Op || !f.Dominators().Dominates(first.Block, v.Block) {
			waiting[key] = v
			continue
		}
		if first.Next() != v {
			v.MoveBefore(first.Next())
		}
		partners[first], partners[v] = v, first
		delete(waiting, key)
	}
	return partners
}

func (s selector) throughHiLo(v *ir.Value, lo, hi mir.Reg) {
	in := s.Emit(opThroughHiLo, lo, s.operand(v.Args[0]), s.operand(v.Args[1]))
	in.Defs, in.Aux = append(in.Defs, hi), int32(v.Op)
}

func (s selector) longMultiply(v *ir.Value) bool {
	if v.Type == ir.Tuple {
		s.throughHiLo(v, s.Part(v, 0), s.Part(v, 1))
	} else {
		s.throughHiLo(v, s.Temp(ir.I32), s.Reg(v))
	}
	return true
}

// divide leaves the work for two partners to the first.
func (s selector) divide(v *ir.Value) bool {
	other, partner := s.Temp(ir.I32), s.partners[v]
	if partner != nil {
		other = s.Reg(partner)
	}
	switch {
	case partner != nil && partner == v.Prev():
	case isRemainder(v):
		s.throughHiLo(v, other, s.Reg(v))
	default:
		s.throughHiLo(v, s.Reg(v), other)
	}
	return true
}

// expandHiLo appends the operation, and fetches those of its results that are live.
func expandHiLo(out []*mir.Instr, in *mir.Instr, live mir.RegSet) []*mir.Instr {
	out = append(out, mir.New(hiLoOpcodes[ir.Op(in.Aux)], hiLo, in.Uses...))
	for i, fetch := range [...]*mir.Opcode{opMflo, opMfhi} {
		if live.Has(in.Defs[i]) {
			out = append(out, mir.New(fetch, in.Defs[i], hiLo))
		}
	}
	return out
}
