package constant

import (
	encoding "encoding/binary"
	"math"
	"math/big"

	"github.com/hoistcc/hoist/frontend/internal/tree"
	"github.com/hoistcc/hoist/frontend/internal/types"
)

// The format of x87's 80-bit numbers. Exponents are big.Float's, for a mantissa from 0.5 to 1.
const (
	extendedDigits = 64
	highestExp     = 16384
	lowestExp      = -16381 // of a normal number
	// workingDigits are so many that rounding a result twice equals rounding it once.
	workingDigits = 4 * extendedDigits
)

func working() *big.Float { return new(big.Float).SetPrec(workingDigits) }

// Extended returns x, rounded to the 80-bit type t.
func Extended(t tree.Typed, x *big.Float) *tree.Float {
	rounded := new(big.Float).SetPrec(extendedDigits).Set(x)
	if x.Sign() != 0 && x.MantExp(nil) < lowestExp { // a subnormal number rounds as its sum with the least normal one does
		least := new(big.Float).SetMantExp(big.NewFloat(0.5), lowestExp)
		if rounded.Add(working().Abs(x), least).Sub(rounded, least); x.Signbit() {
			rounded.Neg(rounded)
		}
	}
	if rounded.MantExp(nil) > highestExp {
		rounded.SetInf(x.Signbit())
	}
	nearest, _ := rounded.Float64()
	return &tree.Float{Typed: t, Value: nearest, Exact: rounded}
}

// ParseExtended returns the constant that a valid literal without its suffix
// spells. Nearest is its value as a double, which serves if the exponent is absurd.
func ParseExtended(t tree.Typed, text string, nearest float64) *tree.Float {
	if x, _, err := working().Parse(text, 0); err == nil {
		return Extended(t, x)
	}
	return Float(t, nearest)
}

// LeastNormal returns the smallest normal number of the floating type t.
func LeastNormal(t tree.Typed) *tree.Float {
	switch {
	case t.T.IsExtended():
		return Extended(t, new(big.Float).SetMantExp(big.NewFloat(0.5), lowestExp))
	case t.T.Kind == types.Float:
		return Float(t, 0x1p-126)
	}
	return Float(t, 0x1p-1022)
}

// exact returns the value of e, or nil for a NaN.
func exact(e *tree.Float) *big.Float {
	if e.Exact != nil || math.IsNaN(e.Value) {
		return e.Exact
	}
	return big.NewFloat(e.Value)
}

// IsInfinite reports whether e is an infinity.
func IsInfinite(e *tree.Float) bool { return exact(e) != nil && exact(e).IsInf() }

// ExtendedBytes returns the image of an 80-bit constant.
func ExtendedBytes(e *tree.Float) []byte {
	const integerBit, allOnes = 1 << 63, 0x7fff
	mantissa, exponent := uint64(integerBit|integerBit>>1), uint16(allOnes)
	switch x := exact(e); {
	case x == nil:
	case x.IsInf():
		mantissa = integerBit
	default:
		scale := max(x.MantExp(nil), lowestExp)
		mantissa, _ = working().SetMantExp(working().Abs(x), extendedDigits-scale).Uint64()
		if exponent = 0; mantissa >= integerBit {
			exponent = uint16(scale - lowestExp + 1)
		}
	}
	if math.Signbit(e.Value) {
		exponent |= 1 << 15
	}
	return encoding.LittleEndian.AppendUint16(encoding.LittleEndian.AppendUint64(nil, mantissa), exponent)
}

// fromExact converts a constant that has more digits than a double.
func fromExact(t tree.Typed, e *tree.Float) tree.Expr {
	switch {
	case t.T.IsExtended():
		return Extended(t, e.Exact)
	case t.T.Kind == types.Float:
		single, _ := e.Exact.Float32()
		return Float(t, float64(single))
	case t.T.IsFloat():
		return Float(t, e.Value)
	case t.T.Size() < 8:
		n, _ := e.Exact.Int64()
		return Int(t, saturate(float64(n), t.T))
	case t.T.IsSigned():
		n, _ := e.Exact.Int64()
		return Int(t, n)
	}
	n, _ := e.Exact.Uint64()
	return Int(t, int64(n))
}

func extendedBinary(e *tree.Binary, a, b *tree.Float) tree.Expr {
	x, y := exact(a), exact(b)
	switch {
	case x == nil || y == nil:
		return floatBinary(e, a.Value, b.Value)
	case e.Op.IsComparison():
		return Bool(e.Typed, holds(e.Op, x.Cmp(y)))
	}
	// Whether the result is a NaN, which big.Float lacks, depends only on the kinds of the operands.
	if like := floatBinary(e, kindOf(x), kindOf(y)).(*tree.Float); math.IsNaN(like.Value) {
		return like
	}
	operations := [...]func(z, x, y *big.Float) *big.Float{
		tree.Add: (*big.Float).Add, tree.Sub: (*big.Float).Sub, tree.Mul: (*big.Float).Mul, tree.Div: (*big.Float).Quo,
	}
	return Extended(e.Typed, operations[e.Op](working(), x, y))
}

// kindOf returns 0, 1 or an infinity, with the sign of x.
func kindOf(x *big.Float) float64 {
	if x.IsInf() {
		return math.Inf(x.Sign())
	}
	return float64(x.Sign())
}
