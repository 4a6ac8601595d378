package thumb

import (
	"slices"
	"strings"

	"github.com/hoistcc/hoist/backend/internal/arm7"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// How far each kind of reference reaches, less a margin for the lead of pc.
const (
	literalReach = 1016
	branchReach  = 250
	jumpReach    = 2040
	callReach    = 4<<20 - 16
)

// The sizes of a jump: b, bl, and the sequence that keeps lr and reaches anywhere.
const (
	nearJump = 2
	callJump = 4
	farJump  = 16
)

func size(in *mir.Instr) int64 {
	switch {
	case in.Op.Assembly != nil:
		return arm7.AssemblySize(in)
	case in.Op == opJumpTable:
		return nearTable(in)
	case in.Op.Is(mir.Calls):
		return 4
	case in.Op == opSmull || in.Op == opUmull:
		return 18
	}
	return 2 * int64(1+strings.Count(in.Op.Format, "\n"))
}

func nearTable(in *mir.Instr) int64 { return 4 + 2*in.Table.Len() }
func farTable(in *mir.Instr) int64  { return 12 + 4*in.Table.Len() }

// relax places the literal pools, and lengthens the branches that do not reach,
// until neither disturbs the other. An item's Size tells which form it has.
func relax(f *mir.Func, items []arm7.Item) {
	live, starts := f.Liveness(), make([]int64, f.NumBlocks())
	for grown := true; grown; {
		grown = false
		arm7.PlacePools(items, literalReach)
		for _, item := range items {
			if item.Instr == nil {
				starts[item.Block.ID] = item.At
			}
		}
		for i := range items {
			if item := &items[i]; item.Instr != nil {
				needed := sizeToReach(item, starts, live)
				grown, item.Size = grown || needed > item.Size, max(item.Size, needed)
			}
		}
	}
}

func sizeToReach(item *arm7.Item, starts []int64, live mir.Liveness) int64 {
	in := item.Instr
	distance := func(b *mir.Block) int64 { return max(starts[b.ID]-item.At, item.At+item.Size-starts[b.ID]) }
	if in.Op == opJumpTable && slices.ContainsFunc(item.Block.Succs, func(b *mir.Block) bool { return distance(b) > jumpReach }) {
		return farTable(in)
	}
	if in.Op != arm7.Branch && in.Op != mir.Jump {
		return 0
	}
	jump := int64(farJump)
	switch d := distance(in.Target); {
	case d <= branchReach:
		return nearJump
	case d <= jumpReach:
		jump = nearJump
	case d <= callReach && !live.In(in.Target).Has(arm7.LR):
		jump = callJump
	}
	if in.Op == arm7.Branch { // the opposite branch skips the jump
		return nearJump + jump
	}
	return jump
}
