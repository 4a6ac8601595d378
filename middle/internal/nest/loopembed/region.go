package loopembed

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/ir"
)

// A region is code that can become a function. One edge enters its first block
// from outside. All that leave it lead to exit, which no other edge enters, and
// whose phis go with the region.
type region struct {
	blocks []*ir.Block
	exit   *ir.Block
	inside map[*ir.Block]bool
}

func newRegion(blocks []*ir.Block, exit *ir.Block) *region {
	r := &region{blocks: slices.Clone(blocks), exit: exit, inside: map[*ir.Block]bool{}}
	for _, b := range blocks {
		r.inside[b] = true
	}
	return r
}

func (r *region) values() (values []*ir.Value) {
	for _, b := range r.blocks {
		values = slices.AppendSeq(values, b.Values())
	}
	return slices.AppendSeq(values, r.exit.Phis())
}

func (r *region) holds(v *ir.Value) bool {
	return !v.Op.IsLeaf() && r.inside[v.Block] || v.Op == ir.Phi && v.Block == r.exit
}

// results returns the values that are used afterwards. A function can have only one.
func (r *region) results() []*ir.Value {
	return slices.DeleteFunc(r.values(), func(v *ir.Value) bool {
		return !slices.ContainsFunc(v.Uses(), func(u ir.Use) bool { return !r.holds(u.User) })
	})
}

// inputs returns the values from outside that the region must be given, and
// those that it computes again: addresses in static objects, which tell the alias
// analysis more than a parameter would. Each of those follows its operands.
func (r *region) inputs() (given, again []*ir.Value) {
	seen := map[*ir.Value]bool{}
	var need func(v *ir.Value)
	need = func(v *ir.Value) {
		if seen[v] || r.holds(v) || v.Op.IsLeaf() && v.Op != ir.Arg && v.Op != ir.SlotAddr {
			return
		}
		seen[v] = true
		root := v
		for root.Op == ir.PtrAdd {
			root = root.Args[0]
		}
		if root.Op != ir.Global {
			given = append(given, v)
			return
		}
		need(v.Args[0])
		need(v.Args[1])
		again = append(again, v)
	}
	for _, v := range r.values() {
		for _, a := range v.Args {
			need(a)
		}
	}
	return given, again
}

// outline replaces the region by a call of a new function, which is placed like
// another and named after it. The region's blocks become unreachable.
func (r *region) outline(like *ir.Symbol, suffix string, pos ir.Pos) (f *ir.Func, twin *edit.Clone) {
	given, again := r.inputs()
	results, m := r.results(), r.exit.Func.Module
	sig := &ir.Signature{Params: paramsFor(given), Results: paramsFor(results)}
	f = m.NewFunc(m.AddUnique(&ir.Symbol{
		Name: like.Name + suffix, Pos: like.Pos, Linkage: ir.Internal, Traits: like.Traits & ir.NoCanary,
		Section: like.Section, Distance: like.Distance, Mode: like.Mode, Align: like.Align,
	}), sig)
	first := r.blocks[0]
	entry := slices.IndexFunc(first.Preds, func(e ir.Edge) bool { return !r.inside[e.Block] })
	rest := r.exit.SplitBefore(r.exit.FirstAfterPhis())

	twin, at := edit.NewClone(f), ir.AtEnd(f.Entry())
	at.Pos = pos
	for i, v := range given {
		twin.Values[v] = f.Params[i]
	}
	for _, v := range again {
		twin.Values[v] = at.Binary(ir.PtrAdd, twin.Value(v.Args[0]), twin.Value(v.Args[1]))
	}
	at.Jump(twin.Copy(append(r.blocks, r.exit)).Block(first))
	for phi := range first.Phis() {
		twin.Values[phi].AddArg(twin.Value(phi.Args[entry]))
	}
	var returned []*ir.Value
	for _, v := range results {
		returned = append(returned, twin.Value(v))
	}
	at.Enter(twin.Block(r.exit))
	at.Return(returned...)

	site := first.Preds[entry].Block.SplitEdge(first.Preds[entry].Index)
	at = ir.AtEnd(site)
	at.Pos = pos
	call := at.Call(sig, at.Global(f.Sym), given...)
	for _, v := range results {
		v.ReplaceUses(call)
	}
	site.Redirect(0, rest)
	return f, twin
}

func paramsFor(values []*ir.Value) (params []ir.Param) {
	for _, v := range values {
		params = append(params, ir.Param{Type: v.Type})
	}
	return params
}
