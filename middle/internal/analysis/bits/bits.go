// Package bits finds which bits of a value are known, and which are needed.
//
// What is known of a value with NoWrap holds whenever the value matters.
package bits

import (
	"math/bits"

	"github.com/hoistcc/hoist/middle/ir"
)

// An Analysis answers on demand, and remembers. It stays right while values
// are added, or replaced by equal ones.
type Analysis struct {
	model *ir.DataModel
	known []Known // by value ID; the Width is 0 until computed

	ignoresNoWrap bool
}

// Cycles pass through phis, so the search behind a phi is bounded.
const (
	unbounded      = -1
	depthBehindPhi = 4
	maxNestedArgs  = 4 // of a phi behind another
)

// New returns an analysis of f.
func New(f *ir.Func) *Analysis {
	return &Analysis{model: &f.Module.Model, known: make([]Known, f.NumValues())}
}

// Unconditional returns an analysis whose answers hold even where the value does not matter.
func Unconditional(f *ir.Func) *Analysis {
	a := New(f)
	a.ignoresNoWrap = true
	return a
}

func (a *Analysis) neverWraps(v *ir.Value) bool { return v.NoWrap && !a.ignoresNoWrap }

// Of returns what is known of an integer or a pointer.
func (a *Analysis) Of(v *ir.Value) Known { return a.lookup(v, unbounded) }

// Alignment returns a power of two, at most 128, that divides the pointer p.
func (a *Analysis) Alignment(p *ir.Value) uint8 { return 1 << min(a.Of(p).TrailingZeros(), 7) }

func (a *Analysis) lookup(v *ir.Value, depth int) Known {
	switch {
	case int(v.ID) < len(a.known) && a.known[v.ID].Width != 0:
		return a.known[v.ID]
	case depth == unbounded || v.Op.IsLeaf():
		k := a.compute(v, unbounded)
		for int(v.ID) >= len(a.known) {
			a.known = append(a.known, Known{})
		}
		a.known[v.ID] = k
		return k
	case depth == 0:
		return unknown(a.model.Bits(v.Type))
	}
	return a.compute(v, depth-1)
}

// compute applies v's operation to what is known of its arguments at a depth.
func (a *Analysis) compute(v *ir.Value, depth int) Known {
	width := a.model.Bits(v.Type)
	switch v.Op {
	case ir.Const:
		return constant(width, v.Int)
	case ir.Global, ir.SlotAddr:
		return Known{Zero: uint64(max(a.objectAlignment(v), 1) - 1), Width: uint8(width)}.tidy()
	case ir.Arg:
		if params := v.Block.Func.Sig.Params; int(v.Int) < len(params) {
			return extended(width, params[v.Int].Narrow)
		}
	case ir.Call:
		return extended(width, v.Sig.Results[0].Narrow)
	case ir.Load:
		return extended(width, v.Mem.Type)
	case ir.Cmp, ir.FCmp, ir.CmpPair:
		return atMost(width, 1)
	case ir.Popcount:
		return atMost(width, uint64(width))
	case ir.Phi:
		return a.phi(v, depth)
	case ir.Select:
		return a.lookup(v.Args[1], depth).meet(a.lookup(v.Args[2], depth))
	case ir.SExt8, ir.SExt16, ir.SExt, ir.ZExt, ir.Trunc, ir.PtrToInt, ir.IntToPtr:
		return convert(v.Op, a.lookup(v.Args[0], depth))
	case ir.Shl, ir.LShr, ir.AShr:
		return shift(v.Op, a.lookup(v.Args[0], depth), a.lookup(v.Args[1], depth))
	case ir.Add, ir.PtrAdd, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.SDiv, ir.UDiv, ir.SRem, ir.URem, ir.UMulHi:
		return binary(v.Op, a.neverWraps(v), a.lookup(v.Args[0], depth), a.lookup(v.Args[1], depth))
	}
	return unknown(width)
}

func (a *Analysis) objectAlignment(v *ir.Value) int64 {
	switch {
	case v.Op == ir.SlotAddr && v.Slot.Kind == ir.LocalSlot:
		return min(v.Slot.Align, int64(a.model.MaxAlign))
	case v.Op == ir.Global && !v.Sym.IsFunc: // a function's low bit may name an instruction set
		return min(v.Sym.Align, v.Sym.Object().Align)
	}
	return 1
}

func extended(width int, t ir.MemType) Known {
	switch t {
	case ir.MemU8:
		return atMost(width, 0xff)
	case ir.MemU16:
		return atMost(width, 0xffff)
	case ir.MemS8:
		return unknown(8).sext(uint8(width))
	case ir.MemS16:
		return unknown(16).sext(uint8(width))
	}
	return unknown(width)
}

func convert(op ir.Op, x Known) Known {
	switch op {
	case ir.SExt8:
		return x.truncate(8).sext(32)
	case ir.SExt16:
		return x.truncate(16).sext(32)
	case ir.SExt:
		return x.sext(64)
	case ir.ZExt:
		return x.zext(64)
	case ir.Trunc:
		return x.truncate(32)
	}
	return x
}

func shift(op ir.Op, x, count Known) Known {
	width := int(x.Width)
	if count.UMin() >= uint64(width) {
		return unknown(width)
	}
	least, most := int(count.UMin()), int(min(count.UMax(), uint64(width-1)))
	_, exact := count.Constant()
	switch {
	case op == ir.Shl && exact:
		return x.shl(least)
	case op == ir.LShr && exact:
		return x.lshr(least)
	case exact:
		return x.ashr(least)
	case op == ir.Shl:
		zero := Mask(x.TrailingZeros()+least) | ^Mask(bits.Len64(x.UMax())+most)
		return Known{Zero: zero, Width: x.Width}.tidy()
	case op == ir.LShr || x.NonNegative():
		return atMost(width, x.UMax()>>least)
	}
	return Known{Width: x.Width, SignBits: x.SignBits + uint8(least)}.tidy()
}

func binary(op ir.Op, noWrap bool, x, y Known) Known {
	width, bothNonNegative := int(x.Width), x.NonNegative() && y.NonNegative()
	var result Known
	switch {
	case op == ir.Add, op == ir.PtrAdd:
		result = x.add(y, 0)
	case op == ir.Mul:
		result = x.mul(y)
	case op == ir.Sub:
		return x.add(y.not(), 1)
	case op == ir.And:
		return x.and(y)
	case op == ir.Or:
		return x.not().and(y.not()).not()
	case op == ir.Xor:
		return x.xor(y)
	case op == ir.UMulHi:
		return atMost(width, x.All()>>(x.LeadingZeros()+y.LeadingZeros()))
	case op == ir.UDiv, op == ir.SDiv && bothNonNegative:
		return atMost(width, x.UMax()/max(y.UMin(), 1))
	case op == ir.URem, op == ir.SRem && bothNonNegative:
		return atMost(width, min(x.UMax(), y.UMax()-1))
	case op == ir.SRem:
		return Known{Zero: x.Zero & x.sign(), Width: x.Width, SignBits: max(x.SignBits, y.SignBits)}.tidy()
	default:
		return Known{Width: x.Width, SignBits: x.SignBits - 1}.tidy()
	}
	if noWrap && bothNonNegative {
		return result.withSignClear()
	}
	return result
}

// phi meets the values that enter v. One that v computes from itself keeps only
// the facts that hold by induction.
func (a *Analysis) phi(v *ir.Value, depth int) Known {
	width := a.model.Bits(v.Type)
	if depth == unbounded {
		depth = depthBehindPhi
	} else if len(v.Args) > maxNestedArgs {
		return unknown(width)
	}
	var result Known
	for _, arg := range v.Args {
		if arg == v || isStep(arg, v) {
			continue
		}
		k := a.lookup(arg, depth)
		if result.Width != 0 {
			k = k.meet(result)
		}
		if result = k; result == unknown(width) {
			return result
		}
	}
	if result.Width == 0 {
		return unknown(width)
	}
	for before := (Known{}); result != before; { // what one step loses, another may have needed
		before = result
		for _, arg := range v.Args {
			if isStep(arg, v) {
				result = result.meet(afterSteps(result, arg.Op, a.neverWraps(arg), a.lookup(arg.Args[1], min(depth, 1))))
			}
		}
	}
	return result
}

func isStep(v, phi *ir.Value) bool {
	switch v.Op {
	case ir.Add, ir.PtrAdd, ir.Sub, ir.Shl, ir.LShr, ir.AShr:
		return v.Args[0] == phi
	}
	return false
}

// afterSteps describes what any number of steps by an amount make of start.
func afterSteps(start Known, step ir.Op, noWrap bool, amount Known) Known {
	result := unknown(int(start.Width))
	switch step {
	case ir.LShr, ir.AShr:
		return shift(step, start, unknown(32))
	case ir.Shl:
		result.Zero = Mask(start.TrailingZeros())
	default:
		result.Zero = Mask(min(start.TrailingZeros(), amount.TrailingZeros()))
	}
	if step == ir.Add && noWrap && start.NonNegative() && amount.NonNegative() {
		return result.withSignClear()
	}
	return result.tidy()
}
