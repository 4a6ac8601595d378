package x86

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

func (c *cpu) peephole(f *mir.Func) {
	if c.is64() {
		dropExtensions(f)
	}
	live := f.Liveness()
	for _, b := range f.Blocks {
		reuseFlags(b)
		c.combine(b, live.Out(b))
	}
}

// combine walks b backwards, to join neighbours and to use what is dead.
func (c *cpu) combine(b *mir.Block, live mir.RegSet) {
	var kept []*mir.Instr
	for i := len(b.Instrs) - 1; i >= 0; i-- {
		in := b.Instrs[i]
		if !in.HasEffect() && in.Writes()&live == 0 {
			continue
		}
		if i > 0 && absorb(in, b.Instrs[i-1], live) {
			i--
		}
		if in.Op == mov.ri && in.Imm == 0 && !live.Has(mir.Flags) {
			in.Op, in.Remat = zero, false
		}
		kept, live = append(kept, in), in.LiveBefore(live)
	}
	slices.Reverse(kept)
	b.Instrs = kept
}

// absorb makes in do the work of the instruction before it too, if it can.
func absorb(in, before *mir.Instr, live mir.RegSet) bool {
	if (before.Op == mov.rm || before.Op == movFloat.rm) && in.Reads().Has(before.Defs[0]) && !live.Has(before.Defs[0]) {
		folded := foldLoad(in, before)
		if folded != nil {
			*in = *folded
		}
		return folded != nil
	}
	if len(before.Defs) != 1 || len(in.Uses) == 0 || in.Uses[0] != before.Defs[0] || slices.Contains(in.Uses[1:], in.Uses[0]) {
		return false
	}
	dies := !live.Has(in.Uses[0])
	switch {
	case in.Op == mov.mr && dies && before.Op == mov.ri && (in.Aux <= 4 || fitsImm(before.Imm) && (before.Aux == 8 || before.Imm >= 0)):
		in.Op, in.Uses, in.Imm = mov.mi, in.Uses[1:], cut(before.Imm, in.Aux)
	case in.Op == mov.mr && dies && before.Op == movAddress && in.Aux == 4:
		in.Op, in.Uses, in.Sym, in.Imm = storeAddress, in.Uses[1:], before.Addr.Sym, before.Addr.Offset
	case in.Op == shl.ri && before.Op == mov.rr && before.Aux >= in.Aux && in.Imm <= maxScaleShift && !live.Has(mir.Flags) &&
		before.Uses[0] != sp: // which cannot be an index
		in.Op, in.Uses = lea, nil
		in.At(mir.Address{Shift: uint8(in.Imm)}, mir.NoReg, before.Uses[0]).WithImm(0)
	default:
		return false
	}
	return true
}

// reuseFlags drops the comparisons whose flags are already there.
func reuseFlags(b *mir.Block) {
	var setter *mir.Instr // of the flags, while its registers are unchanged
	kept := b.Instrs[:0]
	for i, in := range b.Instrs {
		if setter != nil && (repeats(in, setter) || testsResult(in, setter) && adaptReaders(b.Instrs[i+1:], setter)) {
			continue
		}
		switch changed := in.Writes(); {
		case changed.Has(mir.Flags):
			setter = in
		case setter != nil && changed&relevantRegs(setter) != 0:
			setter = nil
		}
		kept = append(kept, in)
	}
	b.Instrs = kept
}

// relevantRegs returns the registers that the flags tell about after in.
func relevantRegs(in *mir.Instr) mir.RegSet {
	if len(in.Defs) > 0 {
		return mir.SetOf(in.Defs...)
	}
	return mir.SetOf(in.Uses...)
}

func repeats(in, earlier *mir.Instr) bool {
	switch in.Op {
	case compare.rr, compare.ri, test.rr, test.ri, compareFloat.rr:
		return in.Op == earlier.Op && in.Aux == earlier.Aux && in.Imm == earlier.Imm && slices.Equal(in.Uses, earlier.Uses)
	}
	return false
}

func testsResult(in, earlier *mir.Instr) bool {
	return in.Op == test.rr && in.Uses[0] == in.Uses[1] && in.Aux == earlier.Aux && len(earlier.Defs) == 1 && earlier.Defs[0] == in.Uses[0]
}

// adaptReaders makes the readers at the start of rest, which expect the flags of
// a test, work with those that setter left, if it can.
func adaptReaders(rest []*mir.Instr, setter *mir.Instr) bool {
	switch setter.Op {
	case and.rr, and.ri, and.rm, or.rr, or.ri, or.rm, xor.rr, xor.ri, xor.rm:
		return true
	case shl.ri, shr.ri, sar.ri:
		if setter.Imm == 0 {
			return false
		}
	case add.rr, add.ri, add.rm, sub.rr, sub.ri, sub.rm, neg:
	default:
		return false
	}
	// Carry and overflow differ from a test's. Each comparison still has one reader here.
	reader := rest[slices.IndexFunc(rest, func(in *mir.Instr) bool { return in.Op.Is(mir.ReadsFlags) })]
	switch reader.Cond {
	case ir.Lt:
		reader.Cond = negative
	case ir.Ge:
		reader.Cond = notNegative
	default:
		return reader.Cond == ir.Eq || reader.Cond == ir.Ne
	}
	return true
}
