// Package constant evaluates constant expressions in the target's arithmetic.
package constant

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// A Folder folds expressions.
type Folder struct {
	// Static is set where only a constant will do. A symbol that is not yet known
	// to be weak or an alias is then taken to be neither.
	Static bool
}

// Fold returns the value of e if it is a constant, and otherwise e or the
// operand that a constant condition selects. The operands are already folded.
func (f Folder) Fold(e tree.Expr) tree.Expr {
	var folded tree.Expr
	switch e := e.(type) {
	case *tree.Convert:
		folded = f.convert(e)
	case *tree.Unary:
		folded = f.unary(e)
	case *tree.Binary:
		folded = f.binary(e)
	case *tree.Logical:
		folded = f.logical(e)
	case *tree.Intrinsic:
		folded = intrinsic(e)
	case *tree.Distance:
		if n, ok := difference(e.X, e.Y); ok && e.X.Type().Elem.Size() != 0 {
			folded = Int(e.Typed, Wrap(n, e.T)/e.X.Type().Elem.Size())
		}
	case *tree.Conditional:
		if truth, known := f.Truth(e.Cond); known && truth {
			return e.Then
		} else if known {
			return e.Else
		}
	}
	if folded == nil {
		return e
	}
	return folded
}

// Wrap reduces n to the range of an integer or pointer type.
func Wrap(n int64, t *types.Type) int64 {
	spare := 64 - t.Precision()
	if t.IsSigned() {
		return n << spare >> spare
	}
	return int64(uint64(n) << spare >> spare)
}

// Int returns the constant n, wrapped to its type.
func Int(t tree.Typed, n int64) *tree.Int { return &tree.Int{Typed: t, Value: Wrap(n, t.T)} }

// Float returns the constant f, rounded to its type.
func Float(t tree.Typed, f float64) *tree.Float {
	if t.T.Kind == types.Float {
		f = float64(float32(f))
	}
	return &tree.Float{Typed: t, Value: f}
}

// Bool returns the constant 1 or 0.
func Bool(t tree.Typed, b bool) *tree.Int {
	if b {
		return Int(t, 1)
	}
	return Int(t, 0)
}

// NaN returns the positive quiet NaN that has no payload.
func NaN() float64 { return math.Float64frombits(0x7ff8 << 48) }

// Truth reports whether a scalar is nonzero, if that is known.
func (f Folder) Truth(e tree.Expr) (truth, known bool) {
	switch e := e.(type) {
	case *tree.Int:
		return e.Value != 0, true
	case *tree.Float:
		return e.Value != 0 || e.Exact != nil && e.Exact.Sign() != 0, true
	}
	if !e.Type().IsPointer() {
		return false, false
	}
	a, ok := AddressOf(e)
	if !ok || a.Sym != nil && (!f.exists(a.Sym) || a.Offset < 0 || a.Offset > a.Sym.Type.Size()) {
		return false, false
	}
	return !a.IsAbsolute() || a.Offset != 0, true
}

// exists reports whether s surely has an address. A later declaration may still make it weak.
func (f Folder) exists(s *tree.Symbol) bool { return s.Defined || f.Static && !s.Has(tree.Weak) }

// Compare orders two values of the integer type t.
func Compare(x, y int64, t *types.Type) int {
	if t.IsSigned() {
		return cmp.Compare(x, y)
	}
	return cmp.Compare(uint64(x), uint64(y))
}

func (f Folder) convert(e *tree.Convert) tree.Expr {
	if !e.T.IsScalar() {
		return nil
	}
	if wide, ok := e.X.(*tree.Convert); ok && wide.T.IsExtended() {
		return f.Fold(&tree.Convert{Typed: e.Typed, X: wide.X}) // the step through long double loses nothing
	}
	if e.T.Kind == types.Bool {
		if truth, known := f.Truth(e.X); known {
			return Bool(e.Typed, truth)
		}
		return nil
	}
	switch x := e.X.(type) {
	case *tree.Int:
		switch {
		case x.T.IsPointer():
			spare := 64 - x.T.Bits()
			return Int(e.Typed, x.Value<<spare>>spare) // gcc extends a pointer's sign
		case !e.T.IsFloat():
			return Int(e.Typed, x.Value)
		case e.T.IsExtended() && x.T.IsSigned():
			return Extended(e.Typed, working().SetInt64(x.Value))
		case e.T.IsExtended():
			return Extended(e.Typed, working().SetUint64(uint64(x.Value)))
		case x.T.IsSigned():
			return intToFloat(e.Typed, x.Value)
		}
		return intToFloat(e.Typed, uint64(x.Value))
	case *tree.Float:
		switch {
		case x.Exact != nil:
			return fromExact(e.Typed, x)
		case e.T.IsFloat():
			return Float(e.Typed, x.Value)
		}
		return Int(e.Typed, saturate(x.Value, e.T))
	}
	if e.X.Type().IsPointer() && e.T.IsInteger() {
		if a, ok := AddressOf(e.X); ok && a.IsAbsolute() { // offsetof, the traditional way
			return f.Fold(&tree.Convert{Typed: e.Typed, X: Int(tree.Typed{T: e.X.Type()}, a.Offset)})
		}
	}
	return nil
}

func intToFloat[N int64 | uint64](t tree.Typed, n N) tree.Expr {
	if t.T.Kind == types.Float {
		return Float(t, float64(float32(n))) // rounding twice could differ
	}
	return Float(t, float64(n))
}

// saturate truncates f to the nearest value of the integer type t.
func saturate(f float64, t *types.Type) int64 {
	magnitude, lowest := t.Bits(), 0.0
	if t.IsSigned() {
		magnitude--
		lowest = -math.Ldexp(1, magnitude)
	}
	switch {
	case math.IsNaN(f):
		return 0
	case f >= math.Ldexp(1, magnitude):
		return int64(uint64(1)<<magnitude - 1)
	case f < 0:
		return int64(max(f, lowest))
	}
	return int64(uint64(f))
}

func (f Folder) unary(e *tree.Unary) tree.Expr {
	if e.Op == tree.Not {
		if truth, known := f.Truth(e.X); known {
			return Bool(e.Typed, !truth)
		}
		return nil
	}
	switch x := e.X.(type) {
	case *tree.Float:
		if x.Exact != nil {
			return Extended(e.Typed, working().Neg(x.Exact))
		}
		return Float(e.Typed, -x.Value)
	case *tree.Int:
		if e.Op == tree.Neg {
			return Int(e.Typed, -x.Value)
		}
		return Int(e.Typed, ^x.Value)
	}
	return nil
}

func (f Folder) logical(e *tree.Logical) tree.Expr {
	x, known := f.Truth(e.X)
	if known && x != e.Or {
		x, known = f.Truth(e.Y)
	}
	if !known {
		return nil
	}
	return Bool(e.Typed, x)
}

func (f Folder) binary(e *tree.Binary) tree.Expr {
	switch x := e.X.(type) {
	case *tree.Int:
		if y, ok := e.Y.(*tree.Int); ok {
			return intBinary(e, x.Value, y.Value)
		}
	case *tree.Float:
		if y, ok := e.Y.(*tree.Float); ok && x.T.IsExtended() {
			return extendedBinary(e, x, y)
		} else if ok {
			return floatBinary(e, x.Value, y.Value)
		}
	}
	if e.Op.IsComparison() && e.X.Type().IsPointer() {
		return f.comparePointers(e)
	}
	if e.Op == tree.Sub && e.T.IsInteger() {
		if n, ok := difference(e.X, e.Y); ok {
			return Int(e.Typed, n)
		}
	}
	return nil
}

func (f Folder) comparePointers(e *tree.Binary) tree.Expr {
	if n, ok := difference(e.X, e.Y); ok {
		order := cmp.Compare(n, 0)
		if a, _ := AddressOf(e.X); a.IsAbsolute() {
			order = Compare(a.Offset, a.Offset-n, e.X.Type())
		}
		return Bool(e.Typed, holds(e.Op, order))
	}
	x, xKnown := f.Truth(e.X)
	y, yKnown := f.Truth(e.Y)
	differ := xKnown && yKnown && x != y || f.Static && isInsideDefinition(e.X) && isInsideDefinition(e.Y)
	if differ && (e.Op == tree.Eq || e.Op == tree.Ne) {
		return Bool(e.Typed, e.Op == tree.Ne)
	}
	return nil
}

// holds reports whether a comparison is true of operands in the given order.
func holds(op tree.Op, order int) bool {
	switch op {
	case tree.Eq:
		return order == 0
	case tree.Ne:
		return order != 0
	case tree.Lt:
		return order < 0
	case tree.Le:
		return order <= 0
	case tree.Gt:
		return order > 0
	}
	return order >= 0
}

func intBinary(e *tree.Binary, x, y int64) tree.Expr {
	var n int64
	switch e.Op {
	case tree.Add:
		n = x + y
	case tree.Sub:
		n = x - y
	case tree.Mul:
		n = x * y
	case tree.And:
		n = x & y
	case tree.Or:
		n = x | y
	case tree.Xor:
		n = x ^ y
	case tree.Div, tree.Rem, tree.Shl, tree.Shr:
		switch {
		case y == 0 && (e.Op == tree.Div || e.Op == tree.Rem):
			return nil
		case e.T.IsSigned():
			n = divideOrShift(e.Op, x, y)
		default:
			n = int64(divideOrShift(e.Op, uint64(x), uint64(y)))
		}
	default:
		return Bool(e.Typed, holds(e.Op, Compare(x, y, e.X.Type())))
	}
	return Int(e.Typed, n)
}

func divideOrShift[N int64 | uint64](op tree.Op, x, y N) N {
	switch op {
	case tree.Div:
		return x / y
	case tree.Rem:
		return x % y
	case tree.Shl:
		return x << uint64(y)
	}
	return x >> uint64(y)
}

// floatBinary computes in double precision. For float operands, rounding that
// result again equals rounding the exact one.
func floatBinary(e *tree.Binary, x, y float64) tree.Expr {
	unordered := math.IsNaN(x) || math.IsNaN(y)
	var f float64
	switch e.Op {
	case tree.Add:
		f = x + y
	case tree.Sub:
		f = x - y
	case tree.Mul:
		f = x * y
	case tree.Div:
		f = x / y
	default:
		if unordered {
			return Bool(e.Typed, e.Op == tree.Ne)
		}
		return Bool(e.Typed, holds(e.Op, cmp.Compare(x, y)))
	}
	if math.IsNaN(f) {
		f = NaN() // not the host's own
	}
	return Float(e.Typed, f)
}

func intrinsic(e *tree.Intrinsic) tree.Expr {
	if len(e.Args) == 0 {
		return nil
	}
	switch x := e.Args[0].(type) {
	case *tree.Float:
		if e.Op == tree.SignBit {
			return Bool(e.Typed, math.Signbit(x.Value))
		}
		if x.Exact != nil {
			return Extended(e.Typed, working().Abs(x.Exact))
		}
		return Float(e.Typed, math.Abs(x.Value))
	case *tree.Int:
		n, spare := uint64(x.Value), 64-x.T.Bits()
		switch e.Op {
		case tree.Expect:
			return x
		case tree.Clz:
			return Int(e.Typed, int64(bits.LeadingZeros64(n)-spare))
		case tree.Ctz:
			return Int(e.Typed, int64(min(bits.TrailingZeros64(n), x.T.Bits())))
		case tree.Popcount:
			return Int(e.Typed, int64(bits.OnesCount64(n)))
		case tree.Bswap:
			return Int(e.Typed, int64(bits.ReverseBytes64(n)>>spare))
		}
	}
	return nil
}
