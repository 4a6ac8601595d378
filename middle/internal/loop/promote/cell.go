package promote

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/ir"
)

// A cell is the loads and stores that a loop makes at one address.
type cell struct {
	location   alias.Location
	mem        ir.Access // what all the accesses promise
	accesses   []*ir.Value
	stores     []*ir.Value
	mixed      bool // the accesses differ in the type of their values
	sinkStores bool
	saving     float64
}

// cellsOf returns the cells that l stores to, and all in it that touches memory.
func cellsOf(l *ir.Loop) (cells []*cell, touching []*ir.Value) {
	byLocation := map[alias.Location]*cell{}
	for _, b := range l.Blocks {
		for v := range b.Values() {
			if v.Op == ir.Call || v.ReadsMemory() || v.WritesMemory() {
				touching = append(touching, v)
			}
			if v.Op != ir.Load && v.Op != ir.Store || v.Mem.Volatile || !l.Invariant(alias.Of(v).Base) {
				continue
			}
			location := alias.Of(v).Untyped()
			if byLocation[location] == nil {
				byLocation[location] = &cell{location: location, mem: v.Mem}
				cells = append(cells, byLocation[location])
			}
			byLocation[location].add(v)
		}
	}
	return slices.DeleteFunc(cells, func(x *cell) bool { return x.mixed || len(x.stores) == 0 }), touching
}

func (x *cell) add(v *ir.Value) {
	x.accesses = append(x.accesses, v)
	x.mixed = x.mixed || v.Mem.Type.Value() != x.mem.Type.Value()
	x.mem.Align, x.mem.Tag = min(x.mem.Align, v.Mem.Align), x.mem.Tag.Merge(v.Mem.Tag)
	x.location.Tag = x.mem.Tag
	if v.Op == ir.Store {
		x.stores = append(x.stores, v)
	} else {
		x.mem.Type = v.Mem.Type
	}
}

func (x *cell) owns(v *ir.Value) bool {
	return (v.Op == ir.Load || v.Op == ir.Store) && !v.Mem.Volatile && alias.Of(v).Untyped() == x.location.Untyped()
}

func (x *cell) hasLoads() bool { return len(x.accesses) > len(x.stores) }
