package allocator

import (
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
)

// hoistEdgeCode moves the few copies and constants on an edge above the branch,
// where the other way out does not mind them and a jump is saved.
func (a *allocator) hoistEdgeCode() {
	const jumpCost = 2
	liveness := a.f.Liveness()
	for _, b := range a.f.Blocks {
		branch := b.Last()
		if !branch.Op.Is(mir.Branches) {
			continue
		}
		for i, edge := range b.Succs {
			other, code := b.Succs[1-i], edge.Body()
			if len(code) == 0 || edge.Last().Op != mir.Jump || len(other.Instrs) == 1 && other.Last().Op == mir.Jump && other.Succs[0] == edge.Succs[0] {
				continue
			}
			needed := liveness.In(other) | branch.Reads() | branch.Writes()
			stays := func(in *mir.Instr) bool {
				cheap := in.Op == mir.Copy || in.IsRecipe() && recipeCost(in) <= 1
				return !cheap || !(a.usable &^ needed).Has(in.Defs[0]) || in.Reads()&branch.Writes() != 0
			}
			if (a.forSize || float64(len(code))*other.Freq <= jumpCost*edge.Freq) && !slices.ContainsFunc(code, stays) {
				b.Append(code...)
				edge.Instrs = edge.Instrs[len(code):]
				break
			}
		}
	}
}
