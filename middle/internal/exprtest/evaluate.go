package exprtest

import "github.com/hoistcc/hoist/middle/ir"

// A Result is what one value computed. A pair is held as one 64-bit number.
type Result struct {
	N int64
	// Invalid says that it depends on a trap, an unspecified result, or a broken NoWrap.
	Invalid bool
}

// A Run is one call of a function. The next call overwrites it.
type Run struct {
	Values   []Result // by ID
	Returned Result
	Clean    bool // no value was invalid, even one that did not matter
	Stopped  bool // it trapped, or an invalid value chose its way
}

// Refines reports whether r may stand for a run of the original function. It
// may rest on a broken NoWrap only if that run had one too, where it did not matter.
func (r *Run) Refines(original *Run) bool {
	if original.Stopped || original.Returned.Invalid {
		return true
	}
	return !r.Stopped && r.Returned.N == original.Returned.N && !(original.Clean && r.Returned.Invalid)
}

// An Evaluator runs a function that touches no memory.
type Evaluator struct {
	f       *ir.Func
	widths  [ir.Tuple + 1]int
	scratch *ir.Func // owns the constants that folding makes
	phis    []Result
	run     Run
}

// unspecified stands for the result of a shift or a conversion that is out of range.
const unspecified = 0x5eadbeef

// NewEvaluator returns an evaluator of f as it is now.
func NewEvaluator(f *ir.Func) *Evaluator { return NewNarrowEvaluator(f, 32) }

// NewNarrowEvaluator is NewEvaluator for a machine whose I32 has fewer bits.
func NewNarrowEvaluator(f *ir.Func, width int) *Evaluator {
	e := &Evaluator{f: f, run: Run{Values: make([]Result, f.NumValues())}}
	e.widths = [...]int{ir.I32: width, ir.I64: 64, ir.F32: 32, ir.F64: 64, ir.Ptr: f.Module.Model.Bits(ir.Ptr), ir.Tuple: 64}
	for _, leaf := range f.Leaves() {
		n := leaf.Int
		if leaf.Op == ir.SlotAddr { // side by side, so that one ends where the next begins
			n = 1<<12 + slotSize*int64(leaf.Slot.ID)
		}
		e.run.Values[leaf.ID].N = signExtend(n, e.widths[leaf.Type])
	}
	return e
}

func signExtend(n int64, width int) int64 { return n << (64 - width) >> (64 - width) }

// Run calls the function. Floats are given by their bits.
func (e *Evaluator) Run(args ...int64) *Run {
	r := &e.run
	r.Clean, r.Stopped = true, false
	for i, p := range e.f.Params {
		r.Values[p.ID].N = signExtend(args[i], e.widths[p.Type])
	}
	for v := e.f.Entry().First(); v != nil && !r.Stopped; {
		switch v.Op {
		case ir.Return:
			r.Returned = r.Values[v.Args[0].ID]
			return r
		case ir.Unreachable:
			r.Stopped = true
		case ir.Jump:
			v = e.follow(v.Block.Succs[0])
		case ir.Branch, ir.Switch:
			chooser := r.Values[v.Args[0].ID]
			v, r.Stopped = e.follow(v.Block.Succs[v.SuccFor(chooser.N)]), chooser.Invalid
		default:
			result := e.compute(v)
			r.Values[v.ID], r.Clean, v = result, r.Clean && !result.Invalid, v.Next()
		}
	}
	return r
}

// follow sets the phis at the end of an edge, and returns the value after them.
func (e *Evaluator) follow(edge ir.Edge) *ir.Value {
	e.phis = e.phis[:0]
	for v := edge.Block.First(); v.Op == ir.Phi; v = v.Next() {
		e.phis = append(e.phis, e.run.Values[v.Args[edge.Index].ID])
	}
	v := edge.Block.First()
	for _, result := range e.phis {
		e.run.Values[v.ID], v = result, v.Next()
	}
	return v
}

func (e *Evaluator) compute(v *ir.Value) (r Result) {
	var n [4]int64
	for i, arg := range v.Args {
		operand := e.run.Values[arg.ID]
		n[i], r.Invalid = operand.N, r.Invalid || operand.Invalid
	}
	if v.Op == ir.Select {
		chosen := v.Args[1]
		if n[0] == 0 {
			chosen = v.Args[2]
		}
		r = e.run.Values[chosen.ID]
		return Result{r.N, r.Invalid || e.run.Values[v.Args[0].ID].Invalid}
	}
	result, defined := e.apply(v, &n)
	if !defined {
		result, e.run.Stopped = unspecified, v.Op.IsDivision()
	}
	width := e.widths[v.Type]
	return Result{signExtend(result, width), r.Invalid || !defined || v.NoWrap && wraps(v.Op, width, n[0], n[1])}
}

func (e *Evaluator) apply(v *ir.Value, n *[4]int64) (result int64, defined bool) {
	if v.Op >= ir.Add && v.Op <= ir.UMulHi || v.Op == ir.PtrAdd {
		return ir.Evaluate(v.Op, e.widths[v.Type], n[0], n[1])
	}
	x, y := n[1]<<32|int64(uint32(n[0])), n[3]<<32|int64(uint32(n[2]))
	switch v.Op {
	case ir.Cmp:
		return truth(v.Cond.Holds(n[0], n[1])), true
	case ir.SExt8:
		return int64(int8(n[0])), true
	case ir.SExt16:
		return int64(int16(n[0])), true
	case ir.ZExt:
		return n[0] & (1<<e.widths[ir.I32] - 1), true
	case ir.SExt, ir.Trunc, ir.PtrToInt, ir.IntToPtr, ir.Bitcast:
		return n[0], true
	case ir.AddPair:
		return x + y, true
	case ir.SubPair:
		return x - y, true
	case ir.CmpPair:
		return truth(v.Cond.Holds(x, y)), true
	case ir.SMulWide:
		return n[0] * n[1], true
	case ir.UMulWide:
		return int64(uint32(n[0])) * int64(uint32(n[1])), true
	case ir.FJoin:
		return x, true
	case ir.Extract, ir.FHalf:
		return n[0] >> (32 * v.Int), true
	}
	return e.fold(v, n)
}

func (e *Evaluator) fold(v *ir.Value, n *[4]int64) (result int64, defined bool) {
	if e.scratch == nil {
		e.scratch = (&ir.Module{Model: e.f.Module.Model}).NewFunc(&ir.Symbol{}, &ir.Signature{})
	}
	args := make([]*ir.Value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = e.scratch.FromBits(arg.Type, n[i])
	}
	if folded := e.scratch.Fold(v.Op, v.Type, v.Attrs, args...); folded != nil {
		return folded.Int, true
	}
	return 0, false
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// wraps reports whether an Add, Sub, Mul or Shl overflows as a signed number.
func wraps(op ir.Op, width int, x, y int64) bool {
	n, defined := ir.Evaluate(op, width, x, y)
	switch op {
	case ir.Add:
		return n < x != (y < 0)
	case ir.Sub:
		return n > x != (y < 0)
	case ir.Mul:
		upper, _ := ir.Evaluate(ir.SMulHi, width, x, y)
		return upper != n>>63
	}
	return !defined || n>>y != x
}
