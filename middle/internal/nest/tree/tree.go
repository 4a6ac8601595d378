// Package tree is the ground on which the passes for loop nests stand. It
// describes a nest as a tree of loops and items, and writes new loops that run
// those items in whatever order a pass has shown to be legal.
//
// A nest is never edited. The new code goes beside it, behind the checks that
// the dependence tests asked for, and the original serves when they fail. Values
// that pass from trip to trip are written as slots, which sroa then removes.
package tree

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/dependence"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/ir"
)

// A Nest is a counted loop with all that is inside it. It makes no call that
// touches memory or may not return, and no volatile access.
type Nest struct {
	*dependence.Tester
	Root *Loop
	Cost *cost.Model
	Pos  ir.Pos
	Size int // in values
	// Ragged says that some inner loop has no trips on a part of the outer ones.
	// Such a nest can be written only as a Band.
	Ragged bool

	preheader, latch, exit *ir.Block

	refs       map[*ir.Value]*Ref
	reductions map[*ir.Value]*reduction // by each value of the chain
	results    []*ir.Value              // what is used after the nest
	guards     []guard                  // invariant tests around inner loops, taken to pass
	small      []window                 // what must not wrap
	least      []leastExtent            // what the new loops need, or need to pay
}

// A Ref is an access, with its place in the tree.
type Ref struct {
	*dependence.Ref
	// Segment numbers the stretches of code between the starts and ends of loops, in order.
	Segment int
}

// A Loop is a node of the tree.
type Loop struct {
	*dependence.Loop
	Body    []*Item
	Inner   []*Loop
	Carried []Carried

	steppers []stepper
}

// Carried is a phi that is neither a counter nor part of a reduction.
type Carried struct{ Phi, First, Next *ir.Value }

// A stepper is a phi that grows by the same amount on each trip.
type stepper struct {
	phi, first *ir.Value
	step       induction.Form
}

// A Kind says what an Item does.
type Kind uint8

// The kinds of items.
const (
	Compute  Kind = iota // Value, which may be a load or a store
	Same                 // the phi Value, which can only be From
	Branches             // from the end of the first of Blocks to the phis of the last
	Repeat               // all the trips of Loop
	Fetch                // the carried phi Value
	Pass                 // From, to the carried phi Value of the next trip
	Keep                 // Value, for use after the nest
)

// An Item is one step of a loop's body.
type Item struct {
	Kind        Kind
	Value, From *ir.Value
	Blocks      []*ir.Block
	Loop        *Loop
	Refs        []*Ref // those of inner loops too
	// Free says that it has no effect, and needs only invariants, the counters
	// of its own loop and other such items. It may be repeated anywhere.
	Free bool
}

// Values returns what the item computes, terminators and inner loops included.
func (it *Item) Values() (values []*ir.Value) {
	switch it.Kind {
	case Compute, Same, Fetch:
		return []*ir.Value{it.Value}
	case Branches:
		last := len(it.Blocks) - 1
		values = append(values, it.Blocks[0].Terminator())
		for _, b := range it.Blocks[1:last] {
			values = slices.AppendSeq(values, b.Values())
		}
		return slices.AppendSeq(values, it.Blocks[last].Phis())
	case Repeat:
		values = slices.Collect(it.Loop.Header.Phis())
		for _, inner := range it.Loop.Body {
			if inner.Kind != Fetch {
				values = append(values, inner.Values()...)
			}
		}
	}
	return values
}

// Inputs returns the values that an item reads, its own among them. An affine
// address needs none, as it is computed afresh from the counters.
func (n *Nest) Inputs(it *Item) (inputs []*ir.Value) {
	switch it.Kind {
	case Same, Pass:
		return []*ir.Value{it.From}
	case Keep:
		return []*ir.Value{it.Value}
	case Fetch:
		return nil
	}
	for _, v := range it.Values() {
		inputs = append(inputs, n.Operands(v)...)
	}
	return inputs
}

// Operands returns the arguments of v, less an affine address.
func (n *Nest) Operands(v *ir.Value) []*ir.Value {
	if r := n.refs[v]; r != nil && r.Affine {
		return v.Args[1:]
	}
	return v.Args
}

// RefOf returns the description of a load or a store, and nil for other values.
func (n *Nest) RefOf(v *ir.Value) *Ref { return n.refs[v] }

// IsReduction reports whether v belongs to a sum, or the like, whose order does not matter.
func (n *Nest) IsReduction(v *ir.Value) bool { return n.reductions[v] != nil }

// Refs returns the accesses of l and of the loops inside it, in order.
func (l *Loop) Refs() (refs []*Ref) {
	for _, it := range l.Body {
		refs = append(refs, it.Refs...)
	}
	return refs
}

// Chain returns l and the loops inside it, if none of them has two children.
func (l *Loop) Chain() []*Loop {
	chain := []*Loop{l}
	for ; len(l.Inner) == 1; l = l.Inner[0] {
		chain = append(chain, l.Inner[0])
	}
	if len(l.Inner) > 0 {
		return nil
	}
	return chain
}

// Around returns the items before and after the first inner loop.
func (l *Loop) Around() (before, after []*Item) {
	i := slices.IndexFunc(l.Body, func(it *Item) bool { return it.Kind == Repeat })
	return l.Body[:i], l.Body[i+1:]
}

// IsRectangular reports whether the loops inside l have the same trips every time.
func (l *Loop) IsRectangular() bool {
	return !slices.ContainsFunc(l.Inner, func(inner *Loop) bool { return inner.Slope != 0 || !inner.IsRectangular() })
}

// AnyDepends reports whether one of the first refs and one of the second may
// depend on each other on trips in the given order.
func (n *Nest) AnyDepends(first, second []*Ref, order dependence.Order) bool {
	return slices.ContainsFunc(first, func(a *Ref) bool {
		return slices.ContainsFunc(second, func(b *Ref) bool { return n.Depends(a.Ref, b.Ref, order) })
	})
}

// Trial runs a test of legality. If that fails, the checks that it asked for are dropped.
func (n *Nest) Trial(legal func() bool) bool {
	saved := dependence.Checks{Apart: slices.Clone(n.Apart), Rows: slices.Clone(n.Rows), Doubtful: n.Doubtful}
	if legal() {
		return true
	}
	n.Checks = saved
	return false
}

// Origins returns the values from which the counters of l start.
func (l *Loop) Origins() (values []*ir.Value) {
	for _, s := range l.steppers {
		values = append(values, s.first)
	}
	return values
}

// IsCounter reports whether v is a phi of l that Trip.Bind computes.
func (l *Loop) IsCounter(v *ir.Value) bool {
	return slices.ContainsFunc(l.steppers, func(s stepper) bool { return s.phi == v })
}
