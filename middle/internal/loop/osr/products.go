package osr

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/induction"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Products carries the product of two linear values by its differences:
//
//	for (...; x++) use(x * x + k);   =>   for (p = x * x + k, d = 2 * x + 1; ...; p += d, d += 2) use(p);
var Products = pass.Def{Name: reduceName, Run: reduceProducts}

func isProduct(v *ir.Value) bool { return v.Op == ir.Mul && v.Args[1].Op != ir.Const }

func reduceProducts(c *pass.Context, f *ir.Func) {
	var products []*ir.Value
	for v := range f.Values() {
		if l := f.Loops().Of(v.Block); l != nil && isProduct(v) && !slices.ContainsFunc(v.Args, l.Invariant) && !slices.ContainsFunc(v.Args, isLoad) {
			products = append(products, v)
		}
	}
	if len(products) == 0 || c.Goal < pass.Speed || f.CallsReturnsTwice() {
		return
	}
	loops := edit.CanonicalLoops(f)
	iv, freq := induction.New(f), frequency.Estimate(f)
	var live *pressure.Pressure
	rooms := map[*ir.Loop]*pressure.Count{}
	var old []*ir.Value
	for _, v := range products {
		l := loops.Of(v.Block)
		x, xOK := iv.In(l, v.Args[0])
		y, yOK := iv.In(l, v.Args[1])
		if !xOK || !yOK || !x.Step.IsConst() || !y.Step.IsConst() || x.Step.Const == 0 || y.Step.Const == 0 {
			continue
		}
		if live == nil {
			live = pressure.Measure(f, c.Cost)
		}
		if rooms[l] == nil {
			rooms[l] = new(live.LoopRoom(l, freq.Often(l)))
		}
		result, addend := withAddend(v, l)
		saved, freed := c.Cost.Of(v), 0
		if addend != nil {
			saved, freed = saved+c.Cost.Of(result), freed+1
		}
		if factor := v.Args[0]; !slices.ContainsFunc(factor.Uses(), func(u ir.Use) bool { return u.User != v }) {
			saved, freed = saved+c.Cost.Of(factor), freed+1
		}
		added := 2*float64(c.Cost.Words(v.Type))*freq.Of(l.Header) + float64(2*c.Cost.Of(v))*freq.Of(l.Preheader())
		if float64(saved)*freq.Of(v.Block) > added && rooms[l].Take(pressure.Need(c.Cost, v.Type, 2-freed)) && c.Step() {
			c.Applied(v.Pos, "multiplication of two values that step with the loop replaced by additions")
			result.ReplaceUses(carryProduct(iv, l, x, y, addend))
			old = append(old, result)
		}
	}
	for _, v := range old {
		v.RemoveIfDead()
	}
}

func isLoad(v *ir.Value) bool { return v.Op == ir.Load }

// withAddend returns the sum of v and an invariant, and that invariant, if v serves nothing else.
func withAddend(v *ir.Value, l *ir.Loop) (result, addend *ir.Value) {
	if uses := v.Uses(); len(uses) == 1 && uses[0].User.Op == ir.Add && uses[0].User.Block == v.Block {
		if other := uses[0].User.Args[1-uses[0].Index]; l.Invariant(other) {
			return uses[0].User, other
		}
	}
	return v, nil
}

// carryProduct returns a variable of l that is x * y plus the addend, which may be nil.
func carryProduct(iv *induction.Analysis, l *ir.Loop, x, y induction.Linear, addend *ir.Value) *ir.Value {
	at := ir.AtEnd(l.Preheader())
	a, b, s, t := iv.Emit(at, x.Start), iv.Emit(at, y.Start), x.Step.Const, y.Step.Const
	first := at.Binary(ir.Mul, a, b)
	if addend != nil {
		first = at.Binary(ir.Add, first, addend)
	}
	change := at.Imm(ir.Add, at.Binary(ir.Add, at.Imm(ir.Mul, a, t), at.Imm(ir.Mul, b, s)), s*t)
	difference, next := induction.NewVariable(l, change, at.Const(a.Type, 2*s*t), l.Latch().Terminator())
	product, _ := induction.NewVariable(l, first, difference, next)
	return product
}
