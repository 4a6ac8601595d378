package valueflow

import (
	"math/bits"
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxBases bounds the earlier products from which one may be derived.
const maxBases = 3

// A recipe is the cheapest known way to compute a node's value at its place:
// from its term, or else as base op change, plus offset.
type recipe struct {
	price  int
	base   *Node
	op     ir.Op
	change *Term
	offset int64
}

// Price returns the cycles that computing the value at n takes.
func (n *Node) Price() int { return n.recipe.price }

// findBases returns, by ID, nodes at the same place for the products whose
// factors differ by constants.
func (g *Graph) findBases() [][]*Node {
	if g.style != Stepped || g.model.Op != ir.Mul {
		return nil
	}
	g.maxNodes *= 2
	bases := make([][]*Node, len(g.Nodes))
	for _, n := range g.Nodes[:len(bases)] {
		if n.Term.op != ir.Mul || n.Source != nil {
			continue
		}
		x, _ := n.Term.parts[0].split()
		y, _ := n.Term.parts[1].split()
		add := func(t *Term) {
			if t != n.Term && len(bases[n.ID]) < maxBases {
				bases[n.ID] = append(bases[n.ID], g.node(place{n.Block, n.At, t}, trail{}))
			}
		}
		// Unrolled code has many uses, and the one before is the likely base.
		for _, use := range slices.Backward(g.Uses[:min(n.ID, len(g.Uses))]) {
			if !g.Spend(1) || len(bases[n.ID]) == maxBases-1 {
				break
			}
			otherX, _ := use.Term.parts[0].split()
			otherY, _ := use.Term.parts[1].split()
			if otherX == x && otherY == y && (y != nil || use.Term.parts[1] == n.Term.parts[1]) {
				add(use.Term)
			}
		}
		if y == nil {
			y = n.Term.parts[1]
		}
		add(g.binary(ir.Mul, x, y))
	}
	g.explore()
	return bases
}

func (g *Graph) chooseRecipes(bases [][]*Node) {
	for _, n := range g.Nodes {
		switch t := n.Term; {
		case n.IsUse:
			n.recipe.price = g.Saving(n)
		case t.isConst():
			n.recipe.price = g.Cost.Constant(t.atom.Int)
		case t.atom != nil:
			n.recipe.price = g.Cost.Words(t.typ)
		default:
			n.recipe.price = g.priceOfTerm(t, n)
		}
		if n.ID >= len(bases) {
			continue
		}
		for _, base := range bases[n.ID] {
			if r := g.update(n, base); base.Available && r.base != nil && r.price < n.recipe.price {
				n.recipe = r
			}
		}
	}
}

// update returns the recipe for the product n from the product base, if there is one.
func (g *Graph) update(n, base *Node) recipe {
	if base.Term.op != ir.Mul {
		return recipe{}
	}
	x, y := base.Term.parts[0], base.Term.parts[1]
	distance := func(i int) int64 {
		_, from := base.Term.parts[i].split()
		_, to := n.Term.parts[i].split()
		return to - from
	}
	dx, dy := distance(0), distance(1)
	r, times := recipe{base: base, op: ir.Add}, dx+dy
	switch {
	case dy == 0:
		r.change = y
	case dx == 0:
		r.change = x
	case x == y && dx*dy == 1 && g.existing(n.Term.parts[0], n) != nil:
		r.change, times = g.binary(ir.Add, x, n.Term.parts[0]), dx
	case x == y:
		r.change, r.offset = x, dx*dy
	default:
		return recipe{}
	}
	if times < 0 && !r.change.isConst() {
		r.op, times = ir.Sub, -times
	}
	if times > 1 && times&(times-1) == 0 && times < 1<<31 {
		r.change = g.binary(ir.Shl, r.change, g.number(ir.I32, int64(bits.TrailingZeros64(uint64(times)))))
	} else {
		r.change = g.binary(ir.Mul, r.change, g.number(x.typ, times))
	}
	add := g.Cost.Operation(ir.Add, x.typ)
	r.price = add + g.priceOfOperand(r.change, r.op, n)
	if r.offset != 0 {
		r.price += add
	}
	return r
}

// priceOfTerm returns the cycles that computing t, which is no atom, at n takes.
func (g *Graph) priceOfTerm(t *Term, n *Node) int {
	args := t.args()
	price := g.priceOfOperation(t.op, t.typ, args[0].typ, args[len(args)-1].atom)
	for _, arg := range args {
		price += g.priceOfOperand(arg, t.op, n)
	}
	return price
}

func (g *Graph) priceOfOperand(t *Term, user ir.Op, n *Node) int {
	if g.existing(t, n) != nil {
		return 0
	}
	if y := t.parts[1]; y != nil && y.isConst() {
		isOffset := t.op == ir.PtrAdd && user == ir.Load
		isScale := t.op == ir.Shl && y.atom.Int <= int64(g.Cost.ShiftedOperand) && (user == ir.Add || user == ir.PtrAdd)
		if isOffset || isScale && g.Cost.Words(t.typ) == 1 {
			return g.priceOfOperand(t.parts[0], t.op, n)
		}
	}
	return g.priceOfTerm(t, n)
}

// priceOfOperation foresees that constant factors and divisors will become
// cheaper operations. Last is the last operand, if it is known.
func (g *Graph) priceOfOperation(op ir.Op, result, operand ir.Type, last *ir.Value) int {
	switch op {
	case ir.Call:
		return g.Cost.Of(g.model)
	case ir.Cmp, ir.FCmp, ir.FToS, ir.FToU:
		return g.Cost.Operation(op, operand)
	}
	price := g.Cost.Operation(op, result)
	if last == nil || last.Op != ir.Const {
		return price
	}
	ones, words := bits.OnesCount64(uint64(max(last.Int, -last.Int))), g.Cost.Words(result)
	switch {
	case op == ir.Mul:
		return min(price, ones*words)
	case op.IsDivision() && ones == 1:
		return min(price, 3*words)
	case op.IsDivision():
		return min(price, g.Cost.Operation(ir.UMulHi, result)+3*words)
	}
	return price
}

// existing returns a value with the term t that can be used at n, or nil.
func (g *Graph) existing(t *Term, n *Node) *ir.Value {
	if t.atom != nil {
		return t.atom
	}
	for _, v := range t.known {
		if g.Cost.IsFree(v) {
			continue // it is in no register
		}
		if uses := v.Uses(); len(uses) == 1 && servesOnly(v, uses[0].User) && slices.Contains(g.inside, uses[0].User) {
			continue // the savings count on its going away
		}
		if v.Block != n.Block && g.dom.Dominates(v.Block, n.Block) || v.Block == n.Block && comesBefore(v, n.At) {
			return v
		}
	}
	return nil
}

// comesBefore reports whether v is plainly earlier in its block than at, which may be nil.
func comesBefore(v, at *ir.Value) bool {
	const maxDistance = 32
	if at != nil && at.Op.IsTerminator() {
		return true
	}
	for i := 0; at != nil && i < maxDistance; i++ {
		if at = at.Prev(); at == v {
			return true
		}
	}
	return false
}

// Saving returns the cycles that go away with a use, and with the operands that serve only it.
func (g *Graph) Saving(use *Node) int { return g.saving(use.At, maxDepth) }

// isIndexing reports whether v is a sum that only accesses use, and that they can do themselves.
func (g *Graph) isIndexing(v *ir.Value) bool {
	return v.Op == ir.PtrAdd && !slices.ContainsFunc(v.Uses(), func(u ir.Use) bool {
		return u.Index > 0 || u.User.Mem.Type == 0 || !g.Cost.Addressable(u.User.Mem.Type, cost.Address{Scale: 1})
	})
}

func (g *Graph) saving(v *ir.Value, depth int) (cycles int) {
	if depth == maxDepth && !g.isIndexing(v) || depth < maxDepth && !g.Cost.IsFree(v) {
		cycles = g.priceOfOperation(v.Op, v.Type, v.Args[0].Type, v.Args[len(v.Args)-1])
	}
	for _, arg := range v.Args {
		if g.open != nil && depth > 0 && servesOnly(arg, v) && g.open(arg, v) {
			cycles += g.saving(arg, depth-1)
		}
	}
	return cycles
}
