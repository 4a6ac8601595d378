package allocator

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/allocator/splitter"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// split cuts live ranges until there is room for them at every point. It uses up g, which must be fresh.
func (a *allocator) split(g *graph) {
	a.mergeCopies(g)
	for _, bank := range [...]mir.RegSet{a.m.General, a.m.Float} {
		if bank == 0 {
			continue
		}
		model := &splitModel{allocator: a, known: a.recipes()}
		model.findWorthParking()
		if splitter.Run(a.f, model, bank, bank&a.usable) {
			a.rewriteSpilled()
		}
	}
	a.separateWebs()
}

// mergeCopies gives one name to the registers that copies join and that do not
// interfere. A loop variable is then split as a whole, and has one slot.
func (a *allocator) mergeCopies(g *graph) {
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
	known        []*mir.Instr // recipes
	worthParking []bool
	probe        mir.Slot
}

func (s *splitModel) Bank(r mir.Reg) mir.RegSet {
	if s.regs[r].role == parked {
		return s.spare
	}
	return s.bank(r)
}

func (s *splitModel) Weight(b *mir.Block) float64 { return s.weight(b) }

func (s *splitModel) Price(r mir.Reg) splitter.Price {
	switch {
	case s.isRemade(r):
		return splitter.Price{Load: recipeCost(s.known[r]), Remade: true}
	case s.known[r] != nil:
		return splitter.Price{Load: (recipeCost(s.known[r]) + 1) / 2, Store: 1}
	case s.copyable(r)&s.spare != 0:
		return splitter.Price{Load: float64(s.m.LoadCost+1) / 2, Store: float64(s.m.StoreCost+1) / 2} // it may get a spare register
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

// The share of a load's price that is paid by a copy which becomes the load, by
// an instruction that reads a spare register, and by one that reads memory.
const (
	copiedShare = 0.7
	spareShare  = 0.15
	foldedShare = 0.6
)

func (s *splitModel) Direct(in *mir.Instr) (int, float64) {
	for i, r := range slices.Backward(in.Uses) {
		switch {
		case !r.IsVirtual() || slices.Index(in.Uses, r) != i || slices.Contains(in.Uses[i+1:], r):
		case in.Op == mir.Copy:
			return i, copiedShare
		case s.isRemade(r) || i < in.Op.Tied:
		case s.useSet(in, i, r)&s.spare != 0:
			return i, spareShare
		case s.m.Fold != nil && in.Addr.Slot == nil && s.m.Fold(in.Clone(), r, s.f.TypeOf(r), &s.probe) != nil:
			return i, foldedShare
		}
	}
	return -1, 1
}

// isRemade reports whether r would be computed again rather than kept elsewhere.
func (s *splitModel) isRemade(r mir.Reg) bool { return s.known[r] != nil && !s.worthParking[r] }

// findWorthParking marks the recipes that are better kept in a spare register.
func (s *splitModel) findWorthParking() {
	s.worthParking = make([]bool, len(s.known))
	if s.spare == 0 {
		return
	}
	gains := make([]float64, len(s.known))
	for _, b := range s.f.Blocks {
		for _, in := range b.Instrs {
			for i, r := range in.Uses {
				if recipe := s.known[r]; recipe != nil && in.Op != mir.Copy && s.useSet(in, i, r)&s.spare != 0 {
					gains[r] += s.weight(b) * recipeCost(recipe)
				} else if recipe != nil {
					gains[r] += s.weight(b) * (recipeCost(recipe) - 1)
				}
			}
			if len(in.Defs) == 1 && s.known[in.Defs[0]] != nil {
				gains[in.Defs[0]] -= s.weight(b) * 2 * (recipeCost(in) + 1)
			}
		}
	}
	for r, gain := range gains {
		s.worthParking[r] = gain > 0 && !s.forSize
	}
}

func (s *splitModel) StandIn(r mir.Reg) mir.Reg {
	standIn := s.newReg(s.f.TypeOf(r), ordinary)
	h := s.newHome(standIn, s.known[r], true)
	if s.worthParking[r] {
		recipe := h.recipe
		h = s.newHome(standIn, nil, true)
		h.fallback = recipe
	}
	s.regs[standIn].home, s.regs[r].retreat = h, h
	return standIn
}
