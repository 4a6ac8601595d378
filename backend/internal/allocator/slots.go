package allocator

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// PackSlots lets spill slots share memory if their lives are disjoint. A life
// is taken as the whole stretch from its first point to its last.
func PackSlots(f *mir.Func, passes mir.Passes) {
	if f.ReturnsTwice || !slices.ContainsFunc(f.Slots, func(s *mir.Slot) bool { return s.Spill }) || !passes.Runs("slot-pack", f.Source) {
		return
	}
	lives := slotLives(f)
	slices.SortStableFunc(lives, func(a, b life) int { return cmp.Compare(a.first, b.first) })
	var busy queue[*mir.Slot]
	idle := map[int64][]*mir.Slot{} // by size
	host, saved := make([]*mir.Slot, len(f.Slots)), int64(0)
	for _, l := range lives {
		for !busy.isEmpty() && busy.heap[0].key < float64(l.first) {
			s, _ := busy.pop()
			idle[s.Size] = append(idle[s.Size], s)
		}
		s := l.slot
		if free := idle[s.Size]; len(free) > 0 {
			s = pop(&free)
			idle[s.Size], saved = free, saved+s.Size
		}
		host[l.slot.ID] = s
		busy.push(s, float64(l.last))
	}
	for in := range f.Instrs() {
		if s := in.Addr.Slot; s != nil && host[s.ID] != nil {
			in.Addr.Slot = host[s.ID]
		}
	}
	if saved > 0 {
		passes.Remark("slot-pack", f.Source, f.Blocks[0].Last().Pos, false, fmt.Sprintf("sharing spill slots saves %d bytes of stack", saved))
	}
}

type life struct {
	slot        *mir.Slot
	first, last int // positions from 1
}

// slotLives finds the lives of the spill slots, by treating each as a register.
func slotLives(f *mir.Func) []life {
	regOf := func(s *mir.Slot) []mir.Reg { return []mir.Reg{mir.FirstVirtual + mir.Reg(s.ID)} }
	ranges := live.FindNames(f, int(mir.FirstVirtual)+len(f.Slots), func(in *mir.Instr) (defs, uses []mir.Reg) {
		switch s := in.Addr.Slot; {
		case s == nil || !s.Spill:
			return nil, nil
		case in.Op.Is(mir.Loads):
			return nil, regOf(s)
		default:
			return regOf(s), nil
		}
	}, nil)
	lives, position := make([]life, len(f.Slots)), 0
	touch := func(regs []mir.Reg) {
		position++
		for _, r := range regs {
			l := &lives[r-mir.FirstVirtual]
			*l = life{f.Slots[r-mir.FirstVirtual], cmp.Or(l.first, position), position}
		}
	}
	touch(ranges.CrowdedOut)
	for _, b := range f.Blocks {
		touch(ranges.In[b.ID])
		for _, in := range b.Instrs {
			if s := in.Addr.Slot; s != nil && s.Spill {
				touch(regOf(s))
			}
		}
		touch(ranges.Out[b.ID])
	}
	touch(ranges.CrowdedOut)
	return slices.DeleteFunc(lives, func(l life) bool { return l.slot == nil })
}
