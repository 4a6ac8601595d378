// Package splitter cuts live ranges until no point needs more registers than
// the machine has. A call is a point where only the saved registers count.
//
// A live range is a graph of segments, which run between its mentions and the
// ends of blocks. In each segment, the value is in a register or out of it.
//
//  1. At each crowded point, the most frequent first, the value leaves whose
//     absence brings the most relief for its cost (choose.go). A value that is
//     idle in a loop thus leaves before the loop, one that is in the way of a
//     rare call leaves just there, and in straight code the one with the farthest
//     next use leaves.
//  2. Each value that left keeps out only of the points that are still full.
//     One minimum cut places its loads, and another its stores (place.go).
//
// The result is code in which a stand-in register represents the value's place
// outside the registers. The allocator decides what that place is.
package splitter

import (
	"cmp"
	"slices"

	"github.com/hoistcc/hoist/backend/internal/live"
	"github.com/hoistcc/hoist/backend/internal/mir"
)

// A Model tells the splitter what things cost and need.
type Model interface {
	// Bank returns the registers that r competes for.
	Bank(r mir.Reg) mir.RegSet
	// Weight returns the price of one cycle's worth of code in b.
	Weight(b *mir.Block) float64
	// Price returns the cycles that it takes to move r out of a register and back.
	Price(r mir.Reg) Price
	// Lingering returns a mask of the uses that keep their registers while in writes its defs.
	Lingering(in *mir.Instr) uint64
	// Direct returns the position of a use that needs no register if it is spilled, or -1,
	// and the share of a load's price that it then pays.
	Direct(in *mir.Instr) (use int, share float64)
	// StandIn returns a new register for the place of r outside the registers.
	StandIn(r mir.Reg) mir.Reg
}

// A Price gives the cycles of a load and of a store.
type Price struct {
	Load, Store float64
	Remade      bool // each def is as good as a load, and nothing is stored
}

// Run splits the values that compete for the registers of bank, of which only
// those in usable count. It reports whether it changed anything.
func Run(f *mir.Func, model Model, bank, usable mir.RegSet) bool {
	ranges := live.Find(f, nil)
	if len(ranges.CrowdedOut) > 0 {
		return false
	}
	s := &splitter{f: f, model: model, bank: bank, usable: usable}
	s.findSegments(ranges)
	s.relieveAll()
	if len(s.split) == 0 {
		return false
	}
	slices.SortStableFunc(s.split, func(a, b *value) int { return cmp.Compare(b.cost(b.loads), a.cost(a.loads)) })
	for _, v := range s.split {
		s.placeLoads(v)
	}
	s.rewrite()
	return true
}

type splitter struct {
	f            *mir.Func
	model        Model
	bank, usable mir.RegSet

	blocks []block  // by ID
	values []*value // by register
	split  []*value // those that leave their registers somewhere
	// excess is the registers needed beyond those available, by point. An
	// instruction has two points: where it reads, and where it writes.
	excess []int32

	search  search
	network network
}

type block struct {
	weight   float64
	first    int32 // point
	segments []*segment
	crowded  bool
}

type value struct {
	reg      mir.Reg
	segments []*segment // in the order of their points
	price    Price
	pinned   bool    // a terminator defines it, so no store could follow
	isSplit  bool    // it is listed in splitter.split
	defs     float64 // their total weight
	loads    float64 // the total weight of those that its present state needs
	usedIn   map[*mir.Loop]bool
}

// cost returns the price of so many loads, with the stores that they call for.
func (v *value) cost(loads float64) float64 {
	return v.price.Load*loads + v.price.Store*min(loads, v.defs)
}
