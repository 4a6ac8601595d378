package reuse

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/nest/tree"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Need is the registers that an innermost loop takes.
type Need struct {
	Streams []*tree.Ref // each has a pointer
	Held    []*ir.Value // live all the way round: carried values and invariants
	Scratch pressure.Count
	Calls   bool
}

// NeedOf returns the need of a loop that would run some of the items of l.
func NeedOf(n *tree.Nest, l *tree.Loop, items []*tree.Item) (need Need) {
	m, work := n.Cost, Work(n, l, items)
	live := map[*ir.Value]bool{}
	var now pressure.Count
	var refs []*tree.Ref
	for _, v := range slices.Backward(work) {
		if live[v] {
			now = Add(m, now, v.Type, -1)
		}
		if r := n.RefOf(v); r != nil && r.Affine {
			refs = append(refs, r)
		}
		need.Calls = need.Calls || m.IsCall(v)
		for _, a := range n.Operands(v) {
			switch {
			case live[a], v.Op == ir.Phi && v.Block == l.Header:
			case a.Op == ir.Const && (v.Op == ir.Phi || v.Op.IsShift() || v.Op.IsDivision() || v.Op == ir.Mul || m.Immediate(v.Op, a.Int)):
			case l.Invariant(a) || a.Op == ir.Phi && a.Block == l.Header:
				live[a], need.Held = true, append(need.Held, a)
			default:
				live[a], now = true, Add(m, now, a.Type, 1)
			}
		}
		need.Scratch = most(need.Scratch, now)
	}
	need.Streams = Streams(refs)
	return need
}

func most(c, d pressure.Count) pressure.Count {
	return pressure.Count{Int: max(c.Int, d.Int), Float: max(c.Float, d.Float)}
}

// Add returns c and the registers for so many values of type t.
func Add(m *cost.Model, c pressure.Count, t ir.Type, values int) pressure.Count {
	more := pressure.Need(m, t, values)
	return pressure.Count{Int: c.Int + more.Int, Float: c.Float + more.Float}
}

// With returns the need of one loop that does the work of two.
func (n Need) With(other Need) Need {
	held := slices.Clone(n.Held)
	for _, v := range other.Held {
		if !slices.Contains(held, v) {
			held = append(held, v)
		}
	}
	return Need{Streams(slices.Concat(n.Streams, other.Streams)), held, most(n.Scratch, other.Scratch), n.Calls || other.Calls}
}

// Total counts the registers, with one for the loop's own test.
func (n Need) Total(m *cost.Model) pressure.Count {
	total := Add(m, n.Scratch, ir.Ptr, len(n.Streams)+1)
	for _, v := range n.Held {
		total = Add(m, total, v.Type, 1)
	}
	return total
}

// Excess returns how many of a count of registers the loop cannot have.
func (n Need) Excess(m *cost.Model, count pressure.Count) int {
	if n.Calls {
		return max(count.Int-n.Scratch.Int-m.SavedRegisters, 0) + max(count.Float-n.Scratch.Float, 0)
	}
	return max(count.Int-m.Registers, 0) + max(count.Float-m.FloatRegisters, 0)
}

// Spills returns how many registers the loop lacks.
func (n Need) Spills(m *cost.Model) int { return n.Excess(m, n.Total(m)) }
