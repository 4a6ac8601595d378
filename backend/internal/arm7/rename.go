package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// ascending returns ascending registers for a run of loads, or nil.
func (m *listMaker) ascending(run []int) []mir.Reg {
	for _, keepOwn := range []bool{true, false} {
		var chosen []mir.Reg
		floor := mir.NoReg
		for _, i := range run {
			choices, own := m.choices(i, run)&^mir.Span(0, floor), m.block.Instrs[i].Defs[0]
			if floor = choices.First(); floor == mir.NoReg {
				break
			}
			if keepOwn && choices.Has(own) {
				floor = own
			}
			chosen = append(chosen, floor)
		}
		if len(chosen) == len(run) {
			return chosen
		}
	}
	return nil
}

// choices returns the registers that could take the value of the load at i,
// were it made with the first of its run.
func (m *listMaker) choices(i int, run []int) mir.RegSet {
	code, own := m.block.Instrs, m.block.Instrs[i].Defs[0]
	var busy mir.RegSet
	for j := slices.Min(run); j < i; j++ {
		busy |= m.after[j] | code[j].Writes()
	}
	if m.endsBase(run) && i == slices.Max(run) {
		busy &^= mir.SetOf(code[i].Base())
	}
	choices := mir.SetOf(own) &^ busy
	last, ok := m.lastUse(i)
	if !ok {
		return choices
	}
	for j := i; j < last; j++ {
		busy |= m.after[j] | code[j+1].Writes()
	}
	return choices | m.usable&^busy
}

// endsBase reports whether only the run itself needs its base, once it has begun.
func (m *listMaker) endsBase(run []int) bool {
	code, last := m.block.Instrs, slices.Max(run)
	base := code[last].Base()
	for j := slices.Min(run); j < last; j++ {
		if code[j].Reads().Has(base) && !slices.Contains(run, j) {
			return false
		}
	}
	return !m.after[last].Has(base) || code[last].Defs[0] == base
}

// lastUse returns the last instruction to read what that at i loads, if all of
// them are in this block and would take another register.
func (m *listMaker) lastUse(i int) (int, bool) {
	code, r := m.block.Instrs, m.block.Instrs[i].Defs[0]
	for j := i + 1; j < min(len(code), i+farthest) && m.after[j-1].Has(r); j++ {
		in := code[j]
		if in.Reads().Has(r) && (in.Op.Is(mir.Calls|mir.Returns|mir.Pinned) || in.Clobbers != 0) {
			break
		}
		if !m.after[j].Has(r) || in.Writes().Has(r) && !slices.Contains(in.Defs[:in.Op.Tied], r) {
			return j, true
		}
	}
	return 0, false
}

// rename makes the users of the load at i read another register.
func (m *listMaker) rename(i int, to mir.Reg) {
	from := m.block.Instrs[i].Defs[0]
	if from == to {
		return
	}
	last, _ := m.lastUse(i)
	for _, in := range m.block.Instrs[i+1 : last+1] {
		for _, regs := range [][]mir.Reg{in.Uses, in.Defs[:in.Op.Tied]} {
			for k, r := range regs {
				if r == from {
					regs[k] = to
				}
			}
		}
	}
}
