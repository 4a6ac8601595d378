// Package ranges bounds integers: by the operations that compute them, by their
// known bits, and by the tests on the way to a block. It also follows simple
// relations between two values, such as i < n.
//
// Loops are solved by widening and then narrowing (Cousot and Cousot). What is
// known of a value with NoWrap holds whenever the value matters.
package ranges

import (
	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

// An Analysis describes a function as it was when New saw it. Ask all questions
// before removing a value, and only about blocks that were there. No answer is
// the empty range.
type Analysis struct {
	dom     *ir.DomTree
	facts   [][]fact // by value ID, in the order of the blocks
	related []bool   // by value ID: whether a fact relates it to another variable
	ranges  []Range  // by value ID: where the value is computed
}

// New takes a few sweeps over f.
func New(f *ir.Func) *Analysis {
	a := &Analysis{dom: f.Dominators(), facts: make([][]fact, f.NumValues()), ranges: make([]Range, f.NumValues())}
	a.related = make([]bool, f.NumValues())
	for _, b := range a.dom.Order {
		a.learn(b)
	}
	s := solver{Analysis: a, bits: bits.New(f), growths: make([]uint8, f.NumValues())}
	s.solve(f)
	return a
}

// Of returns the range of an integer or a pointer, wherever it is used.
func (a *Analysis) Of(v *ir.Value) Range { return a.At(v, v.Block) }

// At returns the range of v within a block that v dominates.
func (a *Analysis) At(v *ir.Value, b *ir.Block) Range { return a.answer(v, place{b, wholeBlock}) }

// OnEdge returns the range of v when b is left by its successor number i.
func (a *Analysis) OnEdge(v *ir.Value, b *ir.Block, i int) Range { return a.answer(v, place{b, i}) }

func (a *Analysis) answer(v *ir.Value, at place) Range {
	const depth = 2
	if r := a.recomputed(v, at, depth); !r.IsEmpty() {
		return r
	}
	return Full(bits.Width(v))
}

// recomputed also uses what has been learnt of v's operands since v was computed.
func (a *Analysis) recomputed(v *ir.Value, at place, depth int) Range {
	r := a.tested(v, at)
	if depth == 0 || v.Op <= ir.Phi || at == (place{v.Block, wholeBlock}) && int(v.ID) < len(a.ranges) {
		return r
	}
	return r.Meet(Apply(v, func(arg *ir.Value) Range { return a.recomputed(arg, at, depth-1) }))
}

// tested returns the range of v, as far as the tests of v itself narrow it.
func (a *Analysis) tested(v *ir.Value, at place) Range { return a.narrowed(v, at, true) }

func (a *Analysis) narrowed(v *ir.Value, at place, byOthers bool) Range {
	if int(v.ID) >= len(a.ranges) {
		return Apply(v, func(arg *ir.Value) Range { return Full(bits.Width(arg)) })
	}
	r, facts := a.ranges[v.ID], a.candidates(v, at)
	for i := range facts {
		switch f := &facts[i]; {
		case !a.holds(f, at):
		case f.other == nil:
			r = r.within(f.within)
		case byOthers:
			r = r.Given(f.cond, a.narrowed(f.other, at, false))
		default:
			r = r.Given(f.cond, a.ranges[f.other.ID])
		}
	}
	return r
}

func isTracked(v *ir.Value) bool { return v.Type.IsInt() || v.Type == ir.Ptr }
