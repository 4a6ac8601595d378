// Package gvn reuses what has already been computed, loaded, stored or tested:
//
//	p->n = a + b; if (k > 4) { if (k > 0) f(p->n, a + b); }
//	=>   t = a + b; p->n = t; if (k > 4) f(t, t);
//
// Legality: a value is replaced by an equal one that dominates it. A load is
// replaced only if nothing between may write its bytes, and is added only on an
// edge from which it was sure to run.
//
// Profitability: work only goes away. A comparison that its branch does for free
// is not shared between blocks, a loaded value is carried around a loop only if
// a register is free, and what lies on the stack is not kept waiting for long.
package gvn

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/analysis/pressure"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass leaves the flow graph alone.
var Pass = pass.Def{Name: "gvn", Run: run}

// Prepare finds the globals that no pointer can reach. Function passes cannot,
// since they run side by side.
var Prepare = pass.Def{Name: "gvn", RunModule: func(_ *pass.Context, m *ir.Module) { alias.MarkUnexposed(m) }}

// A numberer walks the dominator tree in preorder. So a value that does not
// dominate the block in hand dominates no later one, and the tables need only
// the latest value of each kind.
type numberer struct {
	c      *pass.Context
	f      *ir.Func
	dom    *ir.DomTree
	memory *alias.Memory
	facts  facts

	values map[key]*ir.Value
	calls  map[*ir.Symbol][]*ir.Value
	loads  map[address][]earlierLoad
	atJoin []*ir.Value // the loads whose value may differ by the way to them

	clock   int32   // counts the values visited
	lastUse []int32 // by value ID: the clock when it was last computed or used

	pressure *pressure.Pressure // nil until needed
	room     map[*ir.Loop]*pressure.Count
}

// A key is equal for values that compute the same.
type key struct {
	args [4]int32
	op   ir.Op
	typ  ir.Type
	cond ir.Cond
	part uint8
}

func run(c *pass.Context, f *ir.Func) {
	n := &numberer{
		c: c, f: f, dom: f.Dominators(), memory: alias.NewMemory(alias.New(f)), facts: newFacts(f),
		values: make(map[key]*ir.Value, f.NumValues()/2), calls: map[*ir.Symbol][]*ir.Value{},
		lastUse: make([]int32, f.NumValues()), loads: map[address][]earlierLoad{}, room: map[*ir.Loop]*pressure.Count{},
	}
	n.walk(f.Entry())
	for _, load := range n.atJoin {
		n.mergeAtJoin(load)
	}
}

func (n *numberer) walk(b *ir.Block) {
	depth := n.facts.enter(b, n.dom)
	n.mergePhis(b)
	for v := range b.Values() {
		if v.Op != ir.Phi {
			n.visit(v)
		}
	}
	for _, child := range n.dom.Children(b) {
		n.walk(child)
	}
	n.facts.leave(depth)
}

func (n *numberer) visit(v *ir.Value) {
	n.tick(v)
	n.useConstants(v)
	known := n.f.Fold(v.Op, v.Type, v.Attrs, v.Args...)
	if known == nil && (v.Op == ir.Cmp || v.Op == ir.FCmp) {
		known = n.facts.decide(v)
	}
	switch {
	case known != nil:
		if n.c.Step() {
			v.Replace(known)
		}
	case v.Op == ir.Load:
		n.visitLoad(v)
	case v.Op == ir.Call:
		n.visitCall(v)
	case v.IsPure():
		n.visitPure(v)
	}
}

// useConstants replaces the arguments that a test has shown to be constant. A
// store keeps its value, which is in a register already.
func (n *numberer) useConstants(v *ir.Value) {
	if v.Op == ir.Load || v.Op == ir.Store {
		return
	}
	for i, arg := range v.Args {
		if constant := n.facts.constant(arg); constant != nil && (v.Op != ir.Call || i > 0) && n.c.Step() {
			v.SetArg(i, constant)
		}
	}
}

func keyOf(v *ir.Value) key {
	k := key{op: v.Op, typ: v.Type, cond: v.Cond, part: uint8(v.Int)}
	for i, arg := range v.Args {
		k.args[i] = arg.ID
	}
	if isComparison := v.Op == ir.Cmp || v.Op == ir.FCmp; (isComparison || v.Op.IsCommutative()) && k.args[0] > k.args[1] {
		k.args[0], k.args[1], k.cond = k.args[1], k.args[0], k.cond.Swapped()
	}
	return k
}

// available returns the value with a key that dominates v, or nil.
func (n *numberer) available(k key, v *ir.Value) *ir.Value {
	if w := n.values[k]; w != nil && w.Block != nil && n.dom.Dominates(w.Block, v.Block) {
		return w
	}
	return nil
}

func (n *numberer) visitPure(v *ir.Value) {
	k := keyOf(v)
	w := n.available(k, v)
	isTest := v.Op == ir.Cmp || v.Op == ir.FCmp || v.Op == ir.CmpPair
	if w != nil && (!isTest || w.Block == v.Block || !n.c.Cost.IsFree(v) && !n.c.Cost.IsFree(w)) && n.c.Step() {
		w.Absorb(v)
		return
	}
	n.values[k] = v
	if v.Op.IsDivision() && v.Args[1].Op != ir.Const && !n.c.Legalized {
		n.shareDivision(k, v)
	}
}

// shareDivision computes a remainder from the quotient, if both are needed.
func (n *numberer) shareDivision(k key, v *ir.Value) {
	k.op = [...]ir.Op{ir.SDiv: ir.SRem, ir.UDiv: ir.URem, ir.SRem: ir.SDiv, ir.URem: ir.UDiv}[v.Op]
	other := n.available(k, v)
	if other == nil || !n.c.Step() {
		return
	}
	quotient, remainder := other, v
	if v.Op == ir.SDiv || v.Op == ir.UDiv {
		quotient, remainder = v, other
		quotient.MoveBefore(remainder)
	}
	n.c.Applied(remainder.Pos, "remainder computed from the quotient, without a second division")
	product := ir.Before(remainder).Binary(ir.Mul, quotient, v.Args[1])
	delete(n.values, keyOf(remainder))
	remainder.Reset(ir.Sub, ir.Attrs{}, v.Args[0], product)
}

// visitCall reuses the result of an earlier call without effects. Once the
// function is legalized, arguments may be in memory, where they cannot be compared.
func (n *numberer) visitCall(v *ir.Value) {
	const maxCandidates = 16
	if v.HasEffect() || v.Type == ir.Void || n.c.Legalized {
		return
	}
	earlier := n.calls[v.Callee()]
	for _, w := range earlier[max(len(earlier)-maxCandidates, 0):] {
		if slices.Equal(w.Args, v.Args) && w.Sig.Matches(v.Sig) && n.dom.Dominates(w.Block, v.Block) &&
			(!v.ReadsMemory() || n.memory.NothingWritten(w, v)) && n.c.Step() {
			n.c.Applied(v.Pos, "call of '%s' removed: an earlier one has the same result", v.Callee().Name)
			v.Replace(w)
			return
		}
	}
	n.calls[v.Callee()] = append(earlier, v)
}

// mergePhis unites the phis of b that take the same values, or start alike and step alike.
func (n *numberer) mergePhis(b *ir.Block) {
	if b.First().Op != ir.Phi || b.First().Next().Op != ir.Phi {
		return
	}
	seen := map[uint64]*ir.Value{}
	for phi := range b.Phis() {
		hash := uint64(phi.Type)
		for _, arg := range phi.Args {
			op, operand := stepOf(arg, phi)
			hash = (hash*1000003+uint64(op))*1000003 + uint64(operand.ID)
		}
		if twin := seen[hash]; twin == nil || !samePhi(twin, phi) || !n.c.Step() {
			seen[hash] = phi
		} else {
			for i, arg := range phi.Args {
				twin.Args[i].NoWrap = twin.Args[i].NoWrap && arg.NoWrap
			}
			phi.Replace(twin)
		}
	}
}

// stepOf returns the argument of a phi as "phi op operand", or as no op and itself.
func stepOf(arg, phi *ir.Value) (op ir.Op, operand *ir.Value) {
	if (arg.Op == ir.Add || arg.Op == ir.Sub || arg.Op == ir.PtrAdd) && arg.Args[0] == phi {
		return arg.Op, arg.Args[1]
	}
	return ir.Invalid, arg
}

func samePhi(v, w *ir.Value) bool {
	return slices.EqualFunc(v.Args, w.Args, func(x, y *ir.Value) bool {
		xOp, xOperand := stepOf(x, v)
		yOp, yOperand := stepOf(y, w)
		return xOp == yOp && xOperand == yOperand
	})
}
