package exprtest

import (
	"go/ast"
	"go/token"
	"maps"

	"github.com/hoistcc/hoist/middle/ir"
)

// within builds code in a block that does not dominate what follows.
func (in *instance) within(b *ir.Block, build func()) {
	outer := in.built
	in.built = maps.Clone(outer)
	in.Enter(b)
	build()
	in.built = outer
}

// test ends the block with the branches for a condition.
func (in *instance) test(e ast.Expr, yes, no *ir.Block) {
	both, ok := e.(*ast.BinaryExpr)
	if !ok {
		in.Branch(in.value(e, ir.I32), yes, no)
		return
	}
	second := in.NewBlock()
	if both.Op == token.LAND {
		in.test(both.X, second, no)
	} else {
		in.test(both.X, yes, second)
	}
	in.within(second, func() { in.test(both.Y, yes, no) })
}

// when builds c ? a : b with branches. Constants in the first arm get the type t.
func (in *instance) when(c, a, b ast.Expr, t ir.Type) *ir.Value {
	arms, join := [2]*ir.Block{in.NewBlock(), in.NewBlock()}, in.NewBlock()
	in.test(c, arms[0], arms[1])
	var results []*ir.Value
	for i, e := range []ast.Expr{a, b} {
		in.within(arms[i], func() {
			results = append(results, in.value(e, t))
			t = results[0].Type
			in.Jump(join)
		})
	}
	in.Enter(join)
	return join.NewPhi(t, results...)
}

// cases builds a switch that gives 1 if x lies between two constants, and otherwise 0.
func (in *instance) cases(e, from, to ast.Expr) *ir.Value {
	x, arms, join := in.value(e, ir.I32), []*ir.Block{in.NewBlock(), in.NewBlock()}, in.NewBlock()
	a, b := in.value(from, x.Type).Int, in.value(to, x.Type).Int
	in.Terminate(ir.Switch, ir.Attrs{Table: &ir.Table{Cases: []ir.Case{{Lo: min(a, b), Hi: max(a, b), Succ: 1}}}}, []*ir.Value{x}, arms...)
	for _, arm := range arms {
		ir.AtEnd(arm).Jump(join)
	}
	in.Enter(join)
	return join.NewPhi(ir.I32, in.Bool(false), in.Bool(true))
}

// loop builds two trips that compute e. There u is the result of the trip
// before, or 1, and w is the number of trips still to come.
func (in *instance) loop(e ast.Expr) *ir.Value {
	header, exit := in.NewBlock(), in.NewBlock()
	in.Jump(header)
	in.Enter(header)
	u, w := header.NewPhi(ir.I32, in.Bool(true)), header.NewPhi(ir.I32, in.Bool(true))
	in.built["u"], in.built["w"] = u, w
	result := in.value(e, ir.I32)
	u.AddArg(result)
	w.AddArg(in.Bool(false))
	in.Branch(w, header, exit)
	in.Enter(exit)
	return result
}
