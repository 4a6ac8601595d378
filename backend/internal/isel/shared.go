package isel

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// Constants and addresses have no place in the IR. Each use gets a register of
// its own at first. Once all are known, the uses that gain from it share one,
// computed outside loops. Should that register be spilled, the allocator
// computes the value again where it is needed.

type sharedValues struct {
	byKey   map[sharedKey]*sharedValue
	all     []*sharedValue
	hoisted map[*ir.Loop][]*sharedValue
}

type sharedKey struct {
	recipe mir.RecipeKey
	typ    ir.Type
}

type sharedValue struct {
	recipe *mir.Instr
	uses   []sharedUse
	weight float64 // the cycles that computing it at every use would take
}

type sharedUse struct {
	reg   mir.Reg
	block *ir.Block
	epoch int32
}

// Shared returns a register with the result of in, an instruction that has no
// operands and lacks its def. Its opcode's latency is taken as its price.
func (s *Selector) Shared(t ir.Type, in *mir.Instr) mir.Reg {
	key := sharedKey{in.RecipeKey(), t}
	value := s.shared.byKey[key]
	if value == nil {
		if s.shared.byKey == nil {
			s.shared.byKey = map[sharedKey]*sharedValue{}
		}
		value = &sharedValue{recipe: in}
		s.shared.byKey[key] = value
		s.shared.all = append(s.shared.all, value)
	}
	use := sharedUse{s.Temp(t), s.value.Block, s.epochs[s.value.ID]}
	value.uses = append(value.uses, use)
	value.weight += use.block.Freq * float64(max(1, in.Op.Latency))
	return use.reg
}

func isCheap(in *mir.Instr) bool { return in.Op.Latency <= 1 && !in.Op.Is(mir.Loads) }

// A home is a place where a shared value is computed.
type home struct {
	block *ir.Block
	epoch int32 // of the latest use
	reg   mir.Reg
}

func (s *Selector) placeShared() {
	f := s.Func
	renamed := make([]mir.Reg, f.NumRegs())
	pending := make([][]*mir.Instr, len(f.Blocks))
	s.shared.hoisted = map[*ir.Loop][]*sharedValue{}
	slices.SortStableFunc(s.shared.all, func(a, b *sharedValue) int { return cmp.Compare(b.weight, a.weight) })
	for _, value := range s.shared.all {
		for _, h := range s.chooseHomes(value, renamed) {
			in := value.recipe.Clone()
			in.Defs, in.Remat = []mir.Reg{h.reg}, true
			pending[h.block.ID] = append(pending[h.block.ID], in)
		}
	}
	waiting := make([]*mir.Instr, f.NumRegs())
	for _, b := range f.Blocks {
		insertBeforeUses(b, pending[b.ID], renamed, waiting)
	}
}

// chooseHomes decides where a value is computed, and renames each use to its home's register.
func (s *Selector) chooseHomes(value *sharedValue, renamed []mir.Reg) []home {
	const homesSearched = 8
	dom := s.Func.Source.Dominators()
	wishes := make([]home, len(value.uses))
	for i, use := range value.uses {
		wishes[i] = home{use.block, use.epoch, use.reg}
		if to := s.outsideLoops(value, use.block); to != use.block && value.recipe.Op != mir.Undefined {
			wishes[i] = home{to, s.epochs[to.Terminator().ID], use.reg}
		}
	}
	slices.SortStableFunc(wishes, func(a, b home) int { return cmp.Compare(a.epoch, b.epoch) })
	var homes []home
	for _, wish := range wishes {
		recent := homes[max(0, len(homes)-homesSearched):]
		// A cheap value is not worth a register across blocks or calls.
		at := slices.IndexFunc(recent, func(h home) bool {
			if isCheap(value.recipe) {
				return h.block == wish.block && s.calls[h.epoch] == s.calls[wish.epoch]
			}
			return dom.Dominates(h.block, wish.block)
		})
		if at < 0 {
			homes = append(homes, wish)
		} else {
			renamed[wish.reg], recent[at].epoch = recent[at].reg, wish.epoch
		}
	}
	return homes
}

// outsideLoops returns the least frequent block that is b or precedes a loop around b.
// No more values leave a loop than there are registers; the weightiest come first.
func (s *Selector) outsideLoops(value *sharedValue, b *ir.Block) *ir.Block {
	f, best := s.Func.Source, b
	for l := f.Loops().Of(b); l != nil && s.Passes.Optimizing(); l = l.Parent {
		if hoisted := s.shared.hoisted[l]; !slices.Contains(hoisted, value) {
			if len(hoisted) == len(s.Func.Machine.Order) {
				break
			}
			s.shared.hoisted[l] = append(hoisted, value)
		}
		if before := f.Dominators().Parent(l.Header); before.Freq < best.Freq {
			best = before
		}
	}
	return best
}

// insertBeforeUses puts each of defs before its first use in b, or last.
func insertBeforeUses(b *mir.Block, defs []*mir.Instr, renamed []mir.Reg, waiting []*mir.Instr) {
	for _, def := range defs {
		waiting[def.Defs[0]] = def
	}
	out := make([]*mir.Instr, 0, len(b.Instrs)+len(defs))
	place := func(r mir.Reg, user *mir.Instr) {
		if def := waiting[r]; def != nil {
			def.Pos, waiting[r] = user.Pos, nil
			out = append(out, def)
		}
	}
	for _, in := range b.Instrs {
		for i, r := range in.Uses {
			in.Uses[i] = cmp.Or(renamed[r], r)
			place(in.Uses[i], in)
		}
		if in.Op.Is(mir.Terminates) {
			for _, def := range defs {
				place(def.Defs[0], in)
			}
		}
		out = append(out, in)
	}
	b.Instrs = out
}
