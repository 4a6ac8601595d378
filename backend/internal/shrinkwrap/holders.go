package shrinkwrap

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// holders maps each saved register to the scratch register in which its value waits.
type holders map[mir.Reg]mir.Reg

// of returns the registers that hold any of regs.
func (h holders) of(regs mir.RegSet) mir.RegSet {
	var s mir.RegSet
	for r, holder := range h {
		if regs.Has(r) {
			s |= mir.SetOf(holder)
		}
	}
	return s
}

// translate appends code that does what in does and touches no saved register,
// given the registers that are live after in. It reports whether it could.
func (h holders) translate(out []*mir.Instr, in *mir.Instr, live mir.RegSet, m *mir.Machine) ([]*mir.Instr, bool) {
	if usesStack(in) || needsSavedRegister(in, m) || in.Op.Assembly != nil && in.Op.Assembly.DefinesName() {
		return nil, false
	}
	before := in.LiveBefore(live)
	free := m.General &^ (m.Saved | before | in.Writes() | h.of(before))
	kept := live &^ in.Writes()
	if len(in.Op.Apart) > 0 {
		kept |= in.Reads()
	}
	// Move out of the way what in would overwrite.
	for r := range (kept & m.Saved).All() {
		if holder, held := h[r]; held && in.Writes().Has(holder) {
			if free == 0 {
				return nil, false
			}
			h[r], free = free.First(), free&(free-1)
			out = append(out, mir.New(mir.Copy, h[r], holder))
		}
	}
	in = in.Clone()
	for i, r := range in.Uses {
		if m.Saved.Has(r) {
			if in.Uses[i] = h[r]; !allowed(in.Op.UseRegs, i, h[r]) {
				return nil, false
			}
		}
	}
	if in.Op == mir.Copy && m.Saved.Has(in.Defs[0]) && m.General.Has(in.Uses[0]) {
		h[in.Defs[0]] = in.Uses[0]
		return out, true
	}
	for i, r := range in.Defs {
		if !m.Saved.Has(r) {
			continue
		}
		if i >= in.Op.Tied {
			h[r], free = free.First(), free&(free-1)
		} else if (kept | h.of(kept)).Has(h[r]) || slices.Contains(in.Defs, h[r]) {
			return nil, false
		}
		if in.Defs[i] = h[r]; !allowed(in.Op.DefRegs, i, h[r]) {
			return nil, false
		}
	}
	if in.Op == mir.Copy && in.Defs[0] == in.Uses[0] {
		return out, true
	}
	return append(out, in), true
}

// needsSavedRegister reports whether in has a saved register for which no holder can stand in.
func needsSavedRegister(in *mir.Instr, m *mir.Machine) bool {
	saved := (in.Reads() | in.Writes()) & m.Saved
	return saved&(in.Clobbers|m.Float) != 0 || saved != 0 && in.Op.Assembly != nil
}

func allowed(limits []mir.RegSet, i int, r mir.Reg) bool {
	return r != mir.NoReg && (i >= len(limits) || limits[i] == 0 || limits[i].Has(r))
}
