package valueflow

import (
	"slices"

	"github.com/hoistcc/hoist/middle/ir"
)

// A rewriter carries out moves. It makes all the new values before it replaces
// any old one, since terms mention those.
type rewriter struct {
	*Graph
	values   map[*Node]*ir.Value
	computes map[*Node]bool
	wraps    [ir.NumOps]bool // some operation of this kind promises nothing about overflow
}

func (g *Graph) rewrite(moves []*move) {
	r := &rewriter{Graph: g, values: map[*Node]*ir.Value{}, computes: map[*Node]bool{}}
	var starts, uses []*Node
	onArc := map[Arc]bool{}
	for _, m := range moves {
		uses = append(uses, m.uses...)
		for _, n := range m.held {
			if n.At == nil {
				r.values[n], starts = n.Block.NewPhi(n.Term.typ), append(starts, n)
			}
		}
		for _, n := range m.atNodes {
			r.computes[n] = true
		}
		for _, a := range m.onArcs {
			onArc[a] = true
		}
	}
	r.weakenPromises()
	var phis []*ir.Value
	for _, n := range starts {
		for i, p := range n.Preds {
			if onArc[Arc{n, i}] {
				r.values[n].AddArg(r.computeOn(Arc{n, i}))
			} else {
				r.values[n].AddArg(r.valueAt(p))
			}
		}
		phis = append(phis, r.values[n])
	}
	r.replace(uses)
	removeTrivial(phis)
	g.alias = nil
}

// weakenPromises leaves the old values only what all of them promised, since
// each may come to stand for another.
func (r *rewriter) weakenPromises() {
	for _, v := range r.inside {
		r.wraps[v.Op] = r.wraps[v.Op] || !v.NoWrap
	}
	r.wraps[ir.Mul] = r.wraps[ir.Mul] || slices.ContainsFunc(r.Nodes, func(n *Node) bool { return n.recipe.base != nil })
	for _, v := range r.inside {
		v.NoWrap = v.NoWrap && !r.wraps[v.Op]
	}
}

func (r *rewriter) valueAt(n *Node) *ir.Value {
	if r.values[n] == nil {
		switch {
		case r.computes[n]:
			r.values[n] = r.compute(ir.Before(n.At), n)
		case n.Source == nil:
			r.values[n] = r.valueAt(n.Preds[0])
		case n.Source.Op == ir.Store:
			r.values[n] = n.Source.Args[1]
		default:
			r.values[n] = n.Source
		}
	}
	return r.values[n]
}

func (r *rewriter) computeOn(a Arc) *ir.Value {
	e := a.To.Block.Preds[a.Index]
	if len(e.Block.Succs) > 1 && a.From().Term.atom == nil {
		e.Block = e.Block.SplitEdge(e.Index)
		r.freq = nil
	}
	return r.compute(ir.AtEnd(e.Block), a.From())
}

// compute follows the recipe of n.
func (r *rewriter) compute(at *ir.Builder, n *Node) *ir.Value {
	at.Pos = r.model.Pos
	if how := n.recipe; how.base != nil {
		return at.Imm(ir.Add, at.Binary(how.op, r.valueAt(how.base), r.operandAt(at, how.change, n)), how.offset)
	}
	t := n.Term
	if t.atom != nil {
		return t.atom
	}
	attrs := ir.Attrs{Cond: t.cond}
	switch {
	case t.op == ir.Load:
		attrs.Mem = r.access
		attrs.Mem.Type = t.mem
	case t.op == ir.Call:
		attrs.Sig = r.model.Sig
	case t.op == r.model.Op && r.open == nil:
		attrs.NoWrap = r.model.NoWrap
	}
	return r.emit(at, t, attrs, n)
}

func (r *rewriter) operandAt(at *ir.Builder, t *Term, n *Node) *ir.Value {
	if v := r.existing(t, n); v != nil {
		return v
	}
	return r.emit(at, t, ir.Attrs{Cond: t.cond}, n)
}

func (r *rewriter) emit(at *ir.Builder, t *Term, attrs ir.Attrs, n *Node) *ir.Value {
	var args []*ir.Value
	for _, arg := range t.args() {
		args = append(args, r.operandAt(at, arg, n))
	}
	return at.Insert(t.op, t.typ, attrs, args...)
}

func (r *rewriter) replace(uses []*Node) {
	isStored := slices.ContainsFunc(r.Nodes, func(n *Node) bool { return n.Source != nil && n.Source.Op == ir.Store })
	standIn := map[*ir.Value]*ir.Value{}
	for _, use := range uses {
		standIn[use.At] = r.valueAt(use)
		if isStored {
			standIn[use.At] = ir.Before(use.At).Narrow(use.Term.mem, standIn[use.At])
		}
	}
	for _, use := range uses {
		v := use.At
		for standIn[v] != nil {
			v = standIn[v]
		}
		use.At.ReplaceUses(v)
	}
	for _, use := range uses {
		use.At.RemoveIfDead()
	}
}

// removeTrivial removes the phis, and the cycles of them, that merge just one value.
func removeTrivial(phis []*ir.Value) {
	for _, cycle := range components(phis, func(phi *ir.Value) []*ir.Value { return phi.Args }) {
		inside := setOf(cycle)
		var entering, inner []*ir.Value
		for _, phi := range cycle {
			count := len(entering)
			for _, arg := range phi.Args {
				if !inside[arg] {
					entering = append(entering, arg)
				}
			}
			if len(entering) == count {
				inner = append(inner, phi)
			}
		}
		if entering = slices.Compact(entering); len(entering) > 1 {
			removeTrivial(inner)
		} else if len(entering) == 1 {
			for _, phi := range cycle {
				phi.Replace(entering[0])
			}
		}
	}
}
