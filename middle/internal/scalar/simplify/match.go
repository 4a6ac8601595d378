package simplify

import (
	mathbits "math/bits"

	"github.com/hoistcc/hoist/middle/internal/analysis/bits"
	"github.com/hoistcc/hoist/middle/ir"
)

func isLiteral(v *ir.Value) bool { return v.Op == ir.Const || v.Op == ir.FConst }

// single reports whether v goes away with its user.
func single(v *ir.Value) bool { return v.NumUses() == 1 }

// withConst matches x op c.
func withConst(v *ir.Value, op ir.Op) (x *ir.Value, c int64, ok bool) {
	if v.Op != op || v.Args[1].Op != ir.Const {
		return nil, 0, false
	}
	c = v.Args[1].Int
	return v.Args[0], c, !op.IsShift() || c >= 0 && c < width(v)
}

// constMinus matches c - x.
func constMinus(v *ir.Value) (c int64, x *ir.Value, ok bool) {
	if v.Op != ir.Sub || v.Args[0].Op != ir.Const {
		return 0, nil, false
	}
	return v.Args[0].Int, v.Args[1], true
}

// negated returns x if v is -x, and otherwise nil.
func negated(v *ir.Value) *ir.Value {
	if c, x, ok := constMinus(v); ok && c == 0 {
		return x
	}
	return nil
}

// inverted returns x if v is ~x, and otherwise nil.
func inverted(v *ir.Value) *ir.Value {
	if x, c, ok := withConst(v, ir.Xor); ok && c == -1 {
		return x
	}
	return nil
}

// partner returns y if v is x op y or y op x, and otherwise nil.
func partner(v *ir.Value, op ir.Op, x *ir.Value) *ir.Value {
	switch {
	case v.Op != op:
		return nil
	case v.Args[0] == x:
		return v.Args[1]
	case v.Args[1] == x:
		return v.Args[0]
	}
	return nil
}

// shared matches two commutative operations common op a and common op b.
func shared(v, w *ir.Value, op ir.Op) (common, a, b *ir.Value) {
	if v.Op == op {
		for i, arg := range v.Args {
			if b := partner(w, op, arg); b != nil {
				return arg, v.Args[1-i], b
			}
		}
	}
	return nil, nil, nil
}

// powerOfTwo returns n if the constant v is 1 << n.
func powerOfTwo(v *ir.Value) (n int64, ok bool) {
	if v.Op != ir.Const || mathbits.OnesCount64(v.Uint()) != 1 {
		return 0, false
	}
	return int64(mathbits.TrailingZeros64(v.Uint())), true
}

// width returns the number of bits of the integer v.
func width(v *ir.Value) int64 {
	if v.Type == ir.I32 {
		return 32
	}
	return 64
}

// minInt returns the least signed number of v's type.
func minInt(v *ir.Value) int64 { return -1 << (width(v) - 1) }

// sumFits reports whether a + b is a signed number of v's type.
func sumFits(v *ir.Value, a, b int64) bool {
	return b >= 0 && a <= ^minInt(v)-b || b < 0 && a >= minInt(v)-b
}

// productFits reports whether a * b is plainly a signed number of v's type.
func productFits(v *ir.Value, a, b int64) bool {
	length := func(n int64) int64 { return int64(mathbits.Len64(uint64(max(n, -n)))) }
	return length(a)+length(b) < width(v)
}

func isComparison(v *ir.Value) bool { return v.Op == ir.Cmp || v.Op == ir.FCmp || v.Op == ir.CmpPair }

// feeds reports whether one of v's few uses is by op.
func feeds(v *ir.Value, op ir.Op) bool {
	const few = 16
	for _, u := range v.Uses()[:min(v.NumUses(), few)] {
		if u.User.Op == op {
			return true
		}
	}
	return false
}

// arithmetic returns x op y, with a promise that it does not overflow if noWrap.
func (s *simplifier) arithmetic(op ir.Op, x, y *ir.Value, noWrap bool) *ir.Value {
	return s.Emit(op, x.Type, ir.Attrs{NoWrap: noWrap}, x, y)
}

// mayBeSet returns the bits of v that may be 1.
func (s *simplifier) mayBeSet(v *ir.Value) uint64 { return s.bits.Of(v).UMax() }

func allBits(v *ir.Value) uint64 { return bits.All(v.Type) }

// sameLoop reports whether work may pass between a and b without running more often.
func (s *simplifier) sameLoop(a, b *ir.Value) bool {
	return a.Block == b.Block || s.Loops().Of(a.Block) == s.Loops().Of(b.Block)
}

// mergeable reports whether the operand x can be taken apart for the sake of v.
func (s *simplifier) mergeable(x, v *ir.Value) bool { return single(x) && s.sameLoop(x, v) }

// undoInverse cancels two operations that undo each other.
func undoInverse(v *ir.Value) *ir.Value {
	inverse := v.Op
	switch v.Op {
	case ir.PtrToInt:
		inverse = ir.IntToPtr
	case ir.IntToPtr:
		inverse = ir.PtrToInt
	}
	if x := v.Args[0]; x.Op == inverse {
		return x.Args[0]
	}
	return nil
}
