package arm7

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// The conditions that test the sign of a result alone.
const (
	minus = mir.FirstTargetCond + iota
	plus
)

// Suffix returns the name of a condition in a mnemonic.
func Suffix(c ir.Cond) string {
	return [...]string{"eq", "ne", "lt", "ge", "gt", "le", "lo", "hs", "hi", "ls", "mi", "pl"}[c]
}

// farthest bounds how many instructions a peephole rule looks across.
const farthest = 40

// ReuseFlags removes each comparison of a register with 0 for which the
// instruction that computed the register can set the flags. isZeroTest knows
// such a comparison, and setFlags makes an instruction set N and Z, if it can.
// Flags must not be live between blocks.
func ReuseFlags(b *mir.Block, isZeroTest, setFlags func(*mir.Instr) bool) {
	for i := len(b.Instrs) - 1; i > 0; i-- {
		test := b.Instrs[i]
		if !isZeroTest(test) {
			continue
		}
		readers := flagReaders(b.Instrs[i+1:])
		source := lastToSet(b.Instrs[max(0, i-farthest):i], test.Uses[0])
		if source == nil || slices.ContainsFunc(readers, needsOverflow) || !setFlags(source) {
			continue
		}
		for _, in := range readers {
			switch in.Cond {
			case ir.Lt:
				in.Cond = minus
			case ir.Ge:
				in.Cond = plus
			}
		}
		b.Instrs = slices.Delete(b.Instrs, i, i+1)
	}
}

// needsOverflow reports whether in needs more than N and Z of a comparison with 0.
func needsOverflow(in *mir.Instr) bool {
	return !in.Predicated && !in.Op.Is(mir.Branches) || in.Cond > ir.Ge
}

func flagReaders(code []*mir.Instr) []*mir.Instr {
	var readers []*mir.Instr
	for _, in := range code {
		if in.Reads().Has(mir.Flags) {
			readers = append(readers, in)
		}
		if in.Writes().Has(mir.Flags) && !in.Predicated {
			break
		}
	}
	return readers
}

// lastToSet returns the last instruction of code to compute r, if none after it touches the flags.
func lastToSet(code []*mir.Instr, r mir.Reg) *mir.Instr {
	for _, in := range slices.Backward(code) {
		switch {
		case len(in.Defs) == 1 && in.Defs[0] == r && !in.Predicated:
			return in
		case in.Writes().Has(r) || (in.Reads() | in.Writes()).Has(mir.Flags):
			return nil
		}
	}
	return nil
}

// DropRepeatedTests removes each comparison whose result is still in the flags,
// from earlier in its block or from that block's only predecessor.
func DropRepeatedTests(f *mir.Func, isTest func(*mir.Instr) bool) {
	atEnd := make([]*mir.Instr, f.NumBlocks())
	for _, b := range f.Blocks {
		var held *mir.Instr
		if len(b.Preds) == 1 {
			held = atEnd[b.Preds[0].ID]
		}
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *mir.Instr) bool {
			switch {
			case isTest(in) && !in.Predicated:
				repeated := held != nil && held.Op == in.Op && held.Imm == in.Imm && held.Aux == in.Aux && slices.Equal(held.Uses, in.Uses)
				held = in
				return repeated
			case held != nil && in.Writes()&(held.Reads()|mir.SetOf(mir.Flags)) != 0:
				held = nil
			}
			return false
		})
		atEnd[b.ID] = held
	}
}
