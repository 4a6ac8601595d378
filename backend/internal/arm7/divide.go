package arm7

import (
	"github.com/hoistcc/hoist/backend/internal/gas"
	"github.com/hoistcc/hoist/backend/internal/legalizer"
	"github.com/hoistcc/hoist/middle/ir"
	support "github.com/hoistcc/hoist/runtime"
)

const (
	signedDivide   = "__hoist_divmod"
	unsignedDivide = "__hoist_udivmod"
)

// Divide does a division of words with our own routine, unless size matters
// most. That is unrolled, and gives the quotient and the remainder at once.
func Divide(l *legalizer.Legalizer, v *ir.Value) bool {
	if !v.Op.IsDivision() || v.Type != ir.I32 || l.ForSize {
		return false
	}
	name, b := unsignedDivide, ir.Before(v)
	if v.Op == ir.SDiv || v.Op == ir.SRem {
		name = signedDivide
	}
	both := l.Helper(b, name, ir.I64, v.Args...)
	if v.Op == ir.SRem || v.Op == ir.URem {
		both = b.Imm(ir.LShr, both, 32)
	}
	v.Replace(b.Unary(ir.Trunc, ir.I32, both))
	return true
}

func appendHelpers(w *gas.Writer, m *ir.Module) {
	if m.Lookup(signedDivide) != nil || m.Lookup(unsignedDivide) != nil {
		w.Text = append(w.Text, support.ARMDivide()...)
	}
}
