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
}

func (a *allocator) homeInMemory(r mir.Reg) *home {
	slot := a.f.NewSlot(ir.Slot{Size: a.size(r), Align: min(a.size(r), int64(a.f.Source.Module.Model.PointerSize))})
	slot.Spill = true
	return &home{reg: r, slot: slot}
}

// spillEach spills registers, each on its own and never to a spare register.
func (a *allocator) spillEach(regs []mir.Reg) {
	homes, recipes := make([]*home, a.f.NumRegs()), a.recipes()
	for _, r := range regs {
		if recipes[r] != nil {
			homes[r] = &home{reg: r, recipe: recipes[r]}
		} else if homes[r] == nil {
			homes[r] = a.homeInMemory(r)
		}
	}
	a.rewriteSpilled(homes)
}

// spillNodes spills the nodes of g that have no colour.
func (a *allocator) spillNodes(g *graph, spilled []mir.Reg) {
	homes := make([]*home, a.f.NumRegs())
	for _, r := range spilled {
		spare := a.copyable(r) & a.spare
		recipe := g.recipes[r]
		switch {
		case recipe != nil:
			homes[r] = &home{reg: r, recipe: recipe}
		case spare != 0 && a.optimizing && g.nodes[r].colour == mir.NoReg && a.roles[r] != parked:
			homes[r] = &home{reg: r, spare: a.newReg(a.f.TypeOf(r), parked)}
		default:
			homes[r] = a.homeInMemory(r)
		}
	}
	for _, r := range g.present {
		homes[r] = homes[g.find(r)]
	}
	a.rewriteSpilled(homes)
}

// spillAcrossSetjmp gives a slot of its own to whatever lives across a call
// that may return twice. Nothing else can then overwrite it before a longjmp.
func (a *allocator) spillAcrossSetjmp() {
	ranges := live.Find(a.f, func(mir.Reg) float64 { return 0 })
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

// A spiller rewrites the instructions that mention spilled registers.
type spiller struct {
	*allocator
	homes []*home // by register
}

func (a *allocator) rewriteSpilled(homes []*home) {
	a.f.Rewrite((&spiller{a, homes}).rewrite)
}

func (s *spiller) homeOf(r mir.Reg) *home {
	if int(r) >= len(s.homes) {
		return nil
	}
	return s.homes[r]
}

func (s *spiller) rewrite(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	touched := false
	for _, regs := range [...][]mir.Reg{in.Defs, in.Uses} {
		for i, r := range regs {
			if h := s.homeOf(r); h != nil {
				regs[i], touched = h.reg, true
			}
		}
	}
	switch {
	case !touched:
		return append(out, in)
	case s.isMoot(in):
		return out
	case s.isMove(in):
		if direct := s.directMove(in.Defs[0], in.Uses[0]); direct != nil {
			return append(out, direct)
		}
	default:
		s.fold(in)
	}
	return s.storeDefs(append(s.loadUses(out, in), in), in)
}

// isMoot reports whether in does nothing once its def is spilled.
func (s *spiller) isMoot(in *mir.Instr) bool {
	if len(in.Defs) != 1 || s.homeOf(in.Defs[0]) == nil {
		return false
	}
	h := s.homeOf(in.Defs[0])
	return h.recipe == in || in.Op == mir.Undefined && h.slot != nil || in.Op == mir.Copy && in.Defs[0] == in.Uses[0]
}

// directMove returns one instruction that copies to or from a spilled register, or nil.
func (s *spiller) directMove(to, from mir.Reg) *mir.Instr {
	if h := s.homeOf(to); h != nil {
		to = cmp.Or(h.spare, to)
	}
	if h := s.homeOf(from); h != nil {
		from = cmp.Or(h.spare, from)
	}
	target, source := s.homeOf(to), s.homeOf(from)
	switch {
	case target == nil && source == nil:
		return mir.New(mir.Copy, to, from)
	case source == nil && s.reachesMemory(from, to):
		return s.store(target, from)
	case target != nil:
		return nil
	case source.recipe != nil && s.canRemake(source.recipe, to), source.slot != nil && s.reachesMemory(to, from):
		return s.load(source, to)
	}
	return nil
}

// reachesMemory reports whether r can be stored to or loaded from the slot of spilled.
func (s *spiller) reachesMemory(r, spilled mir.Reg) bool {
	if r.IsVirtual() {
		return s.alike(r, spilled) && s.roles[r] != parked
	}
	return (s.bank(spilled) & s.usable).Has(r)
}

func (s *spiller) load(h *home, r mir.Reg) *mir.Instr {
	switch {
	case h.recipe != nil:
		return remake(h.recipe, r)
	case h.slot != nil:
		return s.m.Load(r, s.f.TypeOf(h.reg), h.slot)
	}
	return mir.New(mir.Copy, r, h.spare)
}

func (s *spiller) store(h *home, r mir.Reg) *mir.Instr {
	if h.slot != nil {
		return s.m.Store(r, s.f.TypeOf(h.reg), h.slot)
	}
	return mir.New(mir.Copy, h.spare, r)
}

func (s *spiller) loadUses(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	for i, r := range in.Uses {
		h := s.homeOf(r)
		switch {
		case h == nil:
		case h.spare != mir.NoReg && s.useSet(in, i, r)&s.spare != 0:
			in.Uses[i] = h.spare
		default:
			carrier := s.newReg(s.f.TypeOf(r), fleeting)
			out = append(out, s.load(h, carrier))
			set := s.useSet(in, i, r)
			for j, other := range in.Uses {
				if other == r && s.useSet(in, j, r)&set != 0 {
					in.Uses[j], set = carrier, set&s.useSet(in, j, r)
				}
			}
		}
	}
	return out
}

func (s *spiller) storeDefs(out []*mir.Instr, in *mir.Instr) []*mir.Instr {
	for i, r := range in.Defs {
		h := s.homeOf(r)
		switch {
		case h == nil:
		case h.spare != mir.NoReg && s.defSet(in, i, r)&s.spare != 0 && !clashesWithUse(in, i, h.spare):
			in.Defs[i] = h.spare
		default:
			in.Defs[i] = s.newReg(s.f.TypeOf(r), fleeting)
			out = append(out, s.store(h, in.Defs[i]))
		}
	}
	return out
}

// fold lets in work on a slot directly, if the machine has such an instruction.
func (s *spiller) fold(in *mir.Instr) {
	if s.m.Fold == nil || in.Addr.Slot != nil {
		return
	}
	for _, regs := range [...][]mir.Reg{in.Defs, in.Uses} {
		for _, r := range regs {
			h := s.homeOf(r)
			if h == nil || h.slot == nil {
				continue
			}
			if s.foldInto(in, h) {
				return
			}
			if in.Op.Is(mir.Commutes) {
				s.commute(in)
				if s.foldInto(in, h) {
					return
				}
				s.commute(in)
			}
		}
	}
}

func (s *spiller) foldInto(in *mir.Instr, h *home) bool {
	for i := range in.Op.Tied {
		if (in.Defs[i] == h.reg) != (in.Uses[i] == h.reg) {
			return false
		}
	}
	t := s.f.TypeOf(h.reg)
	folded := s.m.Fold(in.Clone(), h.reg, t, h.slot)
	if folded == nil {
		return false
	}
	if s.edits != nil {
		s.edits.Fold(in, h.reg, t)
	}
	folded.Pos = in.Pos
	*in = *folded
	return true
}
