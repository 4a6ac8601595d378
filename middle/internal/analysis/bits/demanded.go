package bits

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// Demanded returns, by value ID, the bits of each integer on which the program
// depends. A pass that changes the others must clear the NoWrap of every value
// that the change reaches.
func Demanded(f *ir.Func) []uint64 {
	demanded := make([]uint64, f.NumValues())
	passed := make([]bool, f.NumValues())
	var again []*ir.Value
	propagate := func(v *ir.Value) {
		passed[v.ID] = true
		for i, arg := range v.Args {
			if !arg.Type.IsInt() || arg.Op.IsLeaf() {
				continue
			}
			if more := DemandOn(v, i, demanded[v.ID]) &^ demanded[arg.ID]; more != 0 {
				demanded[arg.ID] |= more
				if passed[arg.ID] {
					passed[arg.ID] = false
					again = append(again, arg)
				}
			}
		}
	}
	for _, b := range slices.Backward(f.Blocks) {
		for v := range b.Backward() {
			propagate(v)
		}
	}
	for len(again) > 0 {
		v := again[len(again)-1]
		again = again[:len(again)-1]
		propagate(v)
	}
	return demanded
}

// All returns the mask of all the bits of the integer type t.
func All(t ir.Type) uint64 {
	if t == ir.I32 {
		return Mask(32)
	}
	return Mask(64)
}

// DemandOn returns the bits of v's integer argument i that decide the wanted
// bits of v, or its effect.
func DemandOn(v *ir.Value, i int, wanted uint64) uint64 {
	all := All(v.Args[i].Type)
	switch v.Op {
	case ir.Add, ir.Sub, ir.Mul:
		return Mask(bits.Len64(wanted))
	case ir.And:
		if other := v.Args[1-i]; other.Op == ir.Const {
			return wanted & uint64(other.Int)
		}
		return wanted
	case ir.Or:
		if other := v.Args[1-i]; other.Op == ir.Const {
			return wanted &^ uint64(other.Int)
		}
		return wanted
	case ir.Xor, ir.ZExt, ir.Trunc:
		return wanted & all
	case ir.Phi, ir.Select:
		if v.Op == ir.Phi || i > 0 {
			return wanted
		}
	case ir.Shl, ir.LShr, ir.AShr:
		if i == 0 {
			return demandOnShifted(v, wanted, all)
		}
	case ir.SExt8:
		return demandOnExtended(wanted, 8)
	case ir.SExt16:
		return demandOnExtended(wanted, 16)
	case ir.SExt:
		return demandOnExtended(wanted, 32)
	case ir.Store:
		return Mask(8 * int(v.Block.Func.Module.Model.Size(v.Mem.Type)))
	}
	return all
}

func demandOnShifted(v *ir.Value, wanted, all uint64) uint64 {
	count := v.Args[1]
	switch exact := count.Op == ir.Const && uint64(count.Int) < uint64(bits.Len64(all)); {
	case v.Op == ir.Shl && exact:
		return wanted >> count.Int
	case v.Op == ir.Shl:
		return Mask(bits.Len64(wanted))
	case !exact:
		return all
	case v.Op == ir.AShr:
		return demandOnExtended(wanted, bits.Len64(all)-int(count.Int)) << count.Int
	}
	return wanted << count.Int & all
}

// demandOnExtended moves the demand for copies of a sign bit to that bit.
func demandOnExtended(wanted uint64, width int) uint64 {
	if wanted>>width != 0 {
		wanted |= 1 << (width - 1)
	}
	return wanted & Mask(width)
}
