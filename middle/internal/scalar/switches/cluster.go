package switches

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

type kind uint8

const (
	plain kind = iota // one case
	jumpTable
	bitTest
)

const (
	minTableCases = 5
	maxTableSlots = 1 << 14
	maskBits      = 32
	// maxPadding is how many useless slots may save subtracting the first case.
	maxPadding = 3
)

// A cluster is a run of cases that one method tells apart. The gaps in its span
// belong to the default.
type cluster struct {
	span
	kind   kind
	cases  []ir.Case
	chance float64
}

func spanOf(cases []ir.Case) span { return span{cases[0].Lo, cases[len(cases)-1].Hi} }

// clusters takes the longest run that it can from the low end, again and again.
func (l *lowering) clusters(cases []ir.Case) (all []cluster) {
	for len(cases) > 0 {
		k, count := cluster{}, 1
		if table, mask := l.tableRun(cases), maskRun(cases); mask >= max(table, 2) {
			k.kind, count = bitTest, mask
		} else if table > 0 {
			k.kind, count = jumpTable, table
		}
		k.cases, k.span = cases[:count], spanOf(cases[:count])
		for _, member := range k.cases {
			k.chance += l.chance[member.Succ]
		}
		first := len(all) == 0 // otherwise the padding could cover other cases
		if first && k.lo > 0 && (k.kind == bitTest && k.hi < maskBits || k.kind == jumpTable && k.lo <= maxPadding && l.Goal != pass.Size) {
			k.lo = 0
		}
		all, cases = append(all, k), cases[count:]
	}
	return all
}

// slotsPerCase is how sparse a table may be.
func slotsPerCase(goal pass.Goal) uint64 {
	if goal == pass.Size {
		return 3
	}
	return 8
}

// tableRun returns how many of the first cases make a jump table, or 0.
func (l *lowering) tableRun(cases []ir.Case) (best int) {
	if l.Func.Module.NoJumpTables {
		return 0
	}
	for n := minTableCases; n <= len(cases); n++ {
		width := spanOf(cases[:n]).width()
		if width >= min(maxTableSlots, slotsPerCase(l.Goal)*uint64(len(cases))) {
			break
		}
		if width < slotsPerCase(l.Goal)*uint64(n) {
			best = n
		}
	}
	return best
}

// maskRun returns how many of the first cases are worth bit tests, or 0.
func maskRun(cases []ir.Case) (best int) {
	casesNeeded := [...]int{1: 3, 2: 5, 3: 7} // by the number of destinations
	var destinations []int
	for i, k := range cases {
		if !slices.Contains(destinations, k.Succ) {
			destinations = append(destinations, k.Succ)
		}
		if spanOf(cases[:i+1]).width() >= maskBits || len(destinations) >= len(casesNeeded) {
			break
		}
		if i+1 >= casesNeeded[len(destinations)] {
			best = i + 1
		}
	}
	return best
}

// dispatch ends b, where x is known to be offset above the start of k.
func (l *lowering) dispatch(b *ir.Block, k cluster, offset *ir.Value) {
	switch k.kind {
	case plain:
		l.at(b).Jump(l.targets[k.cases[0].Succ])
	case jumpTable:
		l.Applied(l.pos, "cases %d to %d use a jump table", k.cases[0].Lo, k.hi)
		l.jumpTable(b, k, offset)
	case bitTest:
		l.Applied(l.pos, "cases %d to %d use bit tests", k.cases[0].Lo, k.hi)
		l.bitTests(b, k, offset)
	}
}

func (l *lowering) jumpTable(b *ir.Block, k cluster, offset *ir.Value) {
	table, edges := &ir.Table{}, map[int]int{}
	add := func(lo, hi int64, succ int) {
		if _, known := edges[succ]; !known {
			edges[succ] = len(b.Succs)
			b.AddEdge(l.targets[succ])
		}
		b.Succs[edges[succ]].Weight += l.chance[succ]
		table.Cases = append(table.Cases, ir.Case{Lo: lo - k.lo, Hi: hi - k.lo, Succ: edges[succ]})
	}
	next := k.lo
	for _, member := range k.cases {
		if member.Lo > next {
			add(next, member.Lo-1, 0)
		}
		add(member.Lo, member.Hi, member.Succ)
		next = member.Hi + 1
	}
	if gaps, exist := edges[0]; exist {
		b.Succs[gaps].Weight = l.chance[0] / 2 // the rest of the default lies outside
	}
	at := l.at(b)
	at.Terminate(ir.JumpTable, ir.Attrs{Table: table}, []*ir.Value{at.Reinterpret(at.Module.Model.Word(), offset)})
}

func (l *lowering) bitTests(b *ir.Block, k cluster, offset *ir.Value) {
	var destinations []int
	masks, chances, covered := map[int]int64{}, map[int]float64{}, int64(0)
	for _, member := range k.cases {
		if masks[member.Succ] == 0 {
			destinations = append(destinations, member.Succ)
		}
		masks[member.Succ] |= 2<<(member.Hi-k.lo) - 1<<(member.Lo-k.lo)
		chances[member.Succ] += l.chance[member.Succ]
		covered |= masks[member.Succ]
	}
	at := l.at(b)
	bit := at.Binary(ir.Shl, at.Const(ir.I32, 1), at.Reinterpret(ir.I32, offset))
	otherwise, left := l.targets[0], k.chance+l.chance[0]/2
	if last := len(destinations) - 1; l.complete || covered == 2<<k.width()-1 {
		otherwise, destinations = l.targets[destinations[last]], destinations[:last]
	}
	for _, succ := range destinations {
		miss := b.Func.NewBlock()
		left = max(left-chances[succ], 0)
		test := l.at(b).Compare(ir.Ne, l.at(b).Imm(ir.And, bit, masks[succ]), at.Const(ir.I32, 0))
		l.branch(b, test, l.targets[succ], miss, chances[succ], left)
		b = miss
	}
	l.at(b).Jump(otherwise)
}
