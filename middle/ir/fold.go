package ir

import (
	"math"
	"math/bits"
)

// Fold returns a constant or an argument that equals the operation described,
// or nil. It knows constant arithmetic and the neutral and absorbing elements,
// and never looks inside an argument.
func (f *Func) Fold(op Op, t Type, attrs Attrs, args ...*Value) *Value {
	switch {
	case op == Select && args[0].Op == Const && args[0].Int == 0:
		return args[2]
	case op == Select && (args[0].Op == Const || args[1] == args[2]):
		return args[1]
	case op <= Phi || op > IntToPtr || op == Select:
		return nil
	case len(args) == 1 && args[0].Op == Const:
		return f.foldFromInt(op, t, args[0])
	case len(args) == 1 && args[0].Op == FConst:
		return f.foldFromFloat(op, t, args[0])
	case len(args) == 1:
		return nil
	}
	x, y := args[0], args[1]
	switch {
	case x.Op == FConst && y.Op == FConst:
		return f.foldFloats(op, t, attrs.Cond, x.Float(), y.Float())
	case x.Op == Const && y.Op == Const && op == Cmp:
		return f.Bool(attrs.Cond.Holds(x.Int, y.Int))
	case x.Op == Const && y.Op == Const:
		if n, ok := Evaluate(op, f.Module.Model.Bits(t), x.Int, y.Int); ok {
			return f.Const(t, n)
		}
		return nil
	case x.Op == Const && op.IsCommutative():
		return foldIdentity(op, y, x)
	case x.IsConst(0) && op.IsShift():
		return x
	case y.Op == Const:
		return foldIdentity(op, x, y)
	}
	return nil
}

func foldIdentity(op Op, x, c *Value) *Value {
	switch {
	case c.Int == 0 && (op == Add || op == Sub || op == Or || op == Xor || op == PtrAdd || op.IsShift()),
		c.Int == 1 && (op == Mul || op == SDiv || op == UDiv),
		c.Int == -1 && op == And:
		return x
	case c.Int == 0 && (op == Mul || op == And), c.Int == -1 && op == Or:
		return c
	}
	return nil
}

// Evaluate applies a binary integer operation to sign-extended numbers of any
// width up to 32, or of 64. It fails where the result is a trap or unspecified.
func Evaluate(op Op, width int, x, y int64) (result int64, ok bool) {
	spare := 64 - width
	ux, uy := uint64(x)<<spare>>spare, uint64(y)<<spare>>spare
	switch {
	case op.IsDivision() && y == 0,
		(op == SDiv || op == SRem) && y == -1 && x == math.MinInt64>>spare,
		op.IsShift() && op != RotR && uint64(y) >= uint64(width):
		return 0, false
	}
	switch op {
	case Add, PtrAdd:
		result = x + y
	case Sub:
		result = x - y
	case Mul:
		result = x * y
	case SDiv:
		result = x / y
	case UDiv:
		result = int64(ux / uy)
	case SRem:
		result = x % y
	case URem:
		result = int64(ux % uy)
	case And:
		result = x & y
	case Or:
		result = x | y
	case Xor:
		result = x ^ y
	case Shl:
		result = x << y
	case LShr:
		result = int64(ux >> y)
	case AShr:
		result = x >> y
	case RotR:
		n := uy % uint64(width)
		result = int64(ux>>n | ux<<(uint64(width)-n))
	case SMulHi, UMulHi:
		result = upperProduct(op, width, x, y, ux, uy)
	default:
		return 0, false
	}
	return result << spare >> spare, true
}

func upperProduct(op Op, width int, x, y int64, ux, uy uint64) int64 {
	upper, lower := bits.Mul64(ux, uy)
	if width < 64 {
		upper = lower >> width
	}
	if op == SMulHi {
		return int64(upper) - (x>>63)&y - (y>>63)&x
	}
	return int64(upper)
}

func (f *Func) foldFromInt(op Op, t Type, x *Value) *Value {
	u, spare := x.Uint(), 64-f.Module.Model.Bits(x.Type)
	switch {
	case op == SExt8:
		return f.Const(t, int64(int8(u)))
	case op == SExt16:
		return f.Const(t, int64(int16(u)))
	case op == ZExt:
		return f.Const(t, int64(u))
	case op == Clz:
		return f.Const(t, int64(bits.LeadingZeros64(u)-spare))
	case op == Ctz:
		return f.Const(t, int64(min(bits.TrailingZeros64(u), 64-spare)))
	case op == Popcount:
		return f.Const(t, int64(bits.OnesCount64(u)))
	case op == Bswap:
		return f.Const(t, int64(bits.ReverseBytes64(u)>>spare))
	case op == SToF && t == F32: // going through a double would round twice
		return f.Float(t, float64(float32(x.Int)))
	case op == UToF && t == F32:
		return f.Float(t, float64(float32(u)))
	case op == SToF:
		return f.Float(t, float64(x.Int))
	case op == UToF:
		return f.Float(t, float64(u))
	}
	return f.FromBits(t, x.Int) // the other conversions keep the bits
}

func (f *Func) foldFromFloat(op Op, t Type, x *Value) *Value {
	sign := int64(-1) << (f.Module.Model.Bits(x.Type) - 1)
	limit := math.Ldexp(1, f.Module.Model.Bits(t)-1)
	switch whole := math.Trunc(x.Float()); {
	case op == FNeg:
		return f.FromBits(t, x.Int^sign)
	case op == FAbs:
		return f.FromBits(t, x.Int&^sign)
	case op == Bitcast:
		return f.FromBits(t, x.Int)
	case op == FConvert && !math.IsNaN(whole):
		return f.Float(t, x.Float())
	case op == FToS && whole >= -limit && whole < limit:
		return f.Const(t, int64(whole))
	case op == FToU && whole >= 0 && whole < 2*limit:
		return f.Const(t, int64(uint64(whole)))
	}
	return nil
}

// foldFloats computes in double. For these operations on floats, rounding that
// result again gives what single precision would have.
func (f *Func) foldFloats(op Op, t Type, c Cond, x, y float64) *Value {
	var result float64
	switch op {
	case FCmp:
		return f.Bool([...]bool{Eq: x == y, Ne: x != y, Lt: x < y, Ge: x >= y, Gt: x > y, Le: x <= y}[c])
	case FAdd:
		result = x + y
	case FSub:
		result = x - y
	case FMul:
		result = x * y
	case FDiv:
		result = x / y
	}
	if math.IsNaN(result) { // its bits depend on the machine
		return nil
	}
	return f.Float(t, result)
}
