package allocator

import "github.com/hoistcc/hoist/backend/internal/mir"

// A tied operand gets no copy before colouring. Its def interferes with the
// uses that such a copy would overwrite, and is attracted to the tied use. If
// the two still differ afterwards, the copy is added then.

// defSet returns the registers that def i of in may have, if it is r.
func (a *allocator) defSet(in *mir.Instr, i int, r mir.Reg) mir.RegSet {
	set := a.operandSet(in, in.Op.DefRegs, i, r)
	if i < in.Op.Tied && i < len(in.Op.UseRegs) && in.Op.UseRegs[i] != 0 {
		set &= in.Op.UseRegs[i]
	}
	return set
}

// useSet returns the registers that use i of in may have, if it is r.
func (a *allocator) useSet(in *mir.Instr, i int, r mir.Reg) mir.RegSet {
	if i < in.Op.Tied && !in.Op.Is(mir.Commutes) {
		return a.copyable(r)
	}
	return a.operandSet(in, in.Op.UseRegs, i, r)
}

func (a *allocator) operandSet(in *mir.Instr, sets []mir.RegSet, i int, r mir.Reg) mir.RegSet {
	switch {
	case i < len(sets) && sets[i] != 0:
		return sets[i] & a.usable
	case in.Op == mir.Copy || in.Op == mir.Undefined:
		return a.copyable(r)
	}
	return a.bank(r) & a.usable
}

// copyable returns the registers that r may have as far as copies care.
func (a *allocator) copyable(r mir.Reg) mir.RegSet {
	if a.bank(r) != a.m.General {
		return a.bank(r) & a.usable
	}
	return a.m.General&a.usable | a.spare
}

// apart returns a mask of the uses that def i must not share a register with.
// If either is set, it may share with either of the first two uses but not with
// both, since they can be exchanged.
func apart(in *mir.Instr, i int) (mask uint64, either bool) {
	if i < len(in.Op.Apart) {
		mask = uint64(in.Op.Apart[i])
	}
	exchangeable := in.Op.Is(mir.Commutes) && len(in.Defs) == 1 && in.Uses[0] != in.Uses[1]
	if exchangeable && (mask&3 == 1 || mask&3 == 2) {
		mask, either = mask&^3, true
	}
	if i < in.Op.Tied {
		for j, r := range in.Uses {
			if r != in.Uses[i] && (j > 1 || !exchangeable) {
				mask |= 1 << j
			}
		}
	}
	return mask, either
}

// tie makes an allocated instruction meet its opcode's Tied and Apart, and
// appends the copies that must come before it.
func (a *allocator) tie(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	if in.Op.Is(mir.Commutes) && len(in.Defs) == 1 && wantsExchange(in) {
		a.commute(in)
	}
	for i := range in.Op.Tied {
		if in.Uses[i] != in.Defs[i] {
			out = append(out, mir.New(mir.Copy, in.Defs[i], in.Uses[i]))
			in.Uses[i] = in.Defs[i]
		}
	}
	return out
}

func wantsExchange(in *mir.Instr) bool {
	first, second := in.Defs[0] == in.Uses[0], in.Defs[0] == in.Uses[1]
	if len(in.Op.Apart) > 0 && in.Op.Apart[0]&1 != 0 {
		return first
	}
	return second && !first && (in.Op.Tied > 0 || in.Op.Is(mir.PrefersTied) || len(in.Op.Apart) > 0)
}

func (a *allocator) commute(in *mir.Instr) {
	in.Uses[0], in.Uses[1] = in.Uses[1], in.Uses[0]
	if a.edits != nil {
		a.edits.Commute(in)
	}
}

// isolateOperands gives a register of its own to each operand that has few to
// choose from, or that would have to differ from itself. The copies go again
// where coalescing finds that safe.
func (a *allocator) isolateOperands() {
	var after []*mir.Instr
	a.f.Rewrite(func(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
		op := in.Op
		if op.Tied == 0 && op.Apart == nil && op.DefRegs == nil && op.UseRegs == nil {
			return append(out, in)
		}
		for i, r := range in.Uses {
			if r.IsVirtual() && a.isNarrow(a.useSet(in, i, r), r) {
				in.Uses[i] = a.newReg(a.f.TypeOf(r), ordinary)
				out = append(out, mir.New(mir.Copy, in.Uses[i], r))
			}
		}
		after = after[:0]
		for i, r := range in.Defs {
			if r.IsVirtual() && !op.Is(mir.Terminates) && (a.isNarrow(a.defSet(in, i, r), r) || clashesWithUse(in, i, r)) {
				in.Defs[i] = a.newReg(a.f.TypeOf(r), ordinary)
				after = append(after, mir.New(mir.Copy, r, in.Defs[i]))
			}
		}
		return append(append(out, in), after...)
	})
}

func (a *allocator) isNarrow(set mir.RegSet, r mir.Reg) bool { return a.bank(r)&a.usable&^set != 0 }

// clashesWithUse reports whether def, as def i, would be the very register that it must be apart from.
func clashesWithUse(in *mir.Instr, i int, def mir.Reg) bool {
	mask, _ := apart(in, i)
	for j, r := range in.Uses {
		if mask>>j&1 != 0 && r == def {
			return true
		}
	}
	return false
}
