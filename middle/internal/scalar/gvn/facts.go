package gvn

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// facts holds what the tests on the way to the block in hand have shown.
type facts struct {
	f      *ir.Func
	list   []fact
	latest []int32 // by value ID: the place in list, plus 1, of the last fact about it
}

// A fact says that subject lies in an interval, or else that a test of it has an outcome.
type fact struct {
	subject  *ir.Value
	within   ir.Interval
	test     *ir.Value // nil for an interval
	outcome  bool
	previous int32 // as in latest
}

// maxFacts bounds the facts about one value that are looked at.
const maxFacts = 16

func newFacts(f *ir.Func) facts { return facts{f: f, latest: make([]int32, f.NumValues())} }

// enter learns from the edge by which b is always reached, and returns the argument for leave.
func (k *facts) enter(b *ir.Block, dom *ir.DomTree) (depth int) {
	depth = len(k.list)
	var way ir.Edge
	for _, e := range b.Preds {
		if dom.Dominates(b, e.Block) {
			continue
		}
		if way.Block != nil {
			return depth
		}
		way = e
	}
	if way.Block == nil {
		return depth
	}
	switch t := way.Block.Terminator(); t.Op {
	case ir.Branch:
		k.assume(t.Args[0], way.Index == 0)
	case ir.Switch:
		k.assumeCase(t, way.Index)
	}
	return depth
}

func (k *facts) leave(depth int) {
	for ; len(k.list) > depth; k.list = k.list[:len(k.list)-1] {
		last := k.list[len(k.list)-1]
		k.latest[last.subject.ID] = last.previous
	}
}

// tracks reports whether there can be facts about v.
func (k *facts) tracks(v *ir.Value) bool {
	return int(v.ID) < len(k.latest) && (!v.Op.IsLeaf() || v.Op == ir.Arg)
}

func (k *facts) add(f fact) {
	if k.tracks(f.subject) {
		f.previous = k.latest[f.subject.ID]
		k.list = append(k.list, f)
		k.latest[f.subject.ID] = int32(len(k.list))
	}
}

func (k *facts) assume(c *ir.Value, outcome bool) {
	if c.Op != ir.Cmp && c.Op != ir.FCmp {
		return
	}
	x, r, ok := c.Tested(outcome)
	if !ok {
		k.add(fact{subject: c.Args[0], test: c, outcome: outcome})
		k.add(fact{subject: c.Args[1], test: c, outcome: outcome})
		return
	}
	if old, ok := k.interval(x); ok {
		if both, ok := r.Intersect(old); ok {
			r = both
		}
	}
	k.add(fact{subject: x, within: r})
	isZero, isNonzero := r.Lo == 0 && r.Hi == 0, r.Disjoint(ir.Interval{Mask: r.Mask})
	if x.Op == ir.And && isNonzero || x.Op == ir.Or && isZero {
		k.assume(x.Args[0], isNonzero)
		k.assume(x.Args[1], isNonzero)
	}
}

func (k *facts) assumeCase(t *ir.Value, succ int) {
	const maxCases = 256
	var found []ir.Case
	if succ == 0 || len(t.Table.Cases) > maxCases {
		return
	}
	for _, c := range t.Table.Cases {
		if c.Succ == succ {
			found = append(found, c)
		}
	}
	if len(found) > 0 {
		mask := bits.All(t.Args[0].Type)
		hull := ir.Interval{Lo: uint64(found[0].Lo) & mask, Hi: uint64(found[len(found)-1].Hi) & mask, Mask: mask}
		k.add(fact{subject: t.Args[0], within: hull})
	}
}

// about yields the facts about v, the latest first.
func (k *facts) about(v *ir.Value) func(yield func(*fact) bool) {
	return func(yield func(*fact) bool) {
		if !k.tracks(v) {
			return
		}
		for at, n := k.latest[v.ID], 0; at != 0 && n < maxFacts; at, n = k.list[at-1].previous, n+1 {
			if !yield(&k.list[at-1]) {
				return
			}
		}
	}
}

// interval returns the latest interval that is known to hold v.
func (k *facts) interval(v *ir.Value) (ir.Interval, bool) {
	for f := range k.about(v) {
		if f.test == nil {
			return f.within, true
		}
	}
	return ir.Interval{}, false
}

// constant returns the constant that v is known to equal, or nil. Of pointers
// only null counts, as any other would hide which object it points to.
func (k *facts) constant(v *ir.Value) *ir.Value {
	if r, ok := k.interval(v); ok && r.Lo == r.Hi && (v.Type != ir.Ptr || r.Lo == 0) {
		return k.f.Const(v.Type, int64(r.Lo))
	}
	return nil
}

// decide returns the result of the comparison v, or nil if it is not known.
func (k *facts) decide(v *ir.Value) *ir.Value {
	subject, wanted, isInterval := v.Tested(true)
	if !isInterval {
		if subject = v.Args[0]; !k.tracks(subject) {
			subject = v.Args[1]
		}
	}
	for f := range k.about(subject) {
		switch {
		case f.test != nil:
			if outcome, ok := implied(f.test, f.outcome, v); ok {
				return k.f.Bool(outcome)
			}
		case isInterval && (wanted.Contains(f.within) || wanted.Disjoint(f.within)):
			return k.f.Bool(wanted.Contains(f.within))
		}
	}
	return nil
}

// implied returns the result of v, given that of a test of the same two operands.
func implied(test *ir.Value, outcome bool, v *ir.Value) (result, ok bool) {
	known, asked := test.Cond, v.Cond
	switch {
	case len(test.Args) == 0:
		return false, false
	case test.Args[0] == v.Args[1] && test.Args[1] == v.Args[0]:
		known = known.Swapped()
	case test.Args[0] != v.Args[0] || test.Args[1] != v.Args[1]:
		return false, false
	}
	if v.Op == ir.FCmp {
		return outcome, known == asked
	}
	// These pairs stand in every combination of signed and unsigned order.
	mayHold, mayFail := false, false
	for _, pair := range [...][2]int64{{0, 0}, {0, 1}, {1, 0}, {-1, 0}, {0, -1}} {
		if known.Holds(pair[0], pair[1]) == outcome {
			holds := asked.Holds(pair[0], pair[1])
			mayHold, mayFail = mayHold || holds, mayFail || !holds
		}
	}
	return mayHold, mayHold != mayFail
}
