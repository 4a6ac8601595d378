package reuse

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// levels has a bit for each loop of a nest.
type levels uint8

const allLevels levels = 1<<dependence.MaxDepth - 1

// Arithmetic estimates for each level of a band the cycles, accesses aside, that
// a trip takes if that loop is innermost. What it does not change, licm takes out;
// but a result for which no register is free must be reloaded.
func Arithmetic(n *tree.Nest, band tree.Band) (cycles [dependence.MaxDepth]float64) {
	changes := map[*ir.Value]levels{}
	for _, l := range band {
		for phi := range l.Header.Phis() {
			changes[phi] = allLevels
			if l.IsCounter(phi) {
				changes[phi] = 1 << l.Level
			}
		}
	}
	work := Work(n, n.Root, n.Root.Body)
	for _, v := range work {
		r := n.RefOf(v)
		for _, a := range n.Operands(v) {
			changes[v] |= changes[a]
		}
		if v.Op.IsTerminator() || v.Op == ir.Phi && changes[v] == 0 {
			changes[v] = allLevels
		}
		for level := range band {
			if r != nil && r.Moves(level) {
				changes[v] |= 1 << level
			} else if r == nil && changes[v]>>level&1 != 0 {
				cycles[level] += float64(n.Cost.Of(v))
			}
		}
	}
	inner := band.Innermost()
	free := max(n.Cost.Registers-NeedOf(n, inner, inner.Body).Total(n.Cost).Int, 0)
	for level := range band {
		hoisted := map[*ir.Value]bool{}
		for _, v := range work {
			for _, a := range n.Operands(v) {
				if changes[v]>>level&1 != 0 && changes[a]>>level&1 == 0 && changes[a] != 0 && a.Op != ir.Phi {
					hoisted[a] = true
				}
			}
		}
		cycles[level] += float64(max(len(hoisted)-free, 0) * n.Cost.Load)
	}
	return cycles
}
