package idiom

import (
	"github.com/hoistcc/hoist/middle/internal/pass"
	"github.com/hoistcc/hoist/middle/ir"
)

// findRotation matches x << m | x >> n, where m + n is a multiple of the width.
// If both counts are in range, they either fill the width or are both 0. In the
// second case only Or gives x; a count out of range may give anything.
func findRotation(c *pass.Context, v *ir.Value) bool {
	left, right := v.Args[0], v.Args[1]
	if left.Op != ir.Shl {
		left, right = right, left
	}
	if left.Op != ir.Shl || right.Op != ir.LShr || left.Args[0] != right.Args[0] || c.Cost.Words(v.Type) > 1 {
		return false
	}
	m, n := countOf(left), countOf(right)
	switch {
	case m.variable != n.variable || m.variable != nil && m.negated == n.negated:
		return false
	case (m.constant+n.constant)%widthOf(v) != 0:
		return false
	case m.variable == nil && !c.Cost.Immediate(ir.RotR, n.constant): // the count would take a register
		return false
	case v.Op != ir.Or && (m.variable != nil || m.constant%widthOf(v) == 0):
		return false
	}
	return replace(c, v, "two shifts joined into a rotation", func(b *ir.Builder) *ir.Value {
		return b.Binary(ir.RotR, right.Args[0], unmasked(right.Args[1], widthOf(v)))
	})
}

// A count is a constant, plus or minus a variable, modulo the width.
type count struct {
	constant int64
	variable *ir.Value
	negated  bool
}

func countOf(shift *ir.Value) count {
	switch n := unmasked(shift.Args[1], widthOf(shift)); {
	case n.Op == ir.Const:
		return count{constant: n.Int}
	case n.Op == ir.Sub && n.Args[0].Op == ir.Const:
		return count{n.Args[0].Int, unmasked(n.Args[1], widthOf(shift)), true}
	default:
		return count{variable: n}
	}
}

// unmasked looks through a mask that keeps n modulo the width.
func unmasked(n *ir.Value, width int64) *ir.Value {
	if n.Op == ir.And && n.Args[1].Op == ir.Const && n.Args[1].Int&(width-1) == width-1 {
		return n.Args[0]
	}
	return n
}
