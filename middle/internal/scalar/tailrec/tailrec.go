// Package tailrec turns a function's calls of itself into a loop, if it returns
// their result at once, and lets other such calls reuse its frame:
//
//	int f(int n) { return n ? n * f(n - 1) : 1; }   =>   for (a = 1; n; n--) a *= n;
//
// An associative integer operation between the call and the return moves into an
// accumulator. Legality: the callee cannot reach the caller's frame, which it
// takes over.
package tailrec

import (
	"slices"

	"github.com/hoistcc/hoist/middle/internal/analysis/alias"
	"github.com/hoistcc/hoist/middle/internal/edit"
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// Pass turns tail recursion into loops.
var Pass = pass.Def{Name: "tailrec", Run: run}

// Mark sets Attrs.Tail. No pass keeps that true, so this comes last.
var Mark = pass.Def{Name: "tailrec", Run: mark}

// A tail is a call after which its function only returns.
type tail struct {
	call    *ir.Value
	combine *ir.Value // the operation on its result, if any
	result  *ir.Value // what is returned, if anything
}

// returned reports whether the function returns at the end of b, perhaps by way
// of blocks that do nothing else, and with what.
func returned(b *ir.Block) (result *ir.Value, ok bool) {
	const maxHops = 3
	var path []ir.Edge
	for t := b.Terminator(); t.Op != ir.Return; t = b.FirstAfterPhis() {
		if t.Op != ir.Jump || len(path) == maxHops {
			return nil, false
		}
		path, b = append(path, b.Succs[0]), b.Succs[0].Block
	}
	if t := b.Terminator(); len(t.Args) > 0 {
		result = t.Args[0]
		for _, e := range slices.Backward(path) {
			if result.Op == ir.Phi && result.Block == e.Block {
				result = result.Args[e.Index]
			}
		}
	}
	return result, true
}

// tailOf finds the call that ends b. Values after it that are independent of it
// could as well come before.
func tailOf(b *ir.Block) (t tail, ok bool) {
	if t.result, ok = returned(b); !ok {
		return t, false
	}
	for t.call = b.Terminator().Prev(); t.call != nil && t.call.Op != ir.Call; t.call = t.call.Prev() {
		if !t.call.CanSpeculate() {
			return t, false
		}
	}
	switch r := t.result; {
	case t.call == nil:
		return t, false
	case r == nil || r.Op == ir.Undef:
		return t, t.call.NumUses() == 0
	case r.Op.IsAssociative() && r.Block == b && slices.Contains(r.Args, t.call):
		t.combine = r
		return t, t.call.NumUses() == 1 && r.NumUses() == 1
	}
	return t, t.result == t.call && t.call.NumUses() == 1
}

// needsFrame reports whether a callee may reach into the frame of f.
func needsFrame(f *ir.Func) bool {
	for v := range f.Values() {
		if v.Op.ConcernsFrame() && v.Op != ir.ReturnAddress {
			return true
		}
	}
	escapes := func(v *ir.Value) bool { return v.Op == ir.SlotAddr && alias.Escapes(v) }
	return f.Sig.Variadic || f.Sig.PassesStructs() || f.CallsReturnsTwice() || slices.ContainsFunc(f.Leaves(), escapes)
}

func run(c *pass.Context, f *ir.Func) {
	var tails []tail
	op := ir.Invalid // of the accumulator
	for _, b := range f.Blocks {
		t, ok := tailOf(b)
		if !ok || t.call.Callee() != f.Sym || !t.call.Sig.Matches(f.Sig) || f.Sig.Returned != nil && t.call.Args[1] != f.Params[0] {
			continue
		}
		if t.combine != nil && op == ir.Invalid {
			op = t.combine.Op
		}
		if t.combine == nil || t.combine.Op == op {
			tails = append(tails, t)
		}
	}
	switch {
	case len(tails) == 0 || !f.Sym.RunsOwnBody():
	case needsFrame(f):
		c.Advise(tails[0].call.Pos, "pass values in place of the addresses of local variables",
			"recursion not turned into a loop: the call may use the caller's variables")
	case c.Step():
		c.Applied(tails[0].call.Pos, "recursion turned into a loop")
		makeLoop(f, tails, op)
	}
}

func makeLoop(f *ir.Func, tails []tail, op ir.Op) {
	header := f.Entry().SplitBefore(f.Entry().First())
	ir.AtEnd(f.Entry()).Jump(header)
	phis := make([]*ir.Value, len(f.Params))
	for i, p := range f.Params {
		phis[i] = header.NewPhi(p.Type)
		p.ReplaceUses(phis[i])
		phis[i].AddArg(p)
	}
	var accumulator *ir.Value
	if op != ir.Invalid {
		neutral := map[ir.Op]int64{ir.Mul: 1, ir.And: -1}[op]
		accumulator = header.NewPhi(f.Sig.ResultType(), f.Const(f.Sig.ResultType(), neutral))
	}
	for _, t := range tails {
		b := t.call.Block
		b.RemoveTerminator()
		at := ir.AtEnd(b)
		at.Pos = t.call.Pos
		if t.combine != nil {
			accumulator.AddArg(at.Binary(op, accumulator, t.combine.Args[1-slices.Index(t.combine.Args, t.call)]))
			t.combine.Remove()
		} else if accumulator != nil {
			accumulator.AddArg(accumulator)
		}
		at.Jump(header)
		for i, phi := range phis {
			phi.AddArg(t.call.Args[i+1])
		}
		t.call.Remove()
	}
	for _, b := range f.Blocks {
		if t := b.Terminator(); t.Op == ir.Return && accumulator != nil {
			t.SetArg(0, ir.Before(t).Binary(op, accumulator, t.Args[0]))
		}
	}
}

func mark(c *pass.Context, f *ir.Func) {
	if f.Sig.Returned != nil || needsFrame(f) {
		return
	}
	a := alias.New(f)
	for _, b := range f.Blocks {
		t, ok := tailOf(b)
		if !ok || t.combine != nil || t.call.Next() != b.Terminator() || t.call.Sig.Returned != nil || t.call.Sig.PassesStructs() {
			continue
		}
		// An address that memcpy gets does not escape, but is needed until it returns.
		if slices.ContainsFunc(t.call.Args, a.MayPointIntoFrame) || !c.Step() {
			continue
		}
		c.Applied(t.call.Pos, "the call may reuse its caller's frame")
		t.call.Tail = true
		var results []*ir.Value
		if t.result != nil {
			results = append(results, t.result)
		}
		edit.Terminate(b, ir.Return, ir.Attrs{}, results)
	}
}
