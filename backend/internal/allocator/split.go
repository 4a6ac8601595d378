package allocator

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/allocator/splitter"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// split cuts live ranges until there is room for them at every point.
func (a *allocator) split() {
	a.mergeCopies()
	for _, bank := range [...]mir.RegSet{a.m.General, a.m.Float} {
		if bank == 0 {
			continue
		}
		model := &splitModel{allocator: a, known: a.recipes()}
		if splitter.Run(a.f, model, bank, bank&a.usable) {
			a.rewriteSpilled()
		}
	}
	a.separateWebs()
}

// mergeCopies gives one name to the registers that copies join and that do not
// interfere. A loop variable is then split as a whole, and has one slot.
func (a *allocator) mergeCopies() {
	g := a.buildGraph()
	slices.SortStableFunc(g.moves, func(x, y move) int { return cmp.Compare(y.gain, x.gain) })
	for i := range g.moves {
		m := &g.moves[i]
		large, small := g.bySize(m)
		both := g.nodes[large].operands & g.nodes[small].operands
		if m.isCopy && m.state == ready && large != small && !g.edges.has(large, small) && !a.isNarrow(both, large) {
			g.merge(large, small, m, func(mir.Reg) {})
		}
	}
	for _, b := range a.f.Blocks {
		b.Instrs = slices.DeleteFunc(b.Instrs, func(in *mir.Instr) bool {
			renameAll(in.Defs, g.find)
			renameAll(in.Uses, g.find)
			return a.isMove(in) && in.Defs[0] == in.Uses[0]
		})
	}
}

// renameAll replaces the virtual registers among regs.
func renameAll(regs []mir.Reg, newName func(mir.Reg) mir.Reg) {
	for i, r := range regs {
		if r.IsVirtual() {
			regs[i] = newName(r)
		}
	}
}

// splitModel implements splitter.Model.
type splitModel struct {
	*allocator
	known []*mir.Instr // recipes
	probe mir.Slot
}

func (s *splitModel) Bank(r mir.Reg) mir.RegSet {
	if s.regs[r].role == parked {
		return s.spare
	}
	return s.bank(r)
}

func (s *splitModel) Weight(b *mir.Block) float64 { return s.weight(b) }

func (s *splitModel) Price(r mir.Reg) splitter.Price {
	if recipe := s.known[r]; recipe != nil {
		return splitter.Price{Load: recipeCost(recipe), Remade: true}
	}
	return splitter.Price{Load: float64(s.m.LoadCost), Store: float64(s.m.StoreCost)}
}

func (s *splitModel) Lingering(in *mir.Instr) uint64 {
	if len(in.Defs) == 0 || in.Op.Tied == 0 && in.Op.Apart == nil {
		return 0
	}
	mask, _ := apart(in, 0)
	for i := 1; i < len(in.Defs); i++ {
		other, _ := apart(in, i)
		mask &= other
	}
	return mask
}

func (s *splitModel) Direct(in *mir.Instr) int {
	for i, r := range slices.Backward(in.Uses) {
		switch {
		case !r.IsVirtual() || slices.Index(in.Uses, r) != i || slices.Contains(in.Uses[i+1:], r):
		case in.Op == mir.Copy:
			return i
		case s.known[r] != nil || i < in.Op.Tied:
		case s.useSet(in, i, r)&s.spare != 0, s.m.Fold != nil && in.Addr.Slot == nil && s.m.Fold(in.Clone(), r, s.f.TypeOf(r), &s.probe) != nil:
			return i
		}
	}
	return -1
}

func (s *splitModel) StandIn(r mir.Reg) mir.Reg {
	standIn := s.newReg(s.f.TypeOf(r), ordinary)
	h := s.newHome(standIn, s.known[r], true)
	s.regs[standIn].home, s.regs[r].retreat = h, h
	return standIn
}
