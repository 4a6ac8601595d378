package allocator

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// A home is where a spilled value is found: at most one of recipe, slot and spare is set.
type home struct {
	reg    mir.Reg // stands for all the registers that were spilled together
	recipe *mir.Instr
	slot   *mir.Slot
	spare  mir.Reg // a parked register
	// fallback, if not nil, becomes the recipe should the spare register be lost.
	fallback *mir.Instr
}

// newHome returns the cheapest kind of home for r.
func (a *allocator) newHome(r mir.Reg, recipe *mir.Instr, mayPark bool) *home {
	switch {
	case recipe != nil:
		return &home{reg: r, recipe: recipe.Clone()}
	case mayPark && a.optimizing && a.copyable(r)&a.spare != 0:
		h := &home{reg: r, spare: a.newReg(a.f.TypeOf(r), parked)}
		a.regs[h.spare].retreat = h
		return h
	}
	return &home{reg: r, slot: a.newSlot(r)}
}

func (a *allocator) newSlot(r mir.Reg) *mir.Slot {
	slot := a.f.NewSlot(ir.Slot{Size: a.size(r), Align: min(a.size(r), int64(a.f.Source.Module.Model.WideAlign))})
	slot.Spill = true
	return slot
}

// spillEach spills registers, each on its own and never to a spare register.
func (a *allocator) spillEach(regs []mir.Reg) {
	recipes := a.recipes()
	for _, r := range regs {
		if a.regs[r].home == nil {
			a.spillAlone(r, recipes[r])
		}
	}
	a.rewriteSpilled()
}

// spillAlone gives r a home. If r has a retreat and is the spare register in it, that moves to memory.
func (a *allocator) spillAlone(r mir.Reg, recipe *mir.Instr) {
	retreat := a.regs[r].retreat
	switch {
	case retreat == nil || recipe != nil && a.regs[r].role != parked:
		retreat = a.newHome(r, recipe, false)
	case retreat.spare == r && retreat.fallback != nil:
		retreat.spare, retreat.recipe = mir.NoReg, retreat.fallback
	case retreat.spare == r:
		retreat.spare, retreat.slot = mir.NoReg, a.newSlot(r)
	}
	a.regs[r].home = retreat
}

// spillNodes spills nodes of g. The registers of a node share a home.
func (a *allocator) spillNodes(g *graph, spilled []mir.Reg) {
	isSpilled := make([]bool, len(g.nodes))
	for _, r := range spilled {
		isSpilled[r] = true
	}
	// The parts of a split value, and spare registers, go where they would have gone alone.
	alone := func(r mir.Reg) bool { return a.regs[r].retreat != nil }
	for _, r := range g.present {
		if isSpilled[g.find(r)] && alone(r) {
			a.spillAlone(r, g.recipes[r])
		}
	}
	shared := make([]*home, len(g.nodes))
	for _, r := range g.present {
		node := g.find(r)
		if !isSpilled[node] || alone(r) {
			continue
		}
		if n := &g.nodes[node]; shared[node] == nil {
			shared[node] = a.newHome(r, g.recipes[r], n.colour == mir.NoReg && n.operands&^a.spare != 0)
		}
		a.regs[r].home = shared[node]
	}
	a.rewriteSpilled()
}

// spillAcrossSetjmp gives a slot of its own to whatever lives across a call
// that may return twice. Nothing else can then overwrite it before a longjmp.
func (a *allocator) spillAcrossSetjmp() {
	ranges := live.Find(a.f, nil)
	across, set := live.NewSet(a.f.NumRegs()), live.NewSet(a.f.NumRegs())
	across.Reset(ranges.CrowdedOut)
	for _, b := range a.f.Blocks {
		set.Reset(ranges.Out[b.ID])
		for _, in := range slices.Backward(b.Instrs) {
			if in.MayReturnTwice() {
				for _, r := range set.Members {
					across.Add(r)
				}
			}
			set.StepBack(in)
		}
	}
	a.spillEach(across.Members)
}

// rewriteSpilled replaces every mention of a register that has a home.
func (a *allocator) rewriteSpilled() { a.f.Rewrite(a.spillOperands) }

func (a *allocator) homeOf(r mir.Reg) *home { return a.regs[r].home }

func (a *allocator) spillOperands(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	touched := false
	for _, regs := range [...][]mir.Reg{in.Defs, in.Uses} {
		for i, r := range regs {
			if h := a.homeOf(r); h != nil {
				regs[i], touched = h.reg, true
			}
		}
	}
	switch {
	case !touched:
		return append(out, in)
	case a.isMoot(in):
		return out
	case a.isMove(in):
		if direct := a.directMove(in.Defs[0], in.Uses[0]); direct != nil {
			return append(out, direct)
		}
	default:
		a.fold(in)
	}
	return a.storeDefs(append(a.loadUses(out, in), in), in)
}

// isMoot reports whether in does nothing, now that its operands are in their homes.
func (a *allocator) isMoot(in *mir.Instr) bool {
	if len(in.Defs) == 0 {
		return len(in.Uses) == 1 && in.Addr.Slot != nil && a.isTransfer(in, a.homeOf(in.Uses[0]), a.m.Store)
	}
	h := a.homeOf(in.Defs[0])
	switch {
	case in.Op == mir.Copy:
		return a.placeOf(in.Defs[0]) == a.placeOf(in.Uses[0]) || h != nil && h.recipe != nil
	case h == nil:
		return false
	}
	return h.recipe != nil || in.Op == mir.Undefined && h.slot != nil || a.isTransfer(in, h, a.m.Load)
}

// placeOf returns the register that represents the place where r now is.
func (a *allocator) placeOf(r mir.Reg) mir.Reg {
	if h := a.homeOf(r); h != nil {
		return cmp.Or(h.spare, h.reg)
	}
	return r
}

// isTransfer reports whether in is the plain load or store of the slot in h.
func (a *allocator) isTransfer(in *mir.Instr, h *home, plain func(mir.Reg, ir.Type, *mir.Slot) *mir.Instr) bool {
	return h != nil && h.slot != nil && in.Addr.Slot == h.slot && in.SameOperation(plain(h.reg, a.f.TypeOf(h.reg), h.slot))
}

// directMove returns one instruction that copies to or from a spilled register, or nil.
func (a *allocator) directMove(to, from mir.Reg) *mir.Instr {
	to, from = a.placeOf(to), a.placeOf(from)
	target, source := a.homeOf(to), a.homeOf(from)
	switch {
	case target == nil && source == nil:
		return mir.New(mir.Copy, to, from)
	case source == nil && a.reachesMemory(from, to):
		return a.store(target, from)
	case target != nil:
		return nil
	case source.recipe != nil && a.canRemake(source.recipe, to), source.slot != nil && a.reachesMemory(to, from):
		return a.load(source, to)
	}
	return nil
}

// reachesMemory reports whether r can be stored to or loaded from the slot of spilled.
func (a *allocator) reachesMemory(r, spilled mir.Reg) bool {
	if r.IsVirtual() {
		return a.alike(r, spilled) && a.regs[r].role != parked
	}
	return (a.bank(spilled) & a.usable).Has(r)
}

func (a *allocator) load(h *home, r mir.Reg) *mir.Instr {
	switch {
	case h.recipe != nil:
		return remake(h.recipe, r)
	case h.slot != nil:
		return a.plain(a.m.Load(r, a.f.TypeOf(h.reg), h.slot))
	}
	return mir.New(mir.Copy, r, h.spare)
}

func (a *allocator) store(h *home, r mir.Reg) *mir.Instr {
	if h.slot != nil {
		return a.plain(a.m.Store(r, a.f.TypeOf(h.reg), h.slot))
	}
	return mir.New(mir.Copy, h.spare, r)
}

func (a *allocator) loadUses(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	for i, r := range in.Uses {
		h := a.homeOf(r)
		switch {
		case h == nil:
		case h.spare != mir.NoReg && a.useSet(in, i, r)&a.spare != 0:
			in.Uses[i] = h.spare
		default:
			carrier := a.newReg(a.f.TypeOf(r), fleeting)
			out = append(out, a.load(h, carrier))
			set := a.useSet(in, i, r)
			for j, other := range in.Uses {
				if other == r && a.useSet(in, j, r)&set != 0 {
					in.Uses[j], set = carrier, set&a.useSet(in, j, r)
				}
			}
		}
	}
	return out
}

func (a *allocator) storeDefs(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	for i, r := range in.Defs {
		h := a.homeOf(r)
		switch {
		case h == nil:
		case h.spare != mir.NoReg && a.defSet(in, i, r)&a.spare != 0 && !clashesWithUse(in, i, h.spare):
			in.Defs[i] = h.spare
		default:
			in.Defs[i] = a.newReg(a.f.TypeOf(r), fleeting)
			out = append(out, a.store(h, in.Defs[i]))
		}
	}
	return out
}

// fold lets in work on a slot directly, if the machine has such an instruction.
func (a *allocator) fold(in *mir.Instr) {
	if a.m.Fold == nil || in.Addr.Slot != nil {
		return
	}
	for _, regs := range [...][]mir.Reg{in.Defs, in.Uses} {
		for _, r := range regs {
			h := a.homeOf(r)
			if h == nil || h.slot == nil {
				continue
			}
			if a.foldInto(in, h) {
				return
			}
			if in.Op.Is(mir.Commutes) {
				a.commute(in)
				if a.foldInto(in, h) {
					return
				}
				a.commute(in)
			}
		}
	}
}

func (a *allocator) foldInto(in *mir.Instr, h *home) bool {
	for i := range in.Op.Tied {
		if (in.Defs[i] == h.reg) != (in.Uses[i] == h.reg) {
			return false
		}
	}
	t := a.f.TypeOf(h.reg)
	folded := a.m.Fold(in.Clone(), h.reg, t, h.slot)
	if folded == nil {
		return false
	}
	if a.edits != nil {
		a.edits.Fold(in, h.reg, t)
	}
	folded.Pos = in.Pos
	*in = *folded
	return true
}
