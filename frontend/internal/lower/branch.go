package lower

import (
	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
	"github.com/hoistcc/hoist/middle/ir"
)

// Odds say what the program expects of a condition.
type odds int8

const (
	unlikely odds = iota - 1
	even
	likely
)

// expectedWeight is how much more often the expected edge is taken than the other.
const expectedWeight = 99

// branch ends the current block with a test of the scalar e.
func (f *function) branch(e tree.Expr, yes, no *ir.Block, hint odds) {
	if !f.reachable() {
		return
	}
	if x, negated := testedOperand(e); x != nil {
		if negated {
			yes, no, hint = no, yes, -hint
		}
		f.branch(x, yes, no, hint)
		return
	}
	switch e := e.(type) {
	case *tree.Logical:
		// A hint holds for the first operand only if the outcome needs both.
		second := f.b.NewBlock()
		if e.Or {
			f.branch(e.X, yes, second, min(hint, even))
		} else {
			f.branch(e.X, second, no, max(hint, even))
		}
		f.flowInto(second)
		f.branch(e.Y, yes, no, hint)
		return
	case *tree.Conditional:
		f.choose(e.Cond, func() { f.branch(e.Then, yes, no, hint) }, func() { f.branch(e.Else, yes, no, hint) })
		return
	case *tree.Comma:
		f.discard(e.X)
		f.branch(e.Y, yes, no, hint)
		return
	case *tree.Intrinsic:
		if hint := expectation(e); hint != even {
			f.branch(e.Args[0], yes, no, hint)
			return
		}
	}
	v := f.tested(e)
	f.at(e.Pos())
	f.test(v, yes, no, hint)
}

// testedOperand returns an operand whose truth is that of e, or its opposite.
func testedOperand(e tree.Expr) (x tree.Expr, negated bool) {
	switch e := e.(type) {
	case *tree.Unary:
		if e.Op == tree.Not {
			return e.X, true
		}
	case *tree.Binary:
		if y, ok := e.Y.(*tree.Int); ok && y.Value == 0 && (e.Op == tree.Eq || e.Op == tree.Ne) {
			return e.X, e.Op == tree.Eq
		}
	case *tree.Convert:
		if from := e.X.Type(); e.T.Kind == types.Bool || e.T.IsInteger() && from.IsInteger() && e.T.Precision() >= from.Precision() {
			return e.X, false
		}
	}
	return nil, false
}

func expectation(e *tree.Intrinsic) odds {
	if e.Op != tree.Expect {
		return even
	}
	switch n, ok := e.Args[1].(*tree.Int); {
	case !ok:
		return even
	case n.Value == 0:
		return unlikely
	}
	return likely
}

func (f *function) test(v *ir.Value, yes, no *ir.Block, hint odds) {
	if v.Type != ir.I32 {
		v = f.compareWithZero(ir.Ne, v)
	}
	switch {
	case v.IsConst(0):
		f.jump(no)
	case v.Op == ir.Const:
		f.jump(yes)
	case f.reachable():
		f.b.Branch(v, yes, no)
		switch succs := f.b.Block.Succs; hint {
		case likely:
			succs[0].Weight, succs[1].Weight = expectedWeight, 1
		case unlikely:
			succs[0].Weight, succs[1].Weight = 1, expectedWeight
		}
		f.b.Enter(f.limbo)
	}
}

func (f *function) compareWithZero(c ir.Cond, v *ir.Value) *ir.Value {
	return f.b.Compare(c, v, f.b.FromBits(v.Type, 0))
}

// choose lowers two alternatives, either of which may be out of reach.
func (f *function) choose(cond tree.Expr, then, otherwise func()) {
	yes, no := f.b.NewBlock(), f.b.NewBlock()
	f.branch(cond, yes, no, even)
	f.flowInto(yes)
	then()
	end := f.b.Block
	f.b.Enter(f.limbo)
	f.flowInto(no)
	otherwise()
	if end == f.limbo {
		return
	}
	join := no
	if f.b.Block != no || no.First() != nil {
		join = f.b.NewBlock()
		f.jump(join)
	}
	f.b.Enter(end)
	f.flowInto(join)
}

// chooseValue returns the value, of type t, of one of two alternatives.
func (f *function) chooseValue(t ir.Type, cond tree.Expr, then, otherwise func() *ir.Value) *ir.Value {
	join := f.b.NewBlock()
	var values []*ir.Value
	arrive := func(alternative func() *ir.Value) {
		if !f.reachable() {
			return
		}
		if v := alternative(); f.reachable() {
			values = append(values, v)
			f.jump(join)
		}
	}
	f.choose(cond, func() { arrive(then) }, func() { arrive(otherwise) })
	f.flowInto(join)
	switch len(values) {
	case 0:
		return f.b.Undef(t)
	case 1:
		return values[0]
	}
	phi := join.NewPhi(t, values...)
	phi.Pos = f.b.Pos
	return phi
}

func (f *function) logical(e *tree.Logical) *ir.Value {
	decided := func() *ir.Value { return f.b.Bool(e.Or) }
	second := func() *ir.Value { return f.truth(f.tested(e.Y)) }
	if e.Or {
		return f.chooseValue(ir.I32, e.X, decided, second)
	}
	return f.chooseValue(ir.I32, e.X, second, decided)
}

// truth returns 1 if v is not zero, and otherwise 0.
func (f *function) truth(v *ir.Value) *ir.Value {
	if v.Op == ir.Cmp || v.Op == ir.FCmp {
		return v
	}
	return f.compareWithZero(ir.Ne, v)
}
