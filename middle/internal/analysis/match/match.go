// Package match recognizes the small shapes of which loops are made.
package match

import "github.com/hoistcc/hoist/middle/ir"

// LoopAt returns the loop whose header is b, or nil.
func LoopAt(b *ir.Block) *ir.Loop {
	if l := b.Func.Loops().Of(b); l != nil && l.Header == b {
		return l
	}
	return nil
}

// Increment returns v as a value plus a constant, which may be v plus 0.
func Increment(v *ir.Value) (base *ir.Value, by int64) {
	switch {
	case (v.Op == ir.Add || v.Op == ir.PtrAdd) && v.Args[1].Op == ir.Const:
		return v.Args[0], v.Args[1].Int
	case v.Op == ir.Sub && v.Args[1].Op == ir.Const:
		return v.Args[0], -v.Args[1].Int
	}
	return v, 0
}

// A Test is a relation between two integers or pointers.
type Test struct {
	Cond        ir.Cond
	Left, Right *ir.Value
}

// TestOn returns what holds when the branch that ends b takes edge i.
func TestOn(b *ir.Block, i int) Test {
	c := b.Terminator().Args[0]
	t := Test{ir.Ne, c, b.Func.Const(ir.I32, 0)}
	if c.Op == ir.Cmp {
		t = Test{c.Cond, c.Args[0], c.Args[1]}
	}
	if i == 1 {
		t.Cond = t.Cond.Negated()
	}
	return t
}

// Swapped returns the same relation with its sides exchanged.
func (t Test) Swapped() Test { return Test{t.Cond.Swapped(), t.Right, t.Left} }
