package licm

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/ir"
)

// A table is an array at a constant offset from an unchanging pointer.
type table struct {
	base, offset *ir.Value
}

type tableUses struct {
	table
	addresses []*ir.Value // each is (base + index) + offset
	runs      float64
}

// hoistOffsets adds a table's offset to its base before the loop, on machines
// whose accesses can add an index or a constant, but not both.
func (h *hoister) hoistOffsets(tables []*tableUses, room *pressure.Count) {
	preheader := h.loop.Preheader()
	for _, t := range tables {
		if t.runs <= h.freq.Of(preheader) || !room.Take(pressure.Count{Int: 1}) || !h.c.Step() {
			return
		}
		h.c.Applied(t.addresses[0].Pos, "address of an array computed once, before the loop")
		start := ir.AtEnd(preheader).Binary(ir.PtrAdd, t.base, t.offset)
		for _, v := range t.addresses {
			element := v.Args[0]
			v.SetArgs(start, element.Args[1])
			element.Remove()
		}
	}
}

// tables returns those that the loop indexes, the busiest first.
func (h *hoister) tables() []*tableUses {
	var tables []*tableUses
	byTable := map[table]*tableUses{}
	for _, b := range h.loop.Blocks {
		for v := range b.Values() {
			if !h.isIndexedWithOffset(v) {
				continue
			}
			t := table{v.Args[0].Args[0], v.Args[1]}
			if byTable[t] == nil {
				byTable[t] = &tableUses{table: t}
				tables = append(tables, byTable[t])
			}
			byTable[t].addresses = append(byTable[t].addresses, v)
			byTable[t].runs += h.freq.Of(b)
		}
	}
	slices.SortStableFunc(tables, func(a, b *tableUses) int { return cmp.Compare(b.runs, a.runs) })
	return tables
}

func (h *hoister) isIndexedWithOffset(v *ir.Value) bool {
	if v.Op != ir.PtrAdd || v.Args[1].Op != ir.Const || v.NumUses() == 0 {
		return false
	}
	element := v.Args[0]
	if element.Op != ir.PtrAdd || element.NumUses() > 1 || !h.loop.Invariant(element.Args[0]) ||
		h.loop.Invariant(element.Args[1]) || h.movable[element] {
		return false
	}
	return !slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		t := u.User.Mem.Type
		return t == 0 || u.Index != 0 || !h.c.Cost.Addressable(t, cost.Address{Scale: 1}) ||
			h.c.Cost.Addressable(t, cost.Address{Scale: 1, Offset: v.Args[1].Int})
	})
}
