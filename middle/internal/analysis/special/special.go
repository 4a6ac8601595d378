// Package special estimates what a function would gain from being specialized
// for the arguments of one call, by inlining or by cloning.
package special

import (
	"slices"

	"github.com/hoistcc/hoist/middle/cost"
	"github.com/hoistcc/hoist/middle/internal/analysis/frequency"
	"github.com/hoistcc/hoist/middle/internal/analysis/size"
	"github.com/hoistcc/hoist/middle/ir"
)

// maxValues bounds the time: a larger function is taken to gain nothing.
const maxValues = 3000

// A Gain is the code that would go away.
type Gain struct {
	Size int     // in instructions
	Time float64 // in cycles for each call
}

type estimator struct {
	model   *cost.Model
	scratch *ir.Func    // owns the constants that folding makes
	known   []*ir.Value // by value ID: a constant, or the address of a slot or a global
	short   []*ir.Value // the counters of loops that would be unrolled
	only    []int       // by block ID: the one edge that it takes, or one of these:
}

const (
	notVisited = -1 - iota
	anyEdge
	noEdge
)

// Estimate folds f with the given arguments, of which any may be nil.
func Estimate(model *cost.Model, f *ir.Func, freq *frequency.Frequencies, args []*ir.Value) (gain Gain) {
	if f.NumValues() > maxValues || !slices.ContainsFunc(args, func(a *ir.Value) bool { return Known(a) != nil }) {
		return gain
	}
	e := estimator{
		model: model, scratch: (&ir.Module{Model: f.Module.Model}).NewFunc(&ir.Symbol{}, &ir.Signature{}),
		known: make([]*ir.Value, f.NumValues()), only: slices.Repeat([]int{notVisited}, f.NumBlocks()),
	}
	for i, p := range f.Params {
		e.known[p.ID] = Known(args[i])
	}
	for _, b := range f.Dominators().Order {
		if b != f.Entry() && !slices.ContainsFunc(b.Preds, func(p ir.Edge) bool { return e.only[p.Block.ID] != notVisited && e.isLive(p) }) {
			e.only[b.ID] = noEdge
			gain.Size += size.OfBlocks(model, b)
			continue
		}
		for v := range b.Values() {
			vanishes, cycles := e.visit(v)
			if vanishes {
				gain.Size += size.Of(model, v)
				cycles = model.Of(v)
			}
			gain.Time += float64(cycles) * freq.Of(b)
		}
	}
	return gain
}

// Known returns the constant that v is, or the global or slot that it points
// into at a constant offset, or nil.
func Known(v *ir.Value) *ir.Value {
	if v == nil {
		return nil
	}
	if base, _ := v.SplitOffset(); base.Op == ir.Global || base.Op == ir.SlotAddr {
		return base
	}
	if v.Op == ir.Const || v.Op == ir.FConst {
		return v
	}
	return nil
}

func (e *estimator) isLive(pred ir.Edge) bool {
	only := e.only[pred.Block.ID]
	return only == notVisited || only == anyEdge || only == pred.Index
}

func (e *estimator) resolve(v *ir.Value) *ir.Value {
	if known := e.known[v.ID]; known != nil {
		return known
	}
	return v
}

// visit reports whether v would vanish, or else how many cycles cheaper it would become.
func (e *estimator) visit(v *ir.Value) (vanishes bool, cheaper int) {
	if v.Op.IsTerminator() {
		e.only[v.Block.ID] = anyEdge
		if len(v.Block.Succs) > 1 && e.resolve(v.Args[0]).Op == ir.Const {
			e.only[v.Block.ID] = v.SuccFor(e.resolve(v.Args[0]).Int)
			return true, 0
		}
		return false, 0
	}
	if v.Op == ir.Phi {
		e.known[v.ID] = e.phi(v)
		return false, 0
	}
	if v.Op == ir.Cmp && e.endsShortLoop(v) {
		e.short = append(e.short, v.Args[0])
		return false, 2*e.model.Branch + 2 // unrolling removes the test, the step and the branches
	}
	if !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return e.known[a.ID] != nil }) {
		return false, 0
	}
	args := make([]*ir.Value, len(v.Args))
	for i, a := range v.Args {
		args[i] = e.resolve(a)
	}
	if folded := e.scratch.Fold(v.Op, v.Type, v.Attrs, args...); folded != nil {
		e.known[v.ID] = Known(folded)
		return true, 0
	}
	return e.partlyKnown(v, args)
}

func (e *estimator) phi(v *ir.Value) (only *ir.Value) {
	for i, pred := range v.Block.Preds {
		if !e.isLive(pred) {
			continue
		}
		a := e.resolve(v.Args[i])
		if a.Op != ir.Const || only != nil && only.Int != a.Int {
			return nil
		}
		only = a
	}
	return only
}

// endsShortLoop reports whether a test ends a loop at what would become a small
// constant, or at the counter of another such loop.
func (e *estimator) endsShortLoop(test *ir.Value) bool {
	const small = 8
	counter, limit := test.Args[0], e.known[test.Args[1].ID]
	if counter.Op != ir.Phi || (limit == nil || limit.Op != ir.Const || limit.Uint() > small) && !slices.Contains(e.short, test.Args[1]) {
		return false
	}
	b := test.Block
	l := b.Func.Loops().Of(b)
	return l != nil && counter.Block == l.Header && slices.Contains(b.Terminator().Args, test) &&
		slices.ContainsFunc(b.Succs, func(way ir.Edge) bool { return !l.Contains(way.Block) })
}

// partlyKnown is visit for a value that does not fold, though something is known
// of its arguments.
func (e *estimator) partlyKnown(v *ir.Value, args []*ir.Value) (vanishes bool, cheaper int) {
	first, last := args[0], args[len(args)-1]
	isAddress := first.Op == ir.SlotAddr || first.Op == ir.Global
	switch {
	case v.Op == ir.PtrAdd && isAddress && last.Op == ir.Const:
		e.known[v.ID] = first
		return true, 0
	case v.Op == ir.Cmp && isAddress && last.IsConst(0):
		e.known[v.ID] = e.scratch.Bool(v.Cond.Holds(1, 0))
		return true, 0
	case v.Op == ir.Load || v.Op == ir.Store:
		const promotable = 32 // bytes of a caller's variable that may well move to registers
		return !v.Mem.Volatile && (first != v.Args[0] && first.Op == ir.SlotAddr && first.Slot.Size <= promotable ||
			first.Op == ir.Global && first.Sym.ReadOnly), 0
	case v.Op == ir.Call && first != v.Args[0]:
		return false, e.model.Of(v) / 2 // it becomes direct, and may be inlined in turn
	case v.Op.IsDivision() && last.Op == ir.Const:
		return false, max(e.model.Of(v)-e.model.Operation(ir.UMulHi, v.Type), 0)
	case v.Op == ir.Mul, v.Op.IsShift() && last.Op == ir.Const:
		return false, (e.model.Of(v) + 1) / 2
	}
	return false, 0
}
