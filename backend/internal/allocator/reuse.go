package allocator

import (
	"maps"

	"github.com/hoistcc/hoist/backend/internal/mir"
	"github.com/hoistcc/hoist/middle/ir"
)

// contents numbers the values in the machine's registers, and remembers those
// that were recently loaded, stored or made. Equal numbers mean equal values.
type contents struct {
	held  [mir.FirstVirtual]content
	slots map[*mir.Slot]content
}

// A content is the low bytes of a numbered value. The zero content is unknown.
type content struct{ number, bytes int32 }

func (c content) covers(other content) bool {
	return c.number == other.number && c.bytes >= other.bytes
}

func (c content) in(slot *mir.Slot) content { return content{c.number, min(c.bytes, int32(slot.Size))} }

// A reuser drops the copies, loads, stores and recipes that change nothing, and
// takes a value from a register where one still holds it.
type reuser struct {
	*allocator
	contents
	numbers int32
	recipes map[mir.RecipeKey]content
}

func (a *allocator) reuseRegisters() {
	const slotsInherited = 32
	u := &reuser{allocator: a, recipes: map[mir.RecipeKey]content{}}
	inherited := make([]*contents, a.f.NumBlocks())
	for _, b := range a.f.Blocks {
		if u.contents = (contents{}); len(b.Preds) == 1 && inherited[b.Preds[0].ID] != nil {
			u.contents = *inherited[b.Preds[0].ID]
			u.slots = maps.Clone(u.slots)
		}
		kept := b.Instrs[:0]
		for _, in := range b.Instrs {
			if better := u.visit(in); better != nil {
				better.Pos, kept = in.Pos, append(kept, better)
			}
		}
		b.Instrs = kept
		if len(b.Succs) > 1 {
			atEnd := u.contents
			if inherited[b.ID] = &atEnd; len(atEnd.slots) > slotsInherited {
				atEnd.slots = nil
			}
		}
	}
}

func (u *reuser) orNew(c content) content {
	if c.number == 0 {
		u.numbers++
		return content{u.numbers, 8}
	}
	return c
}

func (u *reuser) setSlot(slot *mir.Slot, value content) {
	if u.slots == nil {
		u.slots = map[*mir.Slot]content{}
	}
	u.slots[slot] = value.in(slot)
}

// visit returns what is to stand in the place of in, or nil.
func (u *reuser) visit(in *mir.Instr) *mir.Instr {
	slot := in.Addr.Slot
	switch {
	case u.isMove(in) && u.usable.Has(in.Uses[0]) && u.m.Float.Has(in.Defs[0]) == u.m.Float.Has(in.Uses[0]):
		u.held[in.Uses[0]] = u.orNew(u.held[in.Uses[0]])
		return u.fill(in, u.held[in.Uses[0]], false)
	case in.IsRecipe() && in.Op != mir.Undefined && u.usable.Has(in.Defs[0]):
		key := in.RecipeKey()
		u.recipes[key] = u.orNew(u.recipes[key])
		return u.fill(in, u.recipes[key], recipeCost(in) > 1)
	case u.isPlainAccess(in) && len(in.Defs) == 1:
		u.setSlot(slot, u.orNew(u.slots[slot]))
		return u.fill(in, u.slots[slot], true)
	case u.isPlainAccess(in):
		value := u.orNew(u.held[in.Uses[0]])
		if u.held[in.Uses[0]] = value; u.slots[slot].covers(value.in(slot)) {
			return nil
		}
		u.setSlot(slot, value)
		return in
	case in.Op.Is(mir.Stores):
		delete(u.slots, slot)
	case u.f.ReturnsTwice && in.MayReturnTwice():
		u.contents = contents{}
	}
	for r := range in.Writes().All() {
		u.held[r] = content{}
	}
	return in
}

// isPlainAccess reports whether in loads or stores a spilled value, and does nothing else.
func (a *allocator) isPlainAccess(in *mir.Instr) bool {
	return in.Addr.Slot != nil && in.Addr.Slot.Spill && a.plainAccess[in.Op] && len(in.Defs)+len(in.Uses) == 1
}

// plain notes that in is a load or a store of a whole register.
func (a *allocator) plain(in *mir.Instr) *mir.Instr {
	a.plainAccess[in.Op] = true
	return in
}

// fill notes that in puts a value in its def. If it is costly, a copy may replace it.
func (u *reuser) fill(in *mir.Instr, value content, costly bool) *mir.Instr {
	to := in.Defs[0]
	if u.held[to].covers(value) {
		return nil
	}
	if costly {
		for from := range u.usable.All() {
			if u.held[from].covers(value) && u.m.Float.Has(from) == u.m.Float.Has(to) {
				single := in.Mem.Type == ir.MemF32
				if in = mir.New(mir.Copy, to, from); single {
					in.Mem.Type = ir.MemF32
				}
				break
			}
		}
	}
	u.held[to] = value
	return in
}
